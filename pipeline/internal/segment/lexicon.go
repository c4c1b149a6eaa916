package segment

import (
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// A lexicon knows the tokens that training met more than once. Leaving out the
// others lets training see what an unknown token looks like.
type lexicon struct {
	spellings *feature.Index
	kinds     []byte
	// The beginnings of long tokens. One of them before a full stop is likely
	// to be an abbreviation, even if training never met it.
	beginnings *feature.Index
}

// A wordKind is a token's commonest part of speech and whether it is mostly
// written in lower case. Zero is an unknown token.
type wordKind byte

const mostlyLower wordKind = 0x40

// everSplit is stored beside a wordKind if the token has stood for several words.
const everSplit = 0x80

// find also reports whether the token is known to be one word.
func (l lexicon) find(spelling feature.Hash) (kind wordKind, whole bool) {
	if id, ok := l.spellings.Find(spelling); ok {
		return wordKind(l.kinds[id] &^ everSplit), l.kinds[id]&everSplit == 0
	}
	return 0, false
}

func (l lexicon) kind(spelling feature.Hash) wordKind {
	kind, _ := l.find(spelling)
	return kind
}

// brief drops the part of speech.
func (k wordKind) brief() feature.Hash { return feature.If(k != 0) + feature.If(k&mostlyLower != 0) }

func (l lexicon) write(w *wire.Writer) {
	l.spellings.Write(w)
	w.Bytes(l.kinds)
	l.beginnings.Write(w)
}

func readLexicon(r *wire.Reader) lexicon {
	l := lexicon{feature.ReadIndex(r), r.Bytes(), feature.ReadIndex(r)}
	r.Require(l.spellings.Len() == len(l.kinds))
	return l
}

func learnLexicon(passages []passage) lexicon {
	const longestAbbreviation = 5
	type use struct {
		spelling feature.Hash
		tag      string
	}
	var spellings, beginnings feature.Tally[feature.Hash]
	var tags feature.Tally[string]
	var uses feature.Tally[use]
	lowerLead, split := map[feature.Hash]int{}, map[feature.Hash]bool{}
	var chars []feature.Char
	for _, p := range passages {
		for i, t := range p.tokens {
			chars = feature.AppendChars(chars[:0], p.text[t.start:t.end])
			spelling := feature.Spelling(chars)
			spellings.Add(spelling)
			for n := 1; n <= min(longestAbbreviation, len(chars)-2); n++ {
				beginnings.Add(feature.Spelling(chars[:n]))
			}
			split[spelling] = split[spelling] || len(t.words) > 1
			tags.Add(t.tag)
			uses.Add(use{spelling, t.tag})
			if chars[0].Class == feature.Lower {
				lowerLead[spelling]++
			} else if i > 0 && !p.tokens[i-1].endsSentence {
				lowerLead[spelling]--
			}
		}
	}
	l := lexicon{spellings: feature.NewIndex(spellings.AtLeast(2)), beginnings: feature.NewIndex(beginnings.AtLeast(4))}
	l.kinds = make([]byte, l.spellings.Len())
	tagIDs := feature.IDs(tags.AtLeast(1))
	for _, u := range uses.AtLeast(1) {
		if id, ok := l.spellings.Find(u.spelling); ok && l.kinds[id] == 0 {
			kind := wordKind(min(1+tagIDs[u.tag], int(mostlyLower)-1))
			if lowerLead[u.spelling] >= 0 {
				kind |= mostlyLower
			}
			l.kinds[id] = byte(kind) | everSplit*byte(feature.If(split[u.spelling]))
		}
	}
	return l
}
