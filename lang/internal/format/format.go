// Package format lays scripts out in one way.
//
// Only the white space between tokens changes. The tree tells what each token
// is for, which settles the spaces around it; statements and brackets settle
// the lines. Syntax that this package knows nothing of keeps its spacing.
//
// Spacing has a meaning in places, as in <f a -1>, so the result is parsed
// again. A statement that would change keeps the spacing that it had.
package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// Script returns a script laid out, with the encoding and line ends that it had.
func Script(name, text string) (string, error) {
	outline, err := syntax.ParseOutline(syntax.NewSource(name, text))
	if err != nil {
		return "", err
	}
	l := newLayout(outline)
	for _, careful := range []bool{false, true} {
		if careful {
			l.keepMeanings()
		}
		result, err := savedLike(text, l.print(0, len(l.tokens)-1))
		if err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
		if again, err := syntax.ParseOutline(syntax.NewSource(name, result)); err == nil && equivalent(outline, again) {
			return result, nil
		}
	}
	return "", fmt.Errorf("%s: cannot be laid out without changing its meaning or its comments", name)
}

// keepMeanings leaves its spacing to each statement that depends on it.
func (l *layout) keepMeanings() {
	for i, span := range l.Spans {
		l.kept[i] = !l.Means(l.print(span.First, span.Last), span.Stmt)
	}
}

func equivalent(a, b *syntax.Outline) bool {
	return syntax.Same(a.Stmts, b.Stmts) &&
		slices.EqualFunc(a.Tokens, b.Tokens, func(x, y syntax.Token) bool { return x.Text == y.Text }) &&
		slices.EqualFunc(a.Comments, b.Comments, func(x, y syntax.Comment) bool { return trimmed(x) == trimmed(y) })
}

func trimmed(c syntax.Comment) string { return strings.TrimRight(c.Text, " \t\r") }

// savedLike gives text the byte-order mark, the encoding and the first line end of model.
func savedLike(model, text string) (string, error) {
	for mark, order := range map[string]unicode.Endianness{"\xff\xfe": unicode.LittleEndian, "\xfe\xff": unicode.BigEndian} {
		if !strings.HasPrefix(model, mark) {
			continue
		}
		// Neither way fails: what cannot be converted is replaced.
		encoding := unicode.UTF16(order, unicode.IgnoreBOM)
		decoded, _ := encoding.NewDecoder().String(model)
		if back, _ := encoding.NewEncoder().String(decoded); back != model {
			return "", errors.New("it is damaged UTF-16; save it as UTF-8")
		}
		text, _ = savedLike(decoded, text)
		return encoding.NewEncoder().String(text)
	}
	switch end := strings.IndexByte(model, '\n'); {
	case end > 0 && model[end-1] == '\r':
		text = strings.ReplaceAll(text, "\n", "\r\n")
	case end < 0 && strings.Contains(model, "\r"):
		text = strings.ReplaceAll(text, "\n", "\r")
	}
	if strings.HasPrefix(model, "\uFEFF") {
		text = "\uFEFF" + text
	}
	return text, nil
}
