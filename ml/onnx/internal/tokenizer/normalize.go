package tokenizer

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A normalizer rewrites a text that is not empty.
type normalizer func(a *arena, t text) text

func (a *arena) normalize(t text, normalizers []normalizer) text {
	for _, normalize := range normalizers {
		if t.len() > 0 {
			t = normalize(a, t)
		}
	}
	return t
}

// normalizers returns the steps of a normalizer in the file.
func (p *part) normalizers() ([]normalizer, error) {
	var step normalizer
	var err error
	switch p.Type {
	case "Sequence":
		return flatten(p.Normalizers, (*part).normalizers)
	case "BertNormalizer":
		return p.bertNormalizers(), nil
	case "NFC":
		step = unicodeForm(norm.NFC)
	case "NFD":
		step = unicodeForm(norm.NFD)
	case "NFKC":
		step = unicodeForm(norm.NFKC)
	case "NFKD":
		step = unicodeForm(norm.NFKD)
	case "Lowercase":
		step = lowercase
	case "StripAccents":
		step = dropMarks(unicode.M)
	case "Strip":
		step = strip(p.StripLeft, p.StripRight)
	case "Prepend":
		step = func(a *arena, t text) text { return a.prepend(p.Prepend, t) }
	case "Replace":
		var find pattern
		find, err = p.pattern()
		step = replace(find, p.Content)
	case "Precompiled":
		step, err = precompiled(p.Charsmap)
	default:
		err = unsupported("normalizer", p.Type)
	}
	return []normalizer{step}, err
}

func (p *part) bertNormalizers() []normalizer {
	var steps []normalizer
	if valueOr(p.CleanText, true) {
		steps = append(steps, cleanText)
	}
	if valueOr(p.ChineseChars, true) {
		steps = append(steps, spaceIdeographs)
	}
	lower := valueOr(p.Lowercase, true)
	if valueOr(p.StripAccents, lower) {
		steps = append(steps, unicodeForm(norm.NFD), dropMarks(unicode.Mn))
	}
	if lower {
		steps = append(steps, lowercase)
	}
	return steps
}

// rewriteEach replaces each character of a class with what write adds.
func (a *arena) rewriteEach(t text, class func(rune) bool, write func(r rune, from origin)) text {
	mark, done := 0, 0
	for at := 0; at < t.len(); {
		r, size := utf8.DecodeRune(t.bytes[at:])
		if class(r) {
			if done == 0 {
				mark = a.begin(t.len())
			}
			a.add(t.slice(done, at))
			write(r, t.from[at])
			done = at + size
		}
		at += size
	}
	if done == 0 {
		return t
	}
	a.add(t.slice(done, t.len()))
	return a.since(mark)
}

// cleanText drops control characters and makes all white space plain.
func cleanText(a *arena, t text) text {
	isControl := func(r rune) bool {
		return r != '\t' && r != '\n' && r != '\r' &&
			(r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Cf, unicode.Co))
	}
	isUnclean := func(r rune) bool { return (r < ' ' || r > '~') && (unicode.IsSpace(r) || isControl(r)) }
	return a.rewriteEach(t, isUnclean, func(r rune, from origin) {
		if !isControl(r) {
			a.addRune(' ', from)
		}
	})
}

// spaceIdeographs makes a word of each Chinese character.
func spaceIdeographs(a *arena, t text) text {
	return a.rewriteEach(t, isIdeograph, func(r rune, from origin) {
		a.addRune(' ', from)
		a.addRune(r, from)
		a.addRune(' ', from)
	})
}

// isIdeograph has the blocks that the models were trained with, not all of Unicode's.
func isIdeograph(r rune) bool {
	in := func(low, high rune) bool { return low <= r && r <= high }
	return r >= 0x3400 && (in(0x3400, 0x4DBF) || in(0x4E00, 0x9FFF) || in(0xF900, 0xFAFF) ||
		in(0x20000, 0x2A6DF) || in(0x2A700, 0x2B81F) || in(0x2B920, 0x2CEAF) || in(0x2F800, 0x2FA1F))
}

func lowercase(a *arena, t text) text {
	return a.rewriteEach(t, func(r rune) bool { return unicode.ToLower(r) != r }, func(r rune, from origin) {
		a.addRune(unicode.ToLower(r), from)
		if r == 'İ' { // the one letter whose lower case is two characters
			a.addRune('\u0307', from)
		}
	})
}

func dropMarks(marks *unicode.RangeTable) normalizer {
	isMark := func(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(marks, r) }
	return func(a *arena, t text) text { return a.rewriteEach(t, isMark, func(rune, origin) {}) }
}

func strip(left, right bool) normalizer {
	return func(_ *arena, t text) text {
		if left {
			t = t.slice(prefixLength(t.bytes, unicode.IsSpace), t.len())
		}
		if right {
			t = t.slice(0, t.len()-suffixLength(t.bytes, unicode.IsSpace))
		}
		return t
	}
}

// replace gives the new content the origin of the last character that it replaces.
func replace(find pattern, content string) normalizer {
	return func(a *arena, t text) text {
		a.spans = find(a.spans[:0], t.bytes)
		if len(a.spans) == 0 {
			return t
		}
		mark, done := a.begin(t.len()+len(a.spans)*len(content)), 0
		for _, match := range a.spans {
			a.add(t.slice(done, match.start))
			from := newOrigin(t.from[0].start(), 0)
			if match.end > 0 {
				from = t.from[match.end-1]
			}
			a.addString(content, from)
			done = match.end
		}
		a.add(t.slice(done, t.len()))
		return a.since(mark)
	}
}
