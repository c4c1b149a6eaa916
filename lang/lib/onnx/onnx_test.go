package onnx

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"testing"

	"github.com/athanor-nlp/athanor/internal/onnxtest"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
	"github.com/athanor-nlp/athanor/lang/lib/dependency"
	"github.com/athanor-nlp/athanor/lang/lib/grammars"
	"github.com/athanor-nlp/athanor/lang/lib/nlp"
)

// The scripts find the trained models, and graph.onnx, in $MODELS.
func TestScripts(t *testing.T) {
	onnxtest.NeedRuntime(t)
	g := new(onnxtest.Graph)
	x := g.Node("Mul", g.Input("x", onnxtest.Float32, -1, 2), g.Input("by", onnxtest.Float32))
	g.Output("product", x, onnxtest.Float32)
	g.Output("sum", g.Node("ReduceSum", x, onnxtest.With("keepdims", 0)), onnxtest.Float32)
	g.Output("best", g.Node("ArgMax", x, onnxtest.With("axis", 1), onnxtest.With("keepdims", 0)), onnxtest.Int64)
	keep := g.Input("keep", onnxtest.Bool, -1)
	g.Output("kept", g.Node("Compress", g.Input("words", onnxtest.String, -1), keep), onnxtest.String)
	g.Output("dropped", g.Node("Not", keep), onnxtest.Bool)
	dir := t.TempDir()
	write := func(name string, data []byte) error { return os.WriteFile(filepath.Join(dir, name), data, 0o644) }
	cases, err := os.ReadFile("testdata/onnx.txt")
	cases = bytes.ReplaceAll(cases, []byte("$MODELS"), []byte(filepath.ToSlash(dir)))
	if err := cmp.Or(err, onnxtest.WriteTrained(dir), write("graph.onnx", g.Bytes()), write("onnx.txt", cases)); err != nil {
		t.Fatal(err)
	}
	scripttest.Run(t, filepath.Join(dir, "onnx.txt"), Library(), nlp.Library(), dependency.Library(), grammars.Library())
}
