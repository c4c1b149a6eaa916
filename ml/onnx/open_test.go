package onnx

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/onnxtest"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "onnxruntime_src") {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func graphOf(t *testing.T, b *onnxtest.BERT) string {
	return string(must(os.ReadFile(filepath.Join(write(t, b), "model.onnx"))))
}

func TestLayouts(t *testing.T) {
	b := network(onnxtest.Design{Head: onnxtest.Tagger})
	graph := graphOf(t, b)
	for _, c := range []struct{ graph, opened string }{
		{"onnx/model.onnx", ""}, {"onnx/model.onnx", "onnx"}, {"other.onnx", ""}, {"onnx/model_int8.onnx", "onnx/model_int8.onnx"},
	} {
		dir := write(t, b, "model.onnx", "", c.graph, graph, c.graph+"_data", "weights")
		m := open(t, filepath.Join(dir, c.opened), Options{})
		var want []string
		for _, name := range []string{c.graph, c.graph + "_data", "tokenizer.json", "config.json"} {
			want = append(want, filepath.Join(dir, name))
		}
		if must(m.Task()) != Tagging || !slices.Equal(m.Labels(), b.Labels) || !slices.Equal(m.Files(), want) {
			t.Errorf("%v: the labels are %v and the files %v", c, m.Labels(), m.Files())
		}
	}
}

func TestLabelsMayBeNumbers(t *testing.T) {
	m := open(t, write(t, network(onnxtest.Design{Head: onnxtest.Tagger}), "config.json", `{"id2label": {"0": -1, "1": 0.5, "2": true}}`), Options{})
	if !slices.Equal(m.Labels(), []string{"-1", "0.5", "true"}) {
		t.Errorf("the labels are %q", m.Labels())
	}
}

func TestAPoolingIsNeverIgnored(t *testing.T) {
	onnxtest.NeedRuntime(t)
	b := network(onnxtest.Design{Head: onnxtest.Classifier})
	dir := write(t, b, "model.onnx", strings.ReplaceAll(graphOf(t, b), "logits", "pooled"), "config.json", "{}")
	if task := must(open(t, dir, Options{}).Task()); task != Embedding {
		t.Errorf("the task is %s", task)
	}
	_, err := Open(dir, Options{Pooling: "first"})
	wantError(t, err, "pools its tokens itself")
}

// These are found before the runtime is loaded.
func TestWrongFolders(t *testing.T) {
	b := network(onnxtest.Design{Head: onnxtest.Tagger})
	for want, files := range map[string][]string{
		"neither model.onnx nor onnx/model.onnx": {"model.onnx", ""},
		"not exported to ONNX":                   {"model.onnx", "", "model.safetensors", "x"},
		"several other graphs":                   {"model.onnx", "", "a.onnx", "x", "onnx/b.onnx", "x"},
		"git lfs pull":                           {"model.onnx", "version https://git-lfs.github.com/spec/v1\n"},
	} {
		_, err := Open(write(t, b, files...), Options{})
		wantError(t, err, want)
	}
	_, err := Open("someone/bert-base", Options{})
	wantError(t, err, "name a folder on this machine")
	_, err = Open(write(t, b), Options{Pooling: "max"})
	wantError(t, err, `no pooling "max"`)
}

func TestBadModels(t *testing.T) {
	onnxtest.NeedRuntime(t)
	b := network(onnxtest.Design{Head: onnxtest.Tagger})
	graph, encoder := graphOf(t, b), graphOf(t, network(onnxtest.Design{Head: onnxtest.Encoder}))
	middle := len(graph) / 2
	for _, c := range [][]string{
		{"model.onnx is damaged", "model.onnx", graph[:middle]},
		{"model.onnx is damaged", "model.onnx", "<html>Not found</html>"},
		{"model.onnx is damaged", "model.onnx", strings.Replace(graph, "Softmax", "Softmix", 1)},
		{"names 2 labels in id2label, but", "config.json", `{"id2label": {"0": "a", "1": "b"}}`},
		{"names 0 labels in id2label, but", "config.json", `{}`},
		{"no label for 2", "config.json", `{"id2label": {"0": "a", "1": "b", "3": "c"}}`},
		{"config.json:2: invalid character", "config.json", "{\n,}"},
		{`config.json:1: "id2label" cannot hold a JSON array`, "config.json", `{"id2label": []}`},
		{"has no config.json", "config.json", ""},
		{"neither a classifier nor an encoder", "config.json", `{"architectures": ["BertForMaskedLM"]}`},
		{"no room for text", "tokenizer_config.json", `{"model_max_length": 2}`},
		{"tokenizer.json", "tokenizer.json", "{"},
		{"needs the input words_maskings int64[?,?]", "model.onnx", strings.ReplaceAll(graph, "attention_mask", "words_maskings")},
		{"pooling by max_tokens is not supported", "model.onnx", encoder, "1_Pooling/config.json", `{"pooling_mode_max_tokens": true}`},
		{"the module Dense is not supported", "model.onnx", encoder, "modules.json", `[{"type": "sentence_transformers.models.Dense"}]`},
	} {
		_, err := Open(write(t, b, c[1:]...), Options{})
		wantError(t, err, c[0])
		t.Log(err)
	}

	m := open(t, write(t, b, "config.json", `{"id2label": {"0": "a", "1": "b", "2": "c"}, "max_position_embeddings": 99}`), Options{})
	_, err := m.Tag(t.Context(), slices.Repeat([]string{"ada"}, 90))
	wantError(t, err, "fails on 92 tokens; check that")
	t.Log(err)
	_, err = m.Embed(t.Context(), "ada")
	wantError(t, err, "is a model for token classification, not for sentence embedding")
	m.Close()
	_, err = m.Tag(t.Context(), []string{"ada"})
	wantError(t, err, "model.onnx: the model is closed")

	_, err = open(t, write(t, b, "tokenizer.json", ""), Options{}).Tag(t.Context(), []string{"ada"})
	wantError(t, err, "has no tokenizer.json")

	notNumbers := graph[:middle] + strings.Repeat("\xff", 16) + graph[middle+16:]
	_, err = open(t, write(t, b, "model.onnx", notNumbers), Options{}).Tag(t.Context(), []string{"ada"})
	wantError(t, err, "not finite numbers")
}
