package onnx

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/athanor-nlp/athanor/internal/onnxtest"
	"github.com/athanor-nlp/athanor/ml/onnx/internal/tokenizer"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// write lays a network out, and then files given by name and content; "" removes one.
func write(t *testing.T, network *onnxtest.BERT, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	err := network.Write(dir)
	for i := 0; i < len(files) && err == nil; i += 2 {
		if path := filepath.Join(dir, files[i]); files[i+1] == "" {
			err = os.Remove(path)
		} else if err = os.MkdirAll(filepath.Dir(path), 0o755); err == nil {
			err = os.WriteFile(path, []byte(files[i+1]), 0o644)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func open(t *testing.T, path string, options Options) *Model {
	t.Helper()
	onnxtest.NeedRuntime(t)
	m, err := Open(path, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { m.Close() })
	return m
}

func network(d onnxtest.Design) *onnxtest.BERT {
	if d.Words = onnxtest.Words(); d.Head != onnxtest.Encoder && d.Labels == nil {
		d.Labels = []string{"a", "b", "c"}
	}
	return onnxtest.New(d)
}

// sentences returns n of up to so many words, some of which have several pieces.
func sentences(n, longest int) (all [][]string) {
	words, random := strings.Fields("Ada Lovelace left Zanzibar the ferry , . don't Qz New York"), rand.New(rand.NewPCG(3, 4))
	for range n {
		sentence := make([]string, 1+random.IntN(longest))
		for i := range sentence {
			sentence[i] = words[random.IntN(len(words))]
		}
		all = append(all, sentence)
	}
	return all
}

func texts(n, longest int) (all []string) {
	for _, words := range sentences(n, longest) {
		all = append(all, strings.Join(words, " "))
	}
	return all
}

func near(got []float32, want []float64) bool {
	return slices.EqualFunc(got, want, func(x float32, y float64) bool { return math.Abs(float64(x)-y) < 1e-4 })
}

// mean weighs each row alike, unless weights are given.
func mean(rows [][]float64, weights ...float64) []float64 {
	sum := make([]float64, len(rows[0]))
	for r, row := range rows {
		weight := 1 / float64(len(rows))
		if weights != nil {
			weight = weights[r]
		}
		for i, x := range row {
			sum[i] += weight * x
		}
	}
	return sum
}

func checkTag(t *testing.T, b *onnxtest.BERT, got Label, state []float64) {
	t.Helper()
	p := b.Probabilities(state)
	if best := slices.Index(p, slices.Max(p)); got.Name != b.Labels[best] || !near([]float32{got.Score}, p[best:best+1]) {
		t.Fatalf("got %v, want %s by %v", got, b.Labels[best], p)
	}
}

func TestTagAgreesWithPlainGo(t *testing.T) {
	for name, d := range map[string]onnxtest.Design{
		"as exported":    {},
		"int32":          {InputType: onnxtest.Int32},
		"ids alone":      {OnlyIDs: true},
		"fixed length":   {Length: 60},
		"fixed shape":    {Rows: 3, Length: 60},
		"one row a time": {Rows: 1},
	} {
		t.Run(name, func(t *testing.T) {
			d.Head = onnxtest.Tagger
			b, all := network(d), append(sentences(20, 9), nil)
			for i, tags := range must(open(t, write(t, b), Options{}).Tag(t.Context(), all...)) {
				states, at := b.States(b.Pieces(strings.Join(all[i], " "))), 1
				for j, word := range all[i] {
					checkTag(t, b, tags[j], states[at])
					at += len(b.Pieces(word))
				}
			}
		})
	}
}

func TestTrainedTaggerOnNewSentences(t *testing.T) {
	onnxtest.NeedRuntime(t)
	m := open(t, write(t, onnxtest.Trained()["ner"]), Options{})
	words := []string{"Zanzibar", "loves", "\u200b", "Ada", "Lovelace", ".", "New", "York", "left", "Alan", "Turing"}
	var got []string
	for _, tag := range must(m.Tag(t.Context(), words))[0] {
		got = append(got, tag.Name)
	}
	if want := []string{"B-LOC", "O", "", "B-PER", "I-PER", "O", "B-LOC", "I-LOC", "O", "B-PER", "I-PER"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestClassifyAgreesWithPlainGo(t *testing.T) {
	b, all := network(onnxtest.Design{Head: onnxtest.Classifier}), append(texts(10, 9), "")
	for problem, expect := range map[string]func([]float64) []float64{
		"single_label_classification": b.Probabilities,
		"regression":                  b.Logits,
		"multi_label_classification": func(state []float64) (p []float64) {
			for _, x := range b.Logits(state) {
				p = append(p, math.Exp(x)/(1+math.Exp(x)))
			}
			return p
		},
	} {
		dir := write(t, b, "config.json", "\uFEFF"+`{"id2label": {"2": "c", "0": "a", "1": "b"}, "problem_type": "`+problem+`"}`)
		for i, ranked := range must(open(t, dir, Options{}).Classify(t.Context(), all...)) {
			scores := make([]float32, 3)
			for _, label := range ranked {
				scores[slices.Index(b.Labels, label.Name)] = label.Score
			}
			if want := expect(b.States(b.Pieces(all[i]))[0]); !near(scores, want) || ranked[0].Score != slices.Max(scores) {
				t.Fatalf("%s of %q: got %v, want %v", problem, all[i], ranked, want)
			}
		}
	}
}

func TestEmbedAgreesWithPlainGo(t *testing.T) {
	const modules = `[{"path": "", "type": "sentence_transformers.models.Transformer"},
		{"path": "pool", "type": "sentence_transformers.models.Pooling"}, {"path": "2", "type": "sentence_transformers.models.Normalize"}]`
	const byFirst = `{"pooling_mode_cls_token": true, "pooling_mode_mean_tokens": false, "include_prompt": true}`
	average := func(states [][]float64) []float64 { return mean(states) }
	first := func(states [][]float64) []float64 { return states[0] }
	for name, c := range map[string]struct {
		length  int
		pooling string
		files   []string
		want    func([][]float64) []float64
	}{
		"by default":      {want: average},
		"padded":          {length: 50, want: average},
		"by option":       {pooling: "first", want: first},
		"last, padded":    {length: 50, pooling: "last", want: func(states [][]float64) []float64 { return states[len(states)-1] }},
		"by folder":       {files: []string{"1_Pooling/config.json", byFirst}, want: first},
		"option wins":     {pooling: "mean", files: []string{"1_Pooling/config.json", byFirst}, want: average},
		"by one key":      {files: []string{"1_Pooling/config.json", `{"pooling_mode": "cls"}`}, want: first},
		"with no configs": {files: []string{"config.json", ""}, want: average},
		"normalised": {files: []string{"modules.json", modules, "pool/config.json", byFirst}, want: func(states [][]float64) []float64 {
			return mean(states[:1], 1/math.Sqrt(48)) // a state has variance 1
		}},
	} {
		t.Run(name, func(t *testing.T) {
			b, all := network(onnxtest.Design{Head: onnxtest.Encoder, Length: c.length}), texts(8, 9)
			for i, got := range must(open(t, write(t, b, c.files...), Options{Pooling: c.pooling}).Embed(t.Context(), all...)) {
				if want := c.want(b.States(b.Pieces(all[i]))); !near(got, want) {
					t.Fatalf("%q: got %v, want %v", all[i], got, want)
				}
			}
		})
	}
}

func TestWindowsCoverEachTokenOnceAndWithContext(t *testing.T) {
	for size := 1; size <= 20; size++ {
		for n := range 70 {
			covered := 0
			for _, w := range cover(nil, 0, make([]tokenizer.Token, n), size) {
				end, margin := w.start+len(w.tokens), size/8
				if w.from != covered || n > 0 && w.to <= w.from || len(w.tokens) != min(n, size) ||
					w.from > 0 && w.from-w.start < margin || w.to < n && end-w.to < margin || w.from < w.start || w.to > end {
					t.Fatalf("%d tokens by %d: the window [%d:%d] answers for [%d:%d]", n, size, w.start, end, w.from, w.to)
				}
				covered = w.to
			}
			if covered != n {
				t.Fatalf("%d tokens by %d: %d are covered", n, size, covered)
			}
		}
	}
}

// With 10 positions, 17 tokens get the windows [0:8], [6:14] and [9:17].
func TestLongTexts(t *testing.T) {
	words := strings.Fields("ada left the ferry , new york hates oslo . alan turing loves the new ferry !")
	windows := []struct{ start, from, to int }{{0, 0, 7}, {6, 7, 11}, {9, 11, 17}}

	b := network(onnxtest.Design{Head: onnxtest.Tagger, Positions: 10})
	ids, tags := b.Pieces(strings.Join(words, " ")), must(open(t, write(t, b), Options{}).Tag(t.Context(), words))[0]
	for _, w := range windows {
		for i := w.from; i < w.to; i++ {
			checkTag(t, b, tags[i], b.States(ids[w.start:][:8])[1+i-w.start])
		}
	}

	b = network(onnxtest.Design{Head: onnxtest.Encoder})
	var pooled [][]float64
	for _, w := range windows {
		pooled = append(pooled, mean(b.States(ids[w.start:][:8])))
	}
	for name, m := range map[string]*Model{
		"option":                open(t, write(t, b), Options{MaxLength: 10}),
		"sentence-transformers": open(t, write(t, b, "sentence_bert_config.json", `{"max_seq_length": 10}`), Options{MaxLength: 30}),
		"tokeniser":             open(t, write(t, b, "tokenizer_config.json", `{"model_max_length": 10}`), Options{}),
		"RoBERTa": open(t, write(t, b, "config.json", `{"model_type": "xlm-roberta", "max_position_embeddings": 12}`,
			"tokenizer_config.json", `{"model_max_length": 1000000000000000019884624838656}`), Options{}),
	} {
		if got := must(m.Embed(t.Context(), strings.Join(words, " ")))[0]; !near(got, mean(pooled, 7./17, 4./17, 6./17)) {
			t.Errorf("with the limit of the %s, the windows are not averaged by their shares", name)
		}
	}
}

func TestResultsDoNotDependOnCompany(t *testing.T) {
	for name, d := range map[string]onnxtest.Design{
		"encoder":    {Head: onnxtest.Encoder},
		"classifier": {Head: onnxtest.Classifier},
		"quantised":  {Head: onnxtest.Encoder, Quantised: true},
	} {
		t.Run(name, func(t *testing.T) {
			m, all := open(t, write(t, network(d)), Options{}), texts(150, 40)
			results := func(texts ...string) reflect.Value {
				if d.Head == onnxtest.Encoder {
					return reflect.ValueOf(must(m.Embed(t.Context(), texts...)))
				}
				return reflect.ValueOf(must(m.Classify(t.Context(), texts...)))
			}
			together := results(all...)
			var running sync.WaitGroup
			for i, text := range all {
				running.Go(func() {
					if !reflect.DeepEqual(results(text).Index(0).Interface(), together.Index(i).Interface()) {
						t.Errorf("text %d comes out otherwise alone", i)
					}
				})
			}
			running.Wait()
			if d.Head == onnxtest.Encoder && m.text.mayShare() == d.Quantised {
				t.Errorf("windows share runs: %v", m.text.mayShare())
			}
		})
	}
}

// A byte-level tokeniser that adds no space must still see where words start.
func TestWordsGetTheirSpaces(t *testing.T) {
	b := network(onnxtest.Design{Head: onnxtest.Tagger})
	m := open(t, write(t, b, "tokenizer.json", `{
		"pre_tokenizer": {"type": "ByteLevel", "add_prefix_space": false},
		"post_processor": {"type": "RobertaProcessing", "cls": ["<s>", 2], "sep": ["</s>", 3]},
		"model": {"type": "BPE", "vocab": {"<pad>": 0, "a": 1, "<s>": 2, "</s>": 3, "Ġ": 4, "Ġa": 5}, "merges": ["Ġ a"]}}`), Options{})
	tags, states := must(m.Tag(t.Context(), []string{"a", "aa", "a"}))[0], b.States([]int{1, 5, 1, 5})
	for i, at := range []int{1, 2, 4} {
		checkTag(t, b, tags[i], states[at])
	}
}
