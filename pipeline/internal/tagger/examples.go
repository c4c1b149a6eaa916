package tagger

import (
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/nn"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
	"github.com/athanor-nlp/athanor/pipeline/internal/wordlist"
)

// Data is what a network learns from.
type Data struct {
	Treebank []*corpora.Sentence // for tags and trees
	Entities []*corpora.Sentence // for spans
	List     *wordlist.List
}

// An example is a sentence of at most MaxWords with all that is known of it.
type example struct {
	words        []corpora.Word
	tags, places []int
}

// learnLabels returns the labels of the spans.
func learnLabels(sentences []*corpora.Sentence) []string {
	var labels feature.Tally[string]
	for _, s := range sentences {
		for _, span := range s.Spans {
			labels.Add(span.Label)
		}
	}
	return labels.AtLeast(1)
}

// examplesOf makes one example of a sentence that is in both the treebank and
// the entities, as many are when one corpus has been annotated twice.
func examplesOf(data Data, d *design) []example {
	formsOf := func(s *corpora.Sentence) (h feature.Hash) {
		for _, w := range s.Words {
			h = h.WithString(w.Form)
		}
		return h
	}
	unknown := func(n int) []int { return slices.Repeat([]int{nn.Unknown}, n) }

	var whole []example
	tagIDs, withoutSpans := feature.IDs(d.tags), map[feature.Hash][]int{}
	for i, s := range data.Treebank {
		e := example{s.Words, unknown(len(s.Words)), unknown(len(s.Words))}
		for j := range s.Words {
			if id, ok := tagIDs[tagOf(&s.Words[j])]; ok {
				e.tags[j] = id
			}
		}
		whole, withoutSpans[formsOf(s)] = append(whole, e), append(withoutSpans[formsOf(s)], i)
	}
	labelIDs := feature.IDs(d.labels)
	for _, s := range data.Entities {
		places, forms := placesOf(s.Spans, len(s.Words), labelIDs), formsOf(s)
		if twins := withoutSpans[forms]; len(twins) > 0 {
			whole[twins[0]].places, withoutSpans[forms] = places, twins[1:]
			continue
		}
		words := make([]corpora.Word, len(s.Words))
		for i, w := range s.Words {
			words[i] = corpora.Word{Form: w.Form, Head: corpora.NoHead}
		}
		whole = append(whole, example{words, unknown(len(words)), places})
	}

	var pieces []example
	for _, e := range whole {
		for from := 0; from < len(e.words); from += MaxWords {
			pieces = append(pieces, e.piece(from, min(from+MaxWords, len(e.words))))
		}
	}
	return pieces
}

// piece forgets the arcs that leave it.
func (e example) piece(from, to int) example {
	if to-from == len(e.words) {
		return e
	}
	words := slices.Clone(e.words[from:to])
	for i := range words {
		if w := &words[i]; from < w.Head && w.Head <= to {
			w.Head -= from
		} else if w.Head > 0 {
			w.Head = corpora.NoHead
		}
	}
	return example{words, e.tags[from:to], e.places[from:to]}
}
