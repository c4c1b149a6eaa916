package pipeline

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/onnxtest"
	"github.com/athanor-nlp/athanor/ml/onnx"
)

// onnxStageOf takes another config.json if one is given.
func onnxStageOf(t *testing.T, network *onnxtest.BERT, config, target string) (Stage, error) {
	t.Helper()
	dir := t.TempDir()
	err := network.Write(dir)
	if err == nil && config != "" {
		err = os.WriteFile(filepath.Join(dir, "config.json"), []byte(config), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	model, err := onnx.Open(dir, onnx.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { model.Close() })
	return ONNX(model, target)
}

func spacedSentence(text string, spans ...corpora.Span) *corpora.Sentence {
	s := &corpora.Sentence{Text: text, Spans: spans}
	for form := range strings.FieldsSeq(text) {
		s.Words = append(s.Words, corpora.Word{Form: form})
	}
	return s
}

func TestONNXLabelSchemes(t *testing.T) {
	onnxtest.NeedRuntime(t)
	guess := func(from, to int, label string) corpora.Span {
		return corpora.Span{From: from, To: to, Label: label, Guessed: true}
	}
	// The model's outputs stand for O, B-PER, I-PER, B-LOC and I-LOC.
	for labels, want := range map[string][]corpora.Span{
		`"O","1":"B-PER","2":"I-PER","3":"B-LOC","4":"I-LOC"`: {guess(0, 2, "PER"), guess(3, 5, "LOC")},
		`"O","1":"I-PER","2":"I-PER","3":"I-LOC","4":"B-LOC"`: {guess(0, 2, "PER"), guess(3, 4, "LOC"), guess(4, 5, "LOC")},
		`"O","1":"B-PER","2":"E-PER","3":"S-LOC","4":"E-ORG"`: {guess(0, 2, "PER"), guess(3, 4, "LOC"), guess(4, 5, "ORG")},
		`"O","1":"NAME","2":"NAME","3":"TOWN","4":"TOWN"`:     {guess(0, 2, "NAME"), guess(3, 5, "TOWN")},
	} {
		stage, err := onnxStageOf(t, onnxtest.Trained()["ner"], `{"id2label": {"0":`+labels+`}}`, "")
		s := spacedSentence("Ada Lovelace left New York .")
		if err == nil {
			_, err = stage.NewWorker()(t.Context(), []*corpora.Sentence{s})
		}
		if err != nil || !slices.Equal(s.Spans, want) {
			t.Errorf("%s: got %v, %v", labels, s.Spans, err)
		}
	}

	stage, err := onnxStageOf(t, onnxtest.Trained()["ner"], "", "")
	if err != nil {
		t.Fatal(err)
	}
	town := corpora.Span{From: 4, To: 5, Label: "TOWN"}
	s := spacedSentence("Ada Lovelace left New York .", guess(1, 2, "ORG"), guess(2, 3, "ACT"), town, guess(5, 6, "LOC"))
	_, err = stage.NewWorker()(t.Context(), []*corpora.Sentence{s})
	if want := []corpora.Span{guess(0, 2, "PER"), guess(2, 3, "ACT"), town}; err != nil || !slices.Equal(s.Spans, want) {
		t.Errorf("over earlier spans: got %v, %v", s.Spans, err)
	}
}

func TestONNXTargets(t *testing.T) {
	onnxtest.NeedRuntime(t)
	const penn = `{"id2label": {"0": "DT", "1": "NN", "2": "NNP", "3": ".", "4": "VBZ"}}`
	for _, c := range []struct{ model, config, target, want string }{
		{"pos", "", "", "onnx upos"}, {"pos", penn, "xpos", "onnx xpos"}, {"pos", penn, "", "such as DT, are neither"},
		{"pos", strings.Replace(penn, "DT", "O", 1), "", "such as O, are neither"},
		{"pos", penn, "upos", `upos cannot be "DT"`}, {"pos", "", "form", `cannot write "form"`},
		{"mood", "", "", "onnx label"}, {"mood", "", "text", "choose another key"}, {"encoder", "", "x", "no labels to write"},
	} {
		stage, err := onnxStageOf(t, onnxtest.Trained()[c.model], c.config, c.target)
		if err != nil && !strings.Contains(err.Error(), c.want) || err == nil && stage.Describe().Name != c.want {
			t.Errorf("%v: got %v, %v", c, stage, err)
		}
	}
}

func TestONNXOutputIsTheSameOnAnyCores(t *testing.T) {
	onnxtest.NeedRuntime(t)
	var text strings.Builder
	for i := range 400 {
		words := onnxtest.Words()
		text.WriteString(strings.Repeat(words[i%len(words)]+" left ", 1+i%7+i/390*40) + "\n")
	}
	for _, quantised := range []bool{false, true} {
		stage, err := onnxStageOf(t, onnxtest.New(onnxtest.Design{Head: onnxtest.Encoder, Words: onnxtest.Words(), Quantised: quantised}), "", "")
		english, noEnglish := English()
		if err != nil || noEnglish != nil {
			t.Fatal(err, noEnglish)
		}
		alone, _ := Lockstep(stage) // which takes one sentence at a time
		var first []byte
		for i, stage := range []Stage{stage, stage, stage, alone} {
			var out bytes.Buffer
			p, err := New(english.Stages()[0], stage)
			writer, _ := corpora.NewWriter(&out, corpora.JSONL)
			if err == nil {
				in := corpora.NewReader(strings.NewReader(text.String()), "in", corpora.Lines)
				err = p.Run(t.Context(), in, writer, Options{Workers: 1 + 2*i})
			}
			if first == nil {
				first = out.Bytes()
			}
			if err != nil || !bytes.Equal(out.Bytes(), first) || bytes.Count(first, []byte(`"vector"`)) != 400 {
				t.Errorf("run %d, quantised %v, differs or fails: %v", i, quantised, err)
			}
		}
	}
}

func TestONNXNamesTheSentenceAtFault(t *testing.T) {
	onnxtest.NeedRuntime(t)
	stage, err := onnxStageOf(t, onnxtest.Trained()["encoder"], `{"max_position_embeddings": 999}`, "")
	if err != nil {
		t.Fatal(err)
	}
	long := spacedSentence(strings.Repeat("ada ", 80))
	long.Line = 7
	if _, err = stage.NewWorker()(t.Context(), []*corpora.Sentence{spacedSentence("ada"), long}); err == nil || !strings.HasPrefix(err.Error(), "<text>:7: ") {
		t.Errorf("got %v", err)
	}
}
