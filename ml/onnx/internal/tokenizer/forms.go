package tokenizer

import (
	"cmp"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A rewrite is a character of normalized text.
type rewrite struct {
	r        rune
	class    uint8 // canonical combining class; 0 for a starter
	joins    bool  // it may compose with an earlier character
	replaces int32 // how many characters of the input it uses up
}

// unicodeForm decomposes and then perhaps composes. Package norm can do both,
// but it keeps no origins, and puts a joiner into a run of over 30 marks.
func unicodeForm(form norm.Form) normalizer {
	decomposition, composed := norm.NFD, form == norm.NFC || form == norm.NFKC
	if form == norm.NFKC || form == norm.NFKD {
		decomposition = norm.NFKD
	}
	return func(a *arena, t text) text {
		mark, done := 0, 0
		for at := 0; at < t.len(); {
			if t.bytes[at] < utf8.RuneSelf {
				at++
				continue
			}
			// ASCII is left alone, except that the last letter may take an accent.
			start := max(at-1, done)
			at += prefixLength(t.bytes[at:], func(r rune) bool { return r >= utf8.RuneSelf })
			if form.QuickSpan(t.bytes[start:at]) == at-start {
				continue
			} else if done == 0 {
				mark = a.begin(t.len())
			}
			a.add(t.slice(done, start))
			a.decompose(decomposition, t.bytes[start:at])
			if composed {
				a.compose()
			}
			a.addRewrites(t.slice(start, at))
			done = at
		}
		if done == 0 {
			return t
		}
		a.add(t.slice(done, t.len()))
		return a.since(mark)
	}
}

// decompose sets a.runes to the parts of b's characters, in canonical order.
func (a *arena) decompose(form norm.Form, b []byte) {
	a.runes = a.runes[:0]
	for len(b) > 0 {
		_, size := utf8.DecodeRune(b)
		parts := form.Properties(b).Decomposition()
		if parts == nil { // Append, which allocates for what it changes, knows Hangul too
			parts = form.Append(a.piece[:0], b[:size]...)
		}
		for replaces := int32(1); len(parts) > 0; replaces = 0 {
			r, n := utf8.DecodeRune(parts)
			properties := norm.NFC.Properties(parts)
			a.runes = append(a.runes, rewrite{r, properties.CCC(), !properties.BoundaryBefore(), replaces})
			parts = parts[n:]
		}
		b = b[size:]
	}
	for start := 0; start < len(a.runes); start++ {
		end := start
		for end < len(a.runes) && a.runes[end].class != 0 {
			end++
		}
		slices.SortStableFunc(a.runes[start:end], func(x, y rewrite) int { return cmp.Compare(x.class, y.class) })
		start = end
	}
}

// compose joins each character of a.runes to the last starter, where Unicode
// has a character for the pair and nothing between them blocks it.
func (a *arena) compose() {
	kept, starter := a.runes[:0], none
	for _, next := range a.runes {
		last := len(kept) - 1
		if next.joins && starter != none && (starter == last || kept[last].class < next.class) {
			pair := utf8.AppendRune(utf8.AppendRune(a.piece[:0], kept[starter].r), next.r)
			joined := norm.NFC.Append(pair[len(pair):], pair...)
			if r, size := utf8.DecodeRune(joined); size == len(joined) {
				kept[starter].r = r
				kept[starter].replaces += next.replaces
				continue
			}
		}
		if next.class == 0 {
			starter = len(kept)
		}
		kept = append(kept, next)
	}
	a.runes = kept
}

// addRewrites adds a.runes in place of t. Each has the origin of the first
// character that it uses up, or else that of the last one used.
func (a *arena) addRewrites(t text) {
	at := 0
	for _, w := range a.runes {
		if w.replaces > 0 {
			a.addRune(w.r, t.from[at])
		} else {
			a.addRune(w.r, t.from[max(at-1, 0)])
		}
		for range w.replaces {
			_, size := utf8.DecodeRune(t.bytes[at:])
			at += size
		}
	}
}
