package lexicon

import (
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/transducer"
)

func lookup(c *lang.Call) (lang.Value, error) {
	lex, err := receiver(c).current()
	if err != nil {
		return lang.Null(), err
	}
	var readings []transducer.Reading
	switch word := c.Args[0].String(); len(c.Args) {
	case 1:
		readings, err = lex.Lookup(word)
	case 2:
		readings, err = lex.Near(word, c.Args[1].Float(), transducer.Typos)
	default:
		edits := c.Args[2].Int()
		if edits&^int64(transducer.Typos|transducer.Recase) != 0 {
			return lang.Null(), fmt.Errorf("%d is not a set of edits; join the a_ constants with |", edits)
		}
		readings, err = lex.Near(word, c.Args[1].Float(), transducer.Edits(edits))
	}
	return asWanted(c, spell(readings, analysis)), err
}

func lookdown(c *lang.Call) (lang.Value, error) {
	lex, err := receiver(c).current()
	if err != nil {
		return lang.Null(), err
	}
	readings, err := lex.Generate(c.Args[0].String())
	return asWanted(c, spell(readings, func(r transducer.Reading) string { return r.Form })), err
}

// Contains gives "word in t".
func (l *lexicon) Contains(c *lang.Call, word lang.Value) (lang.Value, error) {
	lex, err := l.current()
	if err != nil {
		return lang.Null(), err
	}
	readings, err := lex.Lookup(c.Text(word))
	return lang.Bool(len(readings) > 0), err
}

func analysis(r transducer.Reading) string {
	if r.Tags == "" {
		return r.Lemma
	}
	return r.Lemma + "\t" + r.Tags
}

// spell returns the distinct texts of some readings, in order.
func spell(readings []transducer.Reading, text func(transducer.Reading) string) []string {
	texts := make([]string, 0, len(readings))
	seen := map[string]bool{}
	for _, r := range readings {
		if t := text(r); !seen[t] {
			seen[t] = true
			texts = append(texts, t)
		}
	}
	return texts
}

// asWanted gives a vector all the results, a number their count, a condition
// whether there are any, and anything else the first.
func asWanted(c *lang.Call, results []string) lang.Value {
	switch kind := c.Want.Kind(); {
	case kind == lang.VectorKind:
		return lang.VectorOf(results)
	case kind == lang.BoolKind:
		return lang.Bool(len(results) > 0)
	case kind == lang.IntKind, kind == lang.FloatKind:
		return lang.Int(len(results))
	case len(results) > 0:
		return lang.String(results[0])
	case kind == lang.StringKind:
		return lang.String("")
	}
	return lang.Null()
}

func process(c *lang.Call) (lang.Value, error) {
	lex, err := receiver(c).current()
	if err != nil {
		return lang.Null(), err
	}
	text := c.Args[0].String()
	matches, err := lex.Scan(text)
	tokens := make([]lang.Value, len(matches))
	bytes, chars := 0, 0 // where the last match ended
	for i, m := range matches {
		token := text[m.Start:m.End]
		start := chars + utf8.RuneCountInString(text[bytes:m.Start])
		bytes, chars = m.End, start+utf8.RuneCountInString(token)
		readings := spell(m.Readings, func(r transducer.Reading) string {
			if first, _ := utf8.DecodeRuneInString(r.Tags); unicode.IsLetter(first) || unicode.IsDigit(first) {
				r.Tags = "+" + r.Tags
			}
			return fmt.Sprintf("%s\t+%d+%d+%d+%d%s", r.Lemma, m.Start, m.End, start, chars, r.Tags)
		})
		tokens[i] = lang.VectorOf(slices.Insert(readings, 0, token))
	}
	return lang.VectorOf(tokens), err
}
