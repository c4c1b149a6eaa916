package text

import (
	"slices"
	"strings"
)

// Split cuts s at each sep, or into units if sep is empty. Empty fields are
// dropped unless keepEmpty is set; an empty s has no field either way.
func (u Unit) Split(s, sep string, keepEmpty bool) []string {
	if sep == "" || s == "" {
		return u.Ngrams(s, 1)
	}
	fields := strings.Split(s, sep)
	if keepEmpty {
		return fields
	}
	return slices.DeleteFunc(fields, func(f string) bool { return f == "" })
}

// Positions returns where sub occurs in s, counted in units, without overlaps.
func (u Unit) Positions(s, sub string) []int {
	if sub == "" {
		return nil
	}
	var found []int
	for pos, step := 0, u.Len(sub); ; pos += step {
		before, after, ok := strings.Cut(s, sub)
		if !ok {
			return found
		}
		pos += u.Len(before)
		found = append(found, pos)
		s = after
	}
}

// Extract returns each stretch of s between an opener and the nearest closer
// after it. Empty markers match nowhere.
func Extract(s, opener string, closers []string) []string {
	closers = slices.DeleteFunc(slices.Clone(closers), func(c string) bool { return c == "" })
	// A closer is searched for again only once it has been passed, so that a
	// rare one does not cost a scan of the text for each stretch.
	next := slices.Repeat([]int{-1}, len(closers))
	var found []string
	for at := 0; opener != ""; {
		start := indexFrom(s, opener, at) + len(opener)
		if start > len(s) {
			break
		}
		end := len(s)
		for i, closer := range closers {
			if next[i] < start {
				next[i] = indexFrom(s, closer, start)
			}
			end = min(end, next[i])
		}
		if end == len(s) {
			break
		}
		found = append(found, s[start:end])
		at = end + 1
	}
	return found
}

// indexFrom returns the offset of the first sub at or after from, else len(s).
func indexFrom(s, sub string, from int) int {
	if i := strings.Index(s[from:], sub); i >= 0 {
		return from + i
	}
	return len(s)
}

// Format returns the pieces that, joined, are form with %1, %2… replaced by the
// values. A slot takes as many digits as still name a value, and the values
// themselves are not searched for slots.
func Format(form string, values []string) []string {
	var pieces []string
	done := 0
	for at := 0; at < len(form); at++ {
		if form[at] != '%' {
			continue
		}
		n, end := 0, at+1
		for ; end < len(form) && isDigit(form[end]); end++ {
			longer := n*10 + int(form[end]-'0')
			if longer == 0 || longer > len(values) {
				break
			}
			n = longer
		}
		if n > 0 {
			pieces = append(pieces, form[done:at], values[n-1])
			done = end
		}
	}
	return append(pieces, form[done:])
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
