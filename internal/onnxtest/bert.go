package onnxtest

import (
	"cmp"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
)

// A Head is what a network does with its encoder's states, by the name of its class in transformers.
type Head string

// The heads.
const (
	Encoder    Head = "BertModel"
	Tagger     Head = "BertForTokenClassification"
	Classifier Head = "BertForSequenceClassification"
)

// A Design describes a network of BERT's kind. Sizes that are left out are tiny.
type Design struct {
	Head                            Head
	Labels                          []string
	Words                           []string // in lower case; other words are spelt out
	Width, Heads, Layers, Positions int

	InputType    Type
	Rows, Length int  // of the inputs, if they are fixed
	OnlyIDs      bool // there is no input but input_ids
	Quantised    bool // the last states are rounded by the range of the whole run
}

// A BERT is a network with seeded weights, and its WordPiece vocabulary.
type BERT struct {
	Design
	vocabulary               map[string]int
	tokens, positions, types []float32
	layers                   []layer
	head                     dense
}

type layer struct{ query, key, value, mix, widen, narrow dense }

type dense struct{ weights, bias []float32 } // a row of weights for each input

// The ids of the special tokens.
const (
	unknownID = 1 + iota
	startID
	endID
)

// New makes a network with random weights.
func New(d Design) *BERT {
	d.Width, d.Heads, d.Layers, d.Positions = cmp.Or(d.Width, 48), cmp.Or(d.Heads, 4), cmp.Or(d.Layers, 2), cmp.Or(d.Positions, 64)
	b := &BERT{Design: d, vocabulary: map[string]int{}}
	pieces := []string{"[PAD]", "[UNK]", "[CLS]", "[SEP]"}
	for c := '!'; c <= '~'; c++ {
		pieces = append(pieces, string(c), "##"+string(c))
	}
	for _, piece := range append(pieces, d.Words...) {
		if _, known := b.vocabulary[piece]; !known {
			b.vocabulary[piece] = len(b.vocabulary)
		}
	}
	source := rand.New(rand.NewPCG(1, 2))
	random := func(n int, spread float64) []float32 {
		values := make([]float32, n)
		for i := range values {
			values[i] = float32(source.NormFloat64() * spread)
		}
		return values
	}
	newDense := func(in, out int, gain float64) dense {
		return dense{random(in*out, gain/math.Sqrt(float64(in))), random(out, 0.05)}
	}
	w := d.Width
	b.tokens, b.positions, b.types = random(len(b.vocabulary)*w, 1), random(d.Positions*w, 0.2), random(2*w, 0.2)
	for range d.Layers {
		b.layers = append(b.layers, layer{
			newDense(w, w, 1), newDense(w, w, 1), newDense(w, w, 1), newDense(w, w, 0.5), newDense(w, 4*w, 1), newDense(4*w, w, 0.5),
		})
	}
	b.head = newDense(w, len(d.Labels), 1)
	return b
}

// Pieces returns the ids of a text in ASCII, without special tokens.
func (b *BERT) Pieces(text string) (ids []int) {
	var spaced strings.Builder
	for _, c := range strings.ToLower(text) {
		if unicode.IsPunct(c) || unicode.IsSymbol(c) {
			spaced.WriteString(" " + string(c) + " ")
		} else {
			spaced.WriteRune(c)
		}
	}
	for word := range strings.FieldsSeq(spaced.String()) {
		for prefix := ""; word != ""; prefix = "##" {
			n := len(word)
			for n > 1 && b.vocabulary[prefix+word[:n]] == 0 {
				n--
			}
			ids, word = append(ids, cmp.Or(b.vocabulary[prefix+word[:n]], unknownID)), word[n:]
		}
	}
	return ids
}

