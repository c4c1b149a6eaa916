package transducer

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/transducer/internal/automaton"
)

// maxMatchTokens keeps a cyclic automaton from making a scan quadratic.
const maxMatchTokens = 64

// A Token is the bytes from Start up to End of a text.
type Token struct {
	Start, End int
}

// A Match is one or more tokens of a text, with their readings.
type Match struct {
	Token
	Readings []Reading // none for a token that no entry covers
}

// Scan divides text into the longest entries that it can, from left to right.
// An entry begins and ends at the edge of a token, spans at most 64 of them,
// and its spaces match any run of white space.
//
// A token is a run of letters and digits, or any other character that is not
// white space. In scripts written without spaces each letter is a token.
func (l *Lexicon) Scan(text string) ([]Match, error) {
	return l.ScanTokens(text, l.tokenize(text))
}

// ScanTokens is [Lexicon.Scan] with the caller's tokens, which must be in order.
func (l *Lexicon) ScanTokens(text string, tokens []Token) (matches []Match, err error) {
	end := 0
	for _, t := range tokens {
		if t.Start < end || t.End < t.Start || t.End > len(text) {
			return nil, fmt.Errorf("the token at bytes %d to %d is out of order or outside the text", t.Start, t.End)
		}
		end = t.End
	}
	defer l.guard(&err, trapFaults())
	matches = make([]Match, 0, len(tokens))
	for len(tokens) > 0 {
		n, readings, err := l.longest(text, tokens[:min(len(tokens), maxMatchTokens)])
		if err != nil {
			return nil, err
		}
		matches = append(matches, Match{Token{tokens[0].Start, tokens[n-1].End}, readings})
		tokens = tokens[n:]
	}
	return matches, nil
}

// longest returns how many tokens the longest entry covers, or 1 if none does.
func (l *Lexicon) longest(text string, tokens []Token) (n int, readings []Reading, err error) {
	var buffer [2]string
	// phrases returns the first n tokens as they stand, and with plain spaces.
	phrases := func(n int) []string {
		phrase := text[tokens[0].Start:tokens[n-1].End]
		if len(phrase) > maxFormSize {
			return nil
		}
		buffer[0], buffer[1] = phrase, phrase
		if hasOddSpace(phrase) {
			buffer[1] = strings.Join(strings.Fields(phrase), " ")
		}
		return slices.Compact(buffer[:])
	}
	for n = 1; n < len(tokens); n++ {
		goesOn := slices.ContainsFunc(phrases(n+1), func(phrase string) (ok bool) {
			if err == nil {
				ok, err = l.hasPrefix(phrase)
			}
			return ok
		})
		if !goesOn {
			break
		}
	}
	for ; n > 0 && err == nil; n-- {
		for _, phrase := range phrases(n) {
			if readings, err = l.lookup(nil, phrase); err != nil || len(readings) > 0 {
				return n, readings, err
			}
		}
	}
	return 1, nil, err
}

func hasOddSpace(phrase string) bool {
	previous := rune(0)
	for _, r := range phrase {
		if unicode.IsSpace(r) && (r != ' ' || previous == ' ') {
			return true
		}
		previous = r
	}
	return false
}

// hasPrefix reports whether some form begins with text.
func (l *Lexicon) hasPrefix(text string) (bool, error) {
	text = l.decode(text)
	key := formKey(text, l.foldCase)
	for _, list := range l.lists {
		if list.HasPrefix(key) {
			return true, nil
		}
	}
	for _, net := range l.nets {
		for spelling := range spellings(net, automaton.Form, text) {
			if ok, err := net.HasPrefix(spelling, l.foldCase); err != nil {
				return false, fmt.Errorf("%.40q: %w", text, err)
			} else if ok {
				return true, nil
			}
		}
	}
	return false, nil
}

var unspacedScripts = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar,
}

func (l *Lexicon) tokenize(text string) []Token {
	next := utf8.DecodeRuneInString
	if !utf8.ValidString(text) {
		table, _ := latinTable(l.latin)
		next = func(s string) (rune, int) { return table.DecodeByte(s[0]), 1 }
	}
	var tokens []Token
	inToken, inWord := false, false
	for at := 0; at < len(text); {
		r, size := next(text[at:])
		const firstUnspaced = 0xe00
		wordy := (unicode.IsLetter(r) || unicode.IsDigit(r)) && (r < firstUnspaced || !unicode.In(r, unspacedScripts...))
		switch {
		case unicode.IsSpace(r):
			inToken, inWord = false, false
		case inWord && wordy, inToken && r >= utf8.RuneSelf && unicode.In(r, unicode.Mark, unicode.Join_Control):
			tokens[len(tokens)-1].End += size
		default:
			tokens = append(tokens, Token{at, at + size})
			inToken, inWord = true, wordy
		}
		at += size
	}
	return tokens
}
