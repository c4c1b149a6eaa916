package transducer

import (
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/transducer/internal/automaton"
	"github.com/athanor-nlp/athanor/transducer/internal/distance"
)

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func compose(s string) string {
	if isASCII(s) {
		return s
	}
	return norm.NFC.String(s)
}

// formKey is the spelling under which a word list files a form.
func formKey(form string, foldCase bool) string {
	if foldCase {
		return strings.Map(distance.Fold, compose(form))
	}
	return compose(form)
}

// spellings yields text, and then its composed and decomposed spellings if the
// net's alphabet suits them. An automaton's symbols cannot be normalised, so its
// queries are.
func spellings(net *automaton.Net, side automaton.Side, text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		if !yield(text) || isASCII(text) {
			return
		}
		for _, form := range [...]norm.Form{norm.NFC, norm.NFD} {
			other := form.String(text)
			if other != text && net.Strangers(other, side) < max(1, net.Strangers(text, side)) && !yield(other) {
				return
			}
		}
	}
}

// spellingFor returns word composed or decomposed, whichever the net has more
// of the symbols for.
func spellingFor(net *automaton.Net, word string) string {
	composed, decomposed := compose(word), norm.NFD.String(word)
	if composed != decomposed && net.Strangers(decomposed, automaton.Form) < net.Strangers(composed, automaton.Form) {
		return decomposed
	}
	return composed
}

// latinTable returns ISO 8859-n, or 8859-1 for 0.
func latinTable(n int) (*charmap.Charmap, error) {
	tables := [...]*charmap.Charmap{
		charmap.ISO8859_1, charmap.ISO8859_1, charmap.ISO8859_2, charmap.ISO8859_3, charmap.ISO8859_4,
		charmap.ISO8859_5, charmap.ISO8859_6, charmap.ISO8859_7, charmap.ISO8859_8, charmap.ISO8859_9,
		charmap.ISO8859_10, charmap.Windows874, // which extends 8859-11
		13: charmap.ISO8859_13, charmap.ISO8859_14, charmap.ISO8859_15, charmap.ISO8859_16,
	}
	if n < 0 || n >= len(tables) || tables[n] == nil {
		return nil, fmt.Errorf("there is no ISO 8859-%d; the Latin encodings are 1 to 11 and 13 to 16", n)
	}
	return tables[n], nil
}

// fromLatin reads text as ISO 8859-n unless it is UTF-8. The caller has checked n.
func fromLatin(text string, n int) string {
	if utf8.ValidString(text) {
		return text
	}
	table, _ := latinTable(n)
	var decoded strings.Builder
	for i := range len(text) {
		decoded.WriteRune(table.DecodeByte(text[i]))
	}
	return decoded.String()
}

func (l *Lexicon) decode(text string) string { return fromLatin(text, l.latin) }