// Write lays the network out in a folder as an exporter would.
func (b *BERT) Write(dir string) error {
	type object = map[string]any
	labels := object{}
	for i, label := range b.Labels {
		labels[strconv.Itoa(i)] = label
	}
	config, err := json.Marshal(object{"architectures": []Head{b.Head}, "model_type": "bert", "max_position_embeddings": b.Positions, "id2label": labels})
	if err != nil {
		return err
	}
	tokenizer, err := json.Marshal(object{
		"version":        "1.0",
		"added_tokens":   []any{},
		"normalizer":     object{"type": "BertNormalizer", "clean_text": true, "handle_chinese_chars": true, "lowercase": true},
		"pre_tokenizer":  object{"type": "BertPreTokenizer"},
		"post_processor": object{"type": "BertProcessing", "cls": []any{"[CLS]", startID}, "sep": []any{"[SEP]", endID}},
		"model": object{
			"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##", "max_input_chars_per_word": 100, "vocab": b.vocabulary,
		},
	})
	write := func(name string, data []byte) error { return os.WriteFile(filepath.Join(dir, name), data, 0o644) }
	return cmp.Or(err, os.MkdirAll(dir, 0o755), write("config.json", config), write("tokenizer.json", tokenizer), write("model.onnx", b.graph().Bytes()))
}

func (b *BERT) graph() *Graph {
	g, w := new(Graph), b.Width
	integer := func(n int64) string { return g.Constant([]int64{n}) }
	integers := func(n ...int64) string { return g.Constant(n, len(n)) }
	number := func(x float64) string { return g.Constant([]float32{float32(x)}) }
	input := func(name string) string {
		return g.Input(name, cmp.Or(b.InputType, Int64), cmp.Or(b.Rows, -1), cmp.Or(b.Length, -1))
	}
	lookUp := func(table []float32, ids string) string {
		return g.Node("Gather", g.Constant(table, len(table)/w, w), ids)
	}
	apply := func(d dense, x string) string {
		out := len(d.bias)
		return g.Node("Add", g.Node("MatMul", x, g.Constant(d.weights, len(d.weights)/out, out)), g.Constant(d.bias, out))
	}
	ones := make([]float32, w)
	for i := range ones {
		ones[i] = 1
	}
	normalise := func(x, y string) string {
		return g.Node("LayerNormalization", g.Node("Add", x, y), g.Constant(ones, w), g.Constant(make([]float32, w), w))
	}

	ids, types, mask := input("input_ids"), integer(0), number(0)
	if !b.OnlyIDs {
		hidden := g.Node("Sub", number(1), g.Node("Cast", input("attention_mask"), With("to", int(Float32))))
		mask, types = g.Node("Unsqueeze", g.Node("Mul", hidden, number(-1e9)), integers(1, 2)), input("token_type_ids")
	}
	places := g.Node("Range", integer(0), g.Node("Gather", g.Node("Shape", ids), integer(1)), integer(1))
	x := normalise(g.Node("Add", lookUp(b.tokens, ids), lookUp(b.types, types)), lookUp(b.positions, places))
	for _, l := range b.layers {
		heads := func(d dense, order ...int) string {
			return g.Node("Transpose", g.Node("Reshape", apply(d, x), integers(0, 0, int64(b.Heads), int64(w/b.Heads))), With("perm", order...))
		}
		scores := g.Node("Div", g.Node("MatMul", heads(l.query, 0, 2, 1, 3), heads(l.key, 0, 2, 3, 1)), number(math.Sqrt(float64(w/b.Heads))))
		seen := g.Node("MatMul", g.Node("Softmax", g.Node("Add", scores, mask)), heads(l.value, 0, 2, 1, 3))
		x = normalise(x, apply(l.mix, g.Node("Reshape", g.Node("Transpose", seen, With("perm", 0, 2, 1, 3)), integers(0, 0, int64(w)))))
		wide := apply(l.widen, x)
		gate := g.Node("Add", g.Node("Erf", g.Node("Div", wide, number(math.Sqrt2))), number(1))
		x = normalise(x, apply(l.narrow, g.Node("Mul", g.Node("Mul", wide, gate), number(0.5))))
	}
	if b.Quantised {
		q := g.node("DynamicQuantizeLinear", 3, []any{x})
		x = g.Node("DequantizeLinear", q[0], q[1], q[2])
	}
	switch b.Head {
	case Tagger:
		g.Output("logits", apply(b.head, x), Float32)
	case Classifier:
		g.Output("logits", apply(b.head, g.Node("Gather", x, integer(0), With("axis", 1))), Float32)
	default:
		g.Output("last_hidden_state", x, Float32)
	}
	return g
}
