package word2vec

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// Classes sorts the words into at most k classes, by ten rounds of k-means on
// cosines. It returns the class of each of [Model.Words], from 0.
func (m *Model) Classes(ctx context.Context, k int) ([]int, error) {
	const rounds = 10
	if k < 1 {
		return nil, fmt.Errorf("the number of classes must be at least 1, not %d", k)
	}
	k = min(k, len(m.words))
	classes, all := make([]int, len(m.words)), make([]int32, k)
	for i := range classes {
		classes[i], all[i%k] = i%k, int32(i%k)
	}
	centres := kernel.NewTable(k, m.size)
	for range rounds {
		centres.Clear()
		for i, class := range classes {
			kernel.AddScaled(centres.Row(class), m.vectors.Row(i), 1)
		}
		for class := range k {
			normalize(centres.Row(class))
		}
		eachStretch(parallel.Workers(0), len(classes), func(from, to int) {
			dots := make([]float32, k)
			for i := from; i < to && ctx.Err() == nil; i++ {
				centres.Dots(dots, m.vectors.Row(i), all)
				classes[i] = slices.Index(dots, slices.Max(dots))
			}
		})
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return classes, nil
}

// WriteClasses writes [Model.Classes] as the original tool does: a word and its
// class on each line. It makes many small writes.
func (m *Model) WriteClasses(ctx context.Context, w io.Writer, k int) error {
	classes, err := m.Classes(ctx, k)
	for i := 0; i < len(classes) && err == nil; i++ {
		_, err = fmt.Fprintln(w, m.words[i], classes[i])
	}
	return err
}
