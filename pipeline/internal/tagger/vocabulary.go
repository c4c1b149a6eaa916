package tagger

import (
	"github.com/athanor-nlp/athanor/internal/nn"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// A vocabulary numbers the spellings, and the pieces of spellings, that have a vector.
type vocabulary struct {
	spellings, pieces *feature.Index
	classes           wordClasses
}

// A speller takes forms apart.
type speller struct {
	chars  []feature.Char
	pieces []feature.Hash
}

// spell returns the spelling of a form and its pieces: the outline first, then
// endings, beginnings, inner trigrams and classes.
func (s *speller) spell(form string, classes *wordClasses) (feature.Hash, []feature.Hash) {
	const longestEnding, longestBeginning, mostTrigrams = 5, 4, 10
	s.chars = feature.AppendChars(s.chars[:0], form)
	chars, n := s.chars, len(s.chars)
	s.pieces = append(s.pieces[:0], feature.Of(1, feature.Outline(chars)))
	ending, beginning := feature.Hash(2), feature.Hash(3)
	for i := range min(n, longestEnding) {
		ending = ending.With(feature.Hash(chars[n-1-i].Key))
		s.pieces = append(s.pieces, ending)
	}
	for i := range min(n-1, longestBeginning) {
		beginning = beginning.With(feature.Hash(chars[i].Key))
		s.pieces = append(s.pieces, beginning)
	}
	for i := 1; i+3 < n && i <= mostTrigrams; i++ {
		s.pieces = append(s.pieces, feature.Of(4, feature.Spelling(chars[i:i+3])))
	}
	spelling := feature.Spelling(chars)
	s.pieces = classes.appendPieces(s.pieces, spelling)
	return spelling, s.pieces
}

// An input is what the network reads: two bags of IDs for each word.
type input struct {
	spellings, pieces nn.Bags
	lengths           []int
	speller           speller
}

func (in *input) reset() {
	in.spellings.Reset()
	in.pieces.Reset()
	in.lengths = in.lengths[:0]
}

// addWord adds a word, without the IDs that hide, unless it is nil, asks to leave out.
func (in *input) addWord(v *vocabulary, form string, hide *wordDropout) {
	spelling, pieces := in.speller.spell(form, &v.classes)
	if id, ok := v.spellings.Find(spelling); ok && !hide.spelling(spelling) {
		in.spellings.Add(id)
	}
	for _, piece := range pieces {
		if id, ok := v.pieces.Find(piece); ok && !hide.piece() {
			in.pieces.Add(id)
		}
	}
	in.spellings.Close()
	in.pieces.Close()
}

// learnVocabulary keeps the spellings that occur twice and the pieces that two
// forms share, or that are all there is to a common form.
func learnVocabulary(examples []example, classes wordClasses) (vocabulary, *feature.Tally[feature.Hash]) {
	var spellings, pieces feature.Tally[feature.Hash]
	var forms feature.Tally[string]
	var s speller
	for _, e := range examples {
		for _, w := range e.words {
			spelling, parts := s.spell(w.Form, &classes)
			spellings.Add(spelling)
			if forms.Add(w.Form); forms.Count(w.Form) == 1 || len(s.chars) == 1 {
				for _, piece := range parts {
					pieces.Add(piece)
				}
			}
		}
	}
	return vocabulary{feature.NewIndex(spellings.AtLeast(2)), feature.NewIndex(pieces.AtLeast(2)), classes}, &spellings
}
