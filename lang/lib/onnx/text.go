package onnx

import (
	"fmt"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/onnx"
	"github.com/athanor-nlp/athanor/pipeline"
)

// textsOf returns the items of a vector, or else one text.
func textsOf(c *lang.Call) (texts []string, many bool) {
	if c.Args[0].Kind() != lang.VectorKind {
		return []string{c.Text(c.Args[0])}, false
	}
	for _, item := range c.Items(c.Args[0]) {
		texts = append(texts, c.Text(item))
	}
	return texts, true
}

func classify(c *lang.Call) (_ lang.Value, err error) {
	m, ctx := receiver(c), c.Context()
	texts, many := textsOf(c)
	var ranked [][]onnx.Label
	c.Blocking(func() { ranked, err = m.Classify(ctx, texts...) })
	switch {
	case err != nil:
		return lang.Null(), err
	case many:
		best := make([]string, len(ranked))
		for i, labels := range ranked {
			best[i] = labels[0].Name
		}
		return lang.VectorOf(best), nil
	case c.Want.Kind() != lang.MapKind:
		return lang.String(ranked[0][0].Name), nil
	}
	scores := lang.NewMap(lang.TypeNamed("primemapsf"))
	for _, label := range ranked[0] {
		scores.Set(c.Thread, lang.String(label.Name), lang.Float(float64(label.Score)))
	}
	return scores.Value(), nil
}

func embed(c *lang.Call) (_ lang.Value, err error) {
	m, ctx := receiver(c), c.Context()
	texts, many := textsOf(c)
	var vectors [][]float32
	if c.Blocking(func() { vectors, err = m.Embed(ctx, texts...) }); err != nil {
		return lang.Null(), err
	}
	values := make([]lang.Value, len(vectors))
	for i, vector := range vectors {
		values[i] = fromTensor(c, onnx.Tensor{Shape: []int{len(vector)}, Data: vector})
	}
	if many {
		return lang.VectorOf(values), nil
	}
	return values[0], nil
}

// sentenceOf cuts a string into words, or joins other values' items with spaces.
func sentenceOf(c *lang.Call) *corpora.Sentence {
	var text strings.Builder
	s := new(corpora.Sentence)
	add := func(form string) {
		s.Words = append(s.Words, corpora.Word{Form: form, Start: text.Len(), End: text.Len() + len(form)})
		text.WriteString(form)
	}
	if c.Args[0].Kind() == lang.StringKind {
		for rest, state, piece := c.Args[0].String(), -1, ""; rest != ""; {
			if piece, rest, state = uniseg.FirstWordInString(rest, state); strings.TrimFunc(piece, corpora.IsSpace) != "" {
				add(piece)
			} else {
				text.WriteString(piece)
			}
		}
	} else {
		for _, word := range c.Items(c.Args[0]) {
			if word.Type().Name == "synode" {
				word = c.Index(word, lang.String("form"))
			}
			add(c.Text(word))
			text.WriteByte(' ')
		}
	}
	s.Text = text.String()
	return s
}

func tag(c *lang.Call) (_ lang.Value, err error) {
	m, ctx := receiver(c), c.Context()
	var words []string
	for _, word := range sentenceOf(c).Words {
		words = append(words, word.Form)
	}
	var tags [][]onnx.Label
	if c.Blocking(func() { tags, err = m.Tag(ctx, words) }); err != nil {
		return lang.Null(), err
	}
	values := make([]lang.Value, len(words))
	for i, label := range tags[0] {
		values[i] = record(c, field{"word", lang.String(words[i])}, field{"label", lang.String(label.Name)}, field{"score", lang.Float(float64(label.Score))})
	}
	return lang.VectorOf(values), nil
}

func spans(c *lang.Call) (lang.Value, error) {
	m, ctx, s := receiver(c), c.Context(), sentenceOf(c)
	if task, err := m.Task(); err == nil && task != onnx.Tagging {
		return lang.Null(), fmt.Errorf("%s is a model for %s, which finds no spans", m, task)
	}
	stage, err := pipeline.ONNX(m, "ner")
	if err == nil {
		c.Blocking(func() { _, err = stage.NewWorker()(ctx, []*corpora.Sentence{s}) })
	}
	values := make([]lang.Value, len(s.Spans))
	for i, span := range s.Spans {
		values[i] = record(c, field{"label", lang.String(span.Label)}, field{"text", lang.String(s.TextOf(span.From, span.To))},
			field{"from", lang.Int(span.From)}, field{"to", lang.Int(span.To)})
	}
	return lang.VectorOf(values), err
}

type field struct {
	key   string
	value lang.Value
}

// record returns a map that keeps the order of its keys.
func record(c *lang.Call, fields ...field) lang.Value {
	m := lang.NewMap(lang.TypeNamed("primemap"))
	for _, f := range fields {
		m.Set(c.Thread, lang.String(f.key), f.value)
	}
	return m.Value()
}
