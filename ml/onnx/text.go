package onnx

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/athanor-nlp/athanor/ml/onnx/internal/ort"
	"github.com/athanor-nlp/athanor/ml/onnx/internal/tokenizer"
)

// A textModel is how a graph is fed with text, and how its output is read.
type textModel struct {
	graph   string
	session *ort.Session
	config  config

	tokenizer  *tokenizer.Tokenizer
	spaceWords bool // the tokeniser knows the start of a word only by a space before it
	lower      bool

	roles         []role // of each input
	before, after int    // how many special tokens
	window        int    // how many others
	fixedRows     int    // 0 if the graph takes any number
	fixedLength   int
	mayShare      func() bool // whether windows may share a run

	task      Task
	output    int
	perToken  bool
	width     int // of the output, for a token or a text
	labels    []string
	pooling   string
	normalise bool
}

// A role is what an input of the graph holds.
type role int

const (
	tokenIDs role = iota
	attentionMask
	typeIDs
	positionIDs
)

var errNoTokenizer = errors.New("no tokenizer.json")

func newTextModel(f *folder, session *ort.Session, options Options) (t *textModel, err error) {
	t = &textModel{graph: f.graph, session: session}
	path := f.find("tokenizer.json")
	if path == "" {
		return nil, fmt.Errorf("%s has %w beside it, so it takes only tensors, not text", f.graph, errNoTokenizer)
	}
	if t.tokenizer, err = tokenizer.Load(path); err != nil {
		return nil, err
	}
	sameID := func(a, b tokenizer.Token) bool { return a.ID == b.ID }
	t.spaceWords = !slices.EqualFunc(t.tokenizer.Encode(nil, "a a"), t.tokenizer.EncodeWords(nil, []string{"a", "a"}), sameID)
	if t.config.path, err = f.decode("config.json", &t.config); err != nil {
		return nil, err
	}
	sentences, err := readSentenceConfig(f)
	if err != nil {
		return nil, err
	}
	t.lower = sentences.Lower
	if err := t.readInputs(); err != nil {
		return nil, err
	}
	if err := cmp.Or(t.chooseWindow(f, sentences.MaxLength, options.MaxLength), t.chooseOutput(sentences, options.Pooling)); err != nil {
		return nil, err
	}
	t.mayShare = sync.OnceValue(t.ignoresCompany)
	if err := t.measureOutput(); err != nil {
		return nil, err
	}
	if t.task == Embedding && !t.perToken && options.Pooling != "" {
		return nil, fmt.Errorf("%s pools its tokens itself, and gives only the result; choose no pooling for it", t.graph)
	}
	if t.task != Embedding && t.width != len(t.labels) {
		return nil, fmt.Errorf("%s names %d labels in id2label, but %s gives %d scores; the files are not of one model",
			t.config.path, len(t.config.Labels), t.graph, t.width)
	}
	return t, nil
}

func (t *textModel) readInputs() error {
	roles := map[string]role{
		"input_ids": tokenIDs, "attention_mask": attentionMask, "input_mask": attentionMask,
		"token_type_ids": typeIDs, "segment_ids": typeIDs, "position_ids": positionIDs,
	}
	for _, p := range t.session.Inputs {
		role, ok := roles[strings.TrimSuffix(p.Name, ":0")]
		if !ok || len(p.Shape) != 2 && len(p.Shape) != 0 {
			return fmt.Errorf("%s needs the input %s, which cannot be made of text; open that file itself to run it on tensors", t.graph, Port(p))
		}
		if t.roles = append(t.roles, role); len(p.Shape) == 2 {
			t.fixedRows, t.fixedLength = max(t.fixedRows, p.Shape[0]), max(t.fixedLength, p.Shape[1])
		}
	}
	if !slices.Contains(t.roles, tokenIDs) {
		return fmt.Errorf("%s has no input called input_ids; open that file itself to run it on tensors", t.graph)
	}
	return nil
}

// chooseWindow takes the least of the limits. That in tokenizer.json is often left
// over from training, so it counts only if there is no other.
func (t *textModel) chooseWindow(f *folder, sentenceLimit, wanted int) error {
	var stated struct {
		MaxLength float64 `json:"model_max_length"` // 1e30 for none
	}
	if _, err := f.decode("tokenizer_config.json", &stated); err != nil {
		return err
	}
	positions, _ := t.config.positions()
	limits := slices.DeleteFunc([]int{t.fixedLength, positions, sentenceLimit, int(min(stated.MaxLength, 1<<20))},
		func(n int) bool { return n <= 0 || n >= 1<<20 })
	if len(limits) == 0 {
		limits = append(limits, cmp.Or(t.tokenizer.MaxLength(), 512))
	}
	if wanted > 0 {
		limits = append(limits, wanted)
	}
	t.before, t.after = len(t.tokenizer.Template().Before), len(t.tokenizer.Template().After)
	if t.window = slices.Min(limits) - t.before - t.after; t.window < 1 {
		return fmt.Errorf("%s: a window of %d tokens has no room for text beside %d special ones", t.graph, slices.Min(limits), t.before+t.after)
	}
	return nil
}

// chooseOutput settles the task, except that measureOutput tells tagging from classification.
func (t *textModel) chooseOutput(sentences sentenceConfig, pooling string) (err error) {
	outputs := t.session.Outputs
	named := func(name string) int {
		return slices.IndexFunc(outputs, func(p ort.Port) bool { return p.Name == name })
	}
	logits, pooled, tokens := named("logits"), named("sentence_embedding"), max(named("token_embeddings"), named("last_hidden_state"))
	classifies := t.config.is("Classification")
	switch {
	case logits >= 0 && (classifies || !t.config.is("LM")), classifies && pooled < 0 && tokens < 0:
		t.task, t.output = Classification, max(logits, 0)
		t.labels, err = t.config.labels(t.graph)
	case pooled >= 0 && (pooling == "" || tokens < 0):
		t.task, t.output = Embedding, pooled
	case tokens >= 0 || len(outputs) == 1 && logits < 0:
		t.task, t.output, t.pooling = Embedding, max(tokens, 0), cmp.Or(pooling, sentences.pooling, "mean")
		if err = sentences.unsupported; !slices.Contains(poolings, t.pooling) {
			err = fmt.Errorf("%s: pooling by %s is not supported; choose mean, first or last", sentences.poolingFile, t.pooling)
		}
	default:
		return fmt.Errorf("%s, with its output %s, is neither a classifier nor an encoder; export it for token-classification, "+
			"text-classification or feature-extraction, or open that file itself to run it on tensors", t.graph, outputs[0].Name)
	}
	if p := outputs[t.output]; err == nil && p.Type != "float32" {
		err = fmt.Errorf("%s gives %s, where float32 is needed", t.graph, Port(p))
	}
	t.normalise = sentences.normalise
	return err
}
