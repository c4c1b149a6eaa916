package tagger

import (
	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/nn"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
	"github.com/athanor-nlp/athanor/pipeline/internal/wordlist"
)

// A vocabulary numbers the spellings, and the pieces of spellings, that have a vector.
type vocabulary struct {
	spellings, pieces *feature.Index
	list              *wordlist.List
}

// A speller takes forms apart.
type speller struct {
	chars  []feature.Char
	pieces []feature.Hash
}

// spell returns the spelling of a form and its pieces. Those from letters on are
// made of its letters: endings, beginnings and inner trigrams. Those before are
// its outline and its classes.
func (s *speller) spell(form string, list *wordlist.List) (spelling feature.Hash, pieces []feature.Hash, letters int) {
	const longestEnding, longestBeginning, mostTrigrams = 5, 4, 10
	s.chars = feature.AppendChars(s.chars[:0], form)
	chars, n := s.chars, len(s.chars)
	spelling, outline := feature.Spelling(chars), feature.Outline(chars)
	entry := list.Find(spelling)
	pieces = append(s.pieces[:0], feature.Of(1, outline), feature.Of(7, feature.If(len(entry.Readings) > 0), outline))
	for i, r := range entry.Readings {
		if class := list.Class(r); i == 0 || class != list.Class(entry.Readings[i-1]) {
			pieces = append(pieces, class)
			if chars[0].Class == feature.Upper {
				pieces = append(pieces, class.With(1))
			}
		}
	}
	if n > 0 && !chars[0].Class.Wordy() {
		// Rare dashes, quotes and currencies learn from common ones.
		pieces = append(pieces, feature.Of(8, feature.Hash(chars[0].Class)))
	}

	letters = len(pieces)
	ending, beginning := feature.Hash(2), feature.Hash(3)
	for i := range min(n, longestEnding) {
		ending = ending.With(feature.Hash(chars[n-1-i].Key))
		pieces = append(pieces, ending)
	}
	for i := range min(n-1, longestBeginning) {
		beginning = beginning.With(feature.Hash(chars[i].Key))
		pieces = append(pieces, beginning)
	}
	for i := 1; i+3 < n && i <= mostTrigrams; i++ {
		pieces = append(pieces, feature.Of(4, feature.Spelling(chars[i:i+3])))
	}
	s.pieces = pieces
	return spelling, pieces, letters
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

// addSentence adds words as they are.
func (in *input) addSentence(v *vocabulary, words []corpora.Word) {
	in.lengths = append(in.lengths, len(words))
	for i := range words {
		spelling, pieces, _ := in.speller.spell(words[i].Form, v.list)
		in.addWord(v, spelling, pieces)
	}
}

// hidden is a spelling that no word has.
const hidden feature.Hash = 1

func (in *input) addWord(v *vocabulary, spelling feature.Hash, pieces []feature.Hash) {
	if id, ok := v.spellings.Find(spelling); ok {
		in.spellings.Add(id)
	}
	for _, piece := range pieces {
		if id, ok := v.pieces.Find(piece); ok {
			in.pieces.Add(id)
		}
	}
	in.spellings.Close()
	in.pieces.Close()
}

// learnVocabulary keeps the spellings that occur twice and the pieces that several
// forms share, or that are all there is to a common form. A rarer piece would
// name a word, and let the network learn it by heart although its spelling is hidden.
func learnVocabulary(examples []example, list *wordlist.List) (vocabulary, *feature.Tally[feature.Hash]) {
	var spellings, pieces feature.Tally[feature.Hash]
	var forms feature.Tally[string]
	var s speller
	words := 0
	for _, e := range examples {
		words += len(e.words)
		for _, w := range e.words {
			spelling, parts, _ := s.spell(w.Form, list)
			spellings.Add(spelling)
			if forms.Add(w.Form); forms.Count(w.Form) == 1 || len(s.chars) == 1 {
				for _, piece := range parts {
					pieces.Add(piece)
				}
			}
		}
	}
	several := min(2+words/20_000, 12)
	return vocabulary{feature.NewIndex(spellings.AtLeast(2)), feature.NewIndex(pieces.AtLeast(several)), list}, &spellings
}
