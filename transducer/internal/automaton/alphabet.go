package automaton

import (
	"slices"
	"unicode"
	"unicode/utf8"
)

// An alphabet divides text into symbols, always taking the longest. The zero
// symbol, unknown, stands for a character that it lacks.
type alphabet struct {
	ids     map[string]symbol
	lengths [256][]int // of the symbols that begin with each byte, longest first
	ascii   [utf8.RuneSelf]symbol
	// Foma reads a character and the combining marks after it as one symbol.
	joinsMarks bool
}

func (n *Net) newAlphabet(side Side, sides []byte) alphabet {
	a := alphabet{ids: map[string]symbol{}, joinsMarks: n.dialect == Foma}
	for id := n.firstLetter; int(id) < len(n.names); id++ {
		name := n.names[id]
		// Only foma looks for the other side's long symbols too.
		if name == "" || n.dialect != Foma && sides[id]&(1<<side) == 0 && utf8.RuneCountInString(name) > 1 {
			continue
		}
		a.ids[name] = id
		if len(name) == 1 && name[0] < utf8.RuneSelf {
			a.ascii[name[0]] = id
		} else if lengths := &a.lengths[name[0]]; !slices.Contains(*lengths, len(name)) {
			*lengths = append(*lengths, len(name))
		}
	}
	for _, lengths := range a.lengths {
		slices.Sort(lengths)
		slices.Reverse(lengths)
	}
	return a
}

// A token is one symbol of a query.
type token struct {
	text      string
	symbol    symbol
	otherCase symbol // unknown unless case is ignored
}

func (a *alphabet) longest(text string) (symbol, int) {
	for _, n := range a.lengths[text[0]] {
		if n <= len(text) {
			if id, ok := a.ids[text[:n]]; ok {
				return id, n
			}
		}
	}
	if text[0] < utf8.RuneSelf {
		return a.ascii[text[0]], 1
	}
	_, size := utf8.DecodeRuneInString(text)
	return unknown, size
}

// divide appends the tokens of text. If recase is not nil, a letter also
// matches what recase makes of it.
func (a *alphabet) divide(tokens []token, text string, recase func(rune) rune) []token {
	for text != "" {
		id, size := a.longest(text)
		for a.joinsMarks && size < len(text) && text[size] >= utf8.RuneSelf {
			r, n := utf8.DecodeRuneInString(text[size:])
			// Foma joins even a mark that its alphabet has, and then never finds it.
			if next, _ := a.longest(text[size:]); next != unknown || !unicode.Is(combiningDiacritics, r) {
				break
			}
			id, size = unknown, size+n
		}
		t := token{text: text[:size], symbol: id}
		if r, n := utf8.DecodeRuneInString(t.text); recase != nil && recase(r) != r {
			t.otherCase = a.ids[string(recase(r))+t.text[n:]]
		}
		tokens = append(tokens, t)
		text = text[size:]
	}
	return tokens
}

// Strangers counts the symbols of text that the alphabet has in neither case.
func (n *Net) Strangers(text string, side Side) (count int) {
	for _, t := range n.alphabets[side].divide(nil, text[:min(len(text), maxQuery)], otherCase) {
		if t.symbol == unknown && t.otherCase == unknown {
			count++
		}
	}
	return count
}

var combiningDiacritics = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x0300, Hi: 0x036f, Stride: 1},
	{Lo: 0x1ab0, Hi: 0x1abe, Stride: 1},
	{Lo: 0x1dc0, Hi: 0x1dff, Stride: 1},
	{Lo: 0x20d0, Hi: 0x20f0, Stride: 1},
	{Lo: 0xfe20, Hi: 0xfe2d, Stride: 1},
}}

func otherCase(r rune) rune {
	if unicode.IsLower(r) {
		return unicode.ToUpper(r)
	}
	return unicode.ToLower(r)
}
