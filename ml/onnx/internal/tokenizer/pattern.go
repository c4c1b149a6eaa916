package tokenizer

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

type span struct{ start, end int }

// A pattern appends its matches in b, which do not overlap, in order.
type pattern func(dst []span, b []byte) []span

func (p *part) pattern() (pattern, error) {
	switch {
	case p.Pattern.String != "":
		return literal(p.Pattern.String), nil
	case p.Pattern.Regex != "":
		find, err := expression(p.Pattern.Regex)
		if err != nil {
			return nil, fmt.Errorf("the pattern `%s` of %s is not supported: %w", p.Pattern.Regex, p.Type, err)
		}
		return find, nil
	}
	return nil, fmt.Errorf("%s has no pattern", p.Type)
}

func literal(s string) pattern {
	wanted := []byte(s)
	return func(dst []span, b []byte) []span {
		for at := 0; ; {
			i := bytes.Index(b[at:], wanted)
			if i < 0 {
				return dst
			}
			at += i + len(wanted)
			dst = append(dst, span{at - len(wanted), at})
		}
	}
}

// anyOf matches each single character of a class.
func anyOf(class func(rune) bool) pattern {
	return func(dst []span, b []byte) []span {
		for at := 0; at < len(b); {
			r, size := utf8.DecodeRune(b[at:])
			if class(r) {
				dst = append(dst, span{at, at + size})
			}
			at += size
		}
		return dst
	}
}

// spaceRule ends the patterns of GPT-2 and its heirs. It leaves the last space
// of a run to the word that follows, and is the only look-ahead that we read.
const spaceRule = `|\s+(?!\S)|\s+`

// spaceRuleLength returns what spaceRule matches at the start of b.
func spaceRuleLength(b []byte) int {
	run := prefixLength(b, unicode.IsSpace)
	if _, last := utf8.DecodeLastRune(b[:run]); run < len(b) && run > last {
		return run - last
	}
	return run
}

// expression compiles an Oniguruma expression for package regexp, which never backtracks.
func expression(source string) (pattern, error) {
	source, hasSpaceRule := strings.CutSuffix(source, spaceRule)
	translated, err := translate(source, !hasSpaceRule)
	if err != nil {
		return nil, err
	}
	if hasSpaceRule {
		translated += "|([" + spaceClass + "])"
	}
	re, err := regexp.Compile("(?m)" + translated)
	if err != nil {
		return nil, err
	}
	if !hasSpaceRule {
		return func(dst []span, b []byte) []span {
			for _, match := range re.FindAllIndex(b, -1) {
				dst = append(dst, span{match[0], match[1]})
			}
			return dst
		}, nil
	}
	if re.MatchString("") {
		return nil, errors.New("it both looks ahead and matches the empty text")
	}
	return func(dst []span, b []byte) []span {
		for at := 0; ; {
			match := re.FindSubmatchIndex(b[at:])
			if match == nil {
				return dst
			}
			start, end := at+match[0], at+match[1]
			if match[len(match)-1] >= 0 {
				end = start + spaceRuleLength(b[start:])
			}
			dst, at = append(dst, span{start, end}), end
		}
	}, nil
}

// What \s and \w mean to Oniguruma. To package regexp they mean only ASCII.
const (
	spaceClass = `\t-\r\x{85}\p{Z}`
	wordClass  = `\p{L}\p{M}\p{Nd}\p{Nl}\p{Pc}`
)

// translate rewrites what the two syntaxes read differently, or refuses it.
// What package regexp does not know at all, it will refuse itself.
func translate(source string, allowAnchors bool) (string, error) {
	classes := map[string]string{`\s`: spaceClass, `\w`: wordClass, `\d`: `\p{Nd}`}
	var out strings.Builder
	inClass := false
	for rest := source; rest != ""; {
		item := rest[:1]
		for _, long := range []string{"[^", "&&", "(?m", "(?=", "(?!", "(?<=", "(?<!"} {
			if strings.HasPrefix(rest, long) && inClass == (long == "&&") {
				item = long
			}
		}
		if item == `\` && len(rest) > 1 {
			item = rest[:2]
		}
		rest = rest[len(item):]
		class, negated := classes[strings.ToLower(item)], item != strings.ToLower(item)
		if class == wordClass && !inClass {
			class += "¹²³¼½¾" // outside brackets, Oniguruma has a table of its own for Latin-1
		}
		switch {
		case class != "" && !inClass && negated:
			item = "[^" + class + "]"
		case class != "" && !inClass:
			item = "[" + class + "]"
		case class != "" && !negated:
			item = class
		case class != "", inClass && item == "[", item == "&&":
			return "", fmt.Errorf("it has %s inside brackets", item)
		case item == `\b`, item == `\B`, strings.HasPrefix(item, "(?"),
			!allowAnchors && !inClass && (item == "^" || item == "$" || item == `\A`):
			return "", fmt.Errorf("it has %s", item)
		case item == `\u` && len(rest) >= 4:
			item, rest = `\x{`+rest[:4]+"}", rest[4:]
		case item == "[", item == "[^":
			inClass = true
		case item == "]":
			inClass = false
		}
		out.WriteString(item)
	}
	return out.String(), nil
}
