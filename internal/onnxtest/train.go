package onnxtest

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// An example is a state of the encoder with the label that the head should give it.
type example struct {
	state []float64
	label int
}

// train fits the head by gradient descent, and leaves the encoder as it is.
func (b *BERT) train(examples []example) {
	const epochs, rate = 60, 0.05
	clear(b.head.weights)
	for range epochs {
		for _, e := range examples {
			gradient := b.Probabilities(e.state)
			gradient[e.label]--
			for j, g := range gradient {
				b.head.bias[j] -= float32(rate * g)
				for i, x := range e.state {
					b.head.weights[i*len(gradient)+j] -= float32(rate * g * x)
				}
			}
		}
	}
}

// A row is a word with its universal tag and its entity tag.
type row struct{ form, upos, entity string }

// corpus returns every sentence of a toy language. The vocabulary has Lovelace and
// Zanzibar only in pieces.
func corpus() (sentences [][]row) {
	people := [][]row{
		{{"Ada", "PROPN", "B-PER"}, {"Lovelace", "PROPN", "I-PER"}}, {{"Alan", "PROPN", "B-PER"}, {"Turing", "PROPN", "I-PER"}},
		{{"Ada", "PROPN", "B-PER"}}, {{"the", "DET", "O"}, {"ferry", "NOUN", "O"}},
	}
	places := [][]row{
		{{"Oslo", "PROPN", "B-LOC"}}, {{"New", "PROPN", "B-LOC"}, {"York", "PROPN", "I-LOC"}}, {{"Zanzibar", "PROPN", "B-LOC"}},
	}
	for _, person := range people {
		for _, verb := range []string{"loves", "hates", "left"} {
			for _, place := range places {
				sentences = append(sentences, slices.Concat(person, []row{{verb, "VERB", "O"}}, place, []row{{".", "PUNCT", "O"}}))
			}
		}
	}
	return sentences
}

// Words is the vocabulary of the toy language.
func Words() []string {
	return strings.Fields("ada love ##lace alan turing the ferry oslo new york zan ##zi ##bar loves hates left")
}

// trainTagger labels each word by its first piece.
func trainTagger(label func(row) string, labels ...string) *BERT {
	b := New(Design{Head: Tagger, Words: Words(), Labels: labels})
	var examples []example
	for _, sentence := range corpus() {
		var ids, firsts []int
		for _, word := range sentence {
			ids, firsts = append(ids, b.Pieces(word.form)...), append(firsts, 1+len(ids))
		}
		states := b.States(ids)
		for i, word := range sentence {
			examples = append(examples, example{states[firsts[i]], slices.Index(labels, label(word))})
		}
	}
	b.train(examples)
	return b
}

func trainClassifier() *BERT {
	b := New(Design{Head: Classifier, Words: Words(), Labels: []string{"sour", "sweet"}})
	var examples []example
	for _, sentence := range corpus() {
		text := ""
		for _, word := range sentence {
			text += word.form + " "
		}
		if label := slices.IndexFunc([]string{"hates", "loves"}, func(verb string) bool { return strings.Contains(text, verb) }); label >= 0 {
			examples = append(examples, example{b.States(b.Pieces(text))[0], label})
		}
	}
	b.train(slices.Repeat(examples, 10))
	return b
}

// Trained returns networks by name, which have learnt a toy language with sentences
// such as "Ada Lovelace loves New York." They are the taggers ner and pos, the
// classifier mood, and an encoder.
var Trained = sync.OnceValue(func() map[string]*BERT {
	return map[string]*BERT{
		"ner":     trainTagger(func(r row) string { return r.entity }, "O", "B-PER", "I-PER", "B-LOC", "I-LOC"),
		"pos":     trainTagger(func(r row) string { return r.upos }, "DET", "NOUN", "PROPN", "PUNCT", "VERB"),
		"mood":    trainClassifier(),
		"encoder": New(Design{Head: Encoder, Words: Words()}),
	}
})

// WriteTrained writes each of the Trained networks into a folder of its name.
func WriteTrained(dir string) (err error) {
	for name, b := range Trained() {
		err = cmp.Or(err, b.Write(filepath.Join(dir, name)))
	}
	return err
}
