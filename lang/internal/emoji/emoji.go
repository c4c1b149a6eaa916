// Package emoji recognises emoji and gives their English names.
package emoji

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	shortcodes "github.com/kyokomi/emoji/v2"
)

// selector asks for the coloured form of the character before it. Writers add
// or omit it freely, so the table is keyed without it.
const selector = "\ufe0f"

// longest bounds the bytes of an emoji sequence, selectors included.
const longest = 40

var table = sync.OnceValue(func() map[string]string {
	aliases := map[string][]string{}
	for code, e := range shortcodes.CodeMap() {
		key := strings.ReplaceAll(strings.TrimSpace(e), selector, "")
		aliases[key] = append(aliases[key], strings.Trim(code, ":"))
	}
	names := make(map[string]string, len(aliases))
	for key, codes := range aliases {
		names[key] = strings.ReplaceAll(slices.MinFunc(codes, moreDescriptive), "_", " ")
	}
	return names
})

// moreDescriptive puts first the short code that is most likely Unicode's own
// name: "flag_Japan" before "flag_jp", "dog" before "dog2",
// "face_with_tears_of_joy" before "joy", and "fire" before "flame".
func moreDescriptive(a, b string) int {
	digits := func(s string) int { return len(s) - len(strings.TrimRightFunc(s, unicode.IsDigit)) }
	capitals := func(s string) int { return min(strings.IndexFunc(s, unicode.IsUpper), 0) }
	return cmp.Or(
		cmp.Compare(capitals(b), capitals(a)),
		cmp.Compare(digits(a), digits(b)),
		cmp.Compare(strings.Count(b, "_"), strings.Count(a, "_")),
		cmp.Compare(len(a), len(b)),
		cmp.Compare(a, b))
}

// Name returns the name of one emoji, or "" if e is none.
func Name(e string) string { return table()[strings.ReplaceAll(e, selector, "")] }

// Prefix returns the length in bytes of the emoji that starts s, or 0.
func Prefix(s string) int {
	n, _ := first(s)
	return n
}

// first returns the longest emoji that starts s. A skin tone or a joined emoji
// that the table lacks in this combination still belongs to it.
func first(s string) (n int, name string) {
	n, name = listed(s)
	if n == 0 {
		return 0, ""
	}
	const joiner = "\u200d"
	for {
		if r, w := utf8.DecodeRuneInString(s[n:]); '\U0001f3fb' <= r && r <= '\U0001f3ff' {
			n += w
			continue
		}
		rest, joined := strings.CutPrefix(s[n:], joiner)
		if !joined {
			return n, name
		}
		more, _ := listed(rest)
		if more == 0 {
			return n, name
		}
		n += len(joiner) + more
	}
}

func listed(s string) (n int, name string) {
	// Most text is turned away here, so that the table is seldom built.
	r, w := utf8.DecodeRuneInString(s)
	marked := strings.HasPrefix(s[w:], selector) || strings.HasPrefix(s[w:], "\u20e3")
	if !marked && (r < utf8.RuneSelf || !unicode.IsSymbol(r) && r < 0x1f000 && !strings.ContainsRune("‼⁉ℹ〰〽", r)) {
		return 0, ""
	}
	for end := w; end <= longest; end += w {
		if found := Name(s[:end]); found != "" {
			n, name = end, found
		}
		if r, w = utf8.DecodeRuneInString(s[end:]); r < utf8.RuneSelf || w == 0 {
			break
		}
	}
	return n, name
}

// Names returns the name of each emoji in s, and whether s is made of emoji alone.
func Names(s string) (names []string, only bool) {
	only = s != ""
	for s != "" {
		n, name := first(s)
		if n == 0 {
			_, n = utf8.DecodeRuneInString(s)
			only = false
		} else {
			names = append(names, name)
		}
		s = s[n:]
	}
	return names, only
}

// Single returns the name of every emoji that is one code point.
func Single() map[rune]string {
	single := map[rune]string{}
	for e, name := range table() {
		if r, w := utf8.DecodeRuneInString(e); w == len(e) && r >= utf8.RuneSelf {
			single[r] = name
		}
	}
	return single
}
