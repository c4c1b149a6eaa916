package onnx

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/athanor-nlp/athanor/internal/onnxtest"
)

func openGraph(t *testing.T, g *onnxtest.Graph) *Model {
	t.Helper()
	path := filepath.Join(t.TempDir(), "graph.onnx")
	if err := os.WriteFile(path, g.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	return open(t, path, Options{})
}

func TestRun(t *testing.T) {
	g := new(onnxtest.Graph)
	x := g.Node("Mul", g.Input("x", onnxtest.Float32, -1, 2), g.Input("by", onnxtest.Float32))
	g.Output("product", x, onnxtest.Float32)
	g.Output("sum", g.Node("ReduceSum", x, onnxtest.With("keepdims", 0)), onnxtest.Float32)
	g.Output("half", g.Node("Cast", x, onnxtest.With("to", int(onnxtest.Float16))), onnxtest.Float16)
	g.Output("kept", g.Node("Compress", g.Input("words", onnxtest.String, 2), g.Input("keep", onnxtest.Bool, 2)), onnxtest.String)
	g.Output("same", g.Input("bytes", onnxtest.Uint8, -1), onnxtest.Uint8)
	m := openGraph(t, g)
	if got := fmt.Sprint(m.Inputs(), m.Outputs()[:3]); got !=
		"[x float32[?,2] by float32[] words string[2] keep bool[2] bytes uint8[?]] [product float32[?,2] sum float32[] half float16[?,2]]" {
		t.Errorf("the ports are %s", got)
	}
	inputs := map[string]Tensor{
		"x": {[]int{2, 2}, []int{1, 2, 3, 4}}, "by": {nil, []float64{0.5}},
		"words": {[]int{2}, []string{"non", "où"}}, "keep": {[]int{2}, []int64{0, 1}}, "bytes": {[]int{0}, []float64{}},
	}
	want := map[string]Tensor{
		"product": {[]int{2, 2}, []float32{0.5, 1, 1.5, 2}}, "sum": {[]int{}, []float32{5}},
		"kept": {[]int{1}, []string{"où"}}, "same": {[]int{0}, []uint8{}},
	}
	if got := must(m.Run(t.Context(), inputs)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}

	for _, c := range []struct {
		name string
		Tensor
		want string
	}{
		{"y", Tensor{}, `no input "y"; it takes x float32[?,2], by`},
		{"x", Tensor{}, "must be a slice"},
		{"x", Tensor{[]int{2, 2}, []int{1}}, "the shape [2 2] does not hold 1 values"},
		{"x", Tensor{[]int{-1, -2}, []int{1, 2}}, "does not hold 2 values"},
		{"x", Tensor{[]int{2}, []int{1, 2}}, "input x float32[?,2]: it cannot have the shape [2]"},
		{"by", Tensor{nil, []float64{1e300}}, "1e+300 is no float32"},
		{"by", Tensor{nil, []string{"1"}}, `"1" is no float32`},
		{"bytes", Tensor{[]int{1}, []int{256}}, "256 is no uint8"},
		{"bytes", Tensor{[]int{1}, []int{-1}}, "-1 is no uint8"},
		{"bytes", Tensor{[]int{1}, []float64{1.5}}, "1.5 is no uint8"},
		{"keep", Tensor{[]int{2}, []int{0, 2}}, "2 is no bool"},
		{"words", Tensor{[]int{2}, []int{0, 2}}, "0 is no string"},
	} {
		bad := maps.Clone(inputs)
		bad[c.name] = c.Tensor
		_, err := m.Run(t.Context(), bad)
		wantError(t, err, c.want)
	}
	_, err := m.Run(t.Context(), nil)
	wantError(t, err, "the input x is missing")

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.Run(cancelled, inputs); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run ends with %v", err)
	}
}

func TestOutputOfUnknownRank(t *testing.T) {
	g := new(onnxtest.Graph)
	g.Output("y", g.Node("Reshape", g.Input("x", onnxtest.Int64, 1), g.Input("shape", onnxtest.Int64, -1)), onnxtest.Int64)
	m := openGraph(t, g)
	for _, shape := range [][]int{{}, {1, 1}, {1}} {
		got := must(m.Run(t.Context(), map[string]Tensor{"x": {[]int{1}, []int{7}}, "shape": {[]int{len(shape)}, shape}}))
		if !reflect.DeepEqual(got["y"], Tensor{shape, []int64{7}}) {
			t.Errorf("for the shape %v, got %v", shape, got)
		}
	}
}

func TestGraphThatPools(t *testing.T) {
	g := new(onnxtest.Graph)
	ids := g.Node("Cast", g.Input("input_ids", onnxtest.Int64, -1, -1), onnxtest.With("to", int(onnxtest.Float32)))
	axis := func(n int64) string { return g.Constant([]int64{n}, 1) }
	g.Output("token_embeddings", g.Node("Unsqueeze", ids, axis(2)), onnxtest.Float32)
	g.Output("sentence_embedding", g.Node("ReduceSum", ids, axis(1)), onnxtest.Float32)
	b := network(onnxtest.Design{Head: onnxtest.Encoder})
	dir := write(t, b, "model.onnx", string(g.Bytes()), "modules.json", `[{"type": "sentence_transformers.models.Dense"}]`)
	if got := must(open(t, dir, Options{}).Embed(t.Context(), "ada"))[0]; !near(got, []float64{float64(2 + b.Pieces("ada")[0] + 3)}) {
		t.Errorf("got %v, not the graph's own embedding", got)
	}
}
