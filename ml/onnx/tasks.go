package onnx

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/ml/onnx/internal/tokenizer"
)

// A Label is an answer of a model, with its probability.
type Label struct {
	Name  string
	Score float32
}

func (m *Model) serving(task Task) (*textModel, error) {
	if own, err := m.Task(); err != nil {
		return nil, err
	} else if own != task {
		return nil, fmt.Errorf("%s is a model for %s, not for %s", m, own, task)
	}
	return m.text, nil
}

// Tag gives each word of each sentence the best label of its first token. A word
// of which the tokeniser leaves nothing gets the zero Label.
func (m *Model) Tag(ctx context.Context, sentences ...[]string) ([][]Label, error) {
	t, err := m.serving(Tagging)
	if err != nil {
		return nil, err
	}
	texts, tags := make([][]tokenizer.Token, len(sentences)), make([][]Label, len(sentences))
	for i, words := range sentences {
		if t.spaceWords {
			words = slices.Clone(words)
			for j := 1; j < len(words); j++ {
				words[j] = " " + words[j]
			}
		}
		texts[i], tags[i] = t.tokenizer.EncodeWords(nil, words), make([]Label, len(words))
	}
	err = t.infer(ctx, texts, func(w *window, values []float32) {
		tokens := texts[w.text]
		for i := w.from; i < w.to; i++ {
			if i == 0 || tokens[i].Word != tokens[i-1].Word {
				scores := values[(t.before+i-w.start)*t.width:][:t.width]
				best := slices.Index(scores, slices.Max(scores))
				softmax(scores)
				tags[w.text][tokens[i].Word] = Label{t.labels[best], scores[best]}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return tags, nil
}

// Classify gives each text all the labels, best first. Their scores add up to 1,
// unless the model has one label or allows several at once: then each is a
// probability of its own, or for a regression, the model's value.
func (m *Model) Classify(ctx context.Context, texts ...string) ([][]Label, error) {
	t, err := m.serving(Classification)
	if err != nil {
		return nil, err
	}
	scores, err := t.average(ctx, texts, func(values []float32) []float32 {
		switch {
		case t.config.ProblemType == "regression":
		case t.config.ProblemType == "multi_label_classification" || len(values) == 1:
			for i, x := range values {
				values[i] = float32(1 / (1 + math.Exp(float64(-x))))
			}
		default:
			softmax(values)
		}
		return values
	})
	if err != nil {
		return nil, err
	}
	ranked := make([][]Label, len(texts))
	for i := range ranked {
		for j, name := range t.labels {
			ranked[i] = append(ranked[i], Label{name, scores[i][j]})
		}
		slices.SortStableFunc(ranked[i], func(a, b Label) int { return cmp.Compare(b.Score, a.Score) })
	}
	return ranked, nil
}

// Embed gives each text a vector. It has length 1 if the folder's modules.json says so.
func (m *Model) Embed(ctx context.Context, texts ...string) ([][]float32, error) {
	t, err := m.serving(Embedding)
	if err != nil {
		return nil, err
	}
	vectors, err := t.average(ctx, texts, t.pool)
	for i := 0; t.normalise && i < len(vectors); i++ {
		var square float64
		for _, x := range vectors[i] {
			square += float64(x) * float64(x)
		}
		scale(vectors[i], float32(1/max(math.Sqrt(square), 1e-12)))
	}
	return vectors, err
}

// pool spoils the rows.
func (t *textModel) pool(rows []float32) []float32 {
	first := rows[:t.width]
	switch t.pooling {
	case "last":
		return rows[len(rows)-t.width:]
	case "mean":
		for row := range slices.Chunk(rows[t.width:], t.width) {
			for i, x := range row {
				first[i] += x
			}
		}
		scale(first, 1/float32(len(rows)/t.width))
	}
	return first
}

// average returns for each text the weighted mean of what reduce makes of its windows' outputs.
func (t *textModel) average(ctx context.Context, texts []string, reduce func([]float32) []float32) ([][]float32, error) {
	tokens, means := make([][]tokenizer.Token, len(texts)), make([][]float32, len(texts))
	for i, text := range texts {
		if t.lower {
			text = strings.ToLower(text)
		}
		tokens[i], means[i] = t.tokenizer.Encode(nil, text), make([]float32, t.width)
	}
	err := t.infer(ctx, tokens, func(w *window, values []float32) {
		mean, weight := means[w.text], w.weight()
		for i, x := range reduce(values) {
			mean[i] += weight * x
		}
	})
	if err != nil {
		return nil, err
	}
	return means, nil
}

func softmax(values []float32) {
	top, sum := slices.Max(values), float32(0)
	for i, x := range values {
		values[i] = float32(math.Exp(float64(x - top)))
		sum += values[i]
	}
	scale(values, 1/sum)
}

func scale(values []float32, by float32) {
	for i := range values {
		values[i] *= by
	}
}
