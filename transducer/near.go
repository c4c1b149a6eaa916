package transducer

import (
	"fmt"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/transducer/internal/distance"
	"github.com/athanor-nlp/athanor/transducer/internal/wordlist"
)

// Edits is a set of the changes that [Lexicon.Near] may make to a word. Each
// costs 1, except for [Recase].
type Edits uint

// The edits. Their values are those of the language's a_ constants.
const (
	// First allows forms that begin with another character than the word does.
	// It is implied if no form begins with that character.
	First  Edits = 1 << iota
	Change       // replace a character
	Delete       // drop a character that the word has too many
	Insert       // add a character that the word lacks
	Switch       // exchange two neighbours
	Recase       // change the case of a letter, at a cost of 0.1

	// Typos is the edits of the Damerau-Levenshtein distance.
	Typos = First | Change | Delete | Insert | Switch
)

const maxDistance = 100

func (e Edits) costs(foldCase bool) distance.Costs {
	cost := func(edit Edits, price int32) int32 {
		if e&edit == 0 {
			return distance.Forbidden
		}
		return price
	}
	costs := distance.Costs{
		Change: cost(Change, distance.Unit), Delete: cost(Delete, distance.Unit),
		Insert: cost(Insert, distance.Unit), Swap: cost(Switch, distance.Unit), Case: cost(Recase, 1),
	}
	if foldCase {
		costs.Case = 0
	}
	return costs
}

// Near returns the readings of every form that the edits make from word at a
// cost of at most limit, nearest first. The limit may be from 0 to 100.
func (l *Lexicon) Near(word string, limit float64, edits Edits) (readings []Reading, err error) {
	defer l.guard(&err, trapFaults())
	return l.near(nil, word, limit, edits)
}

func checkDistance(limit float64) error {
	if limit >= 0 && limit <= maxDistance {
		return nil
	}
	return fmt.Errorf("the distance must be from 0 to %d, not %v", maxDistance, limit)
}

func (l *Lexicon) near(readings []Reading, word string, limit float64, edits Edits) ([]Reading, error) {
	if err := checkDistance(limit); err != nil {
		return nil, err
	}
	word = l.decode(word)
	key := formKey(word, l.foldCase)
	fixedFirst, err := l.keepsFirst(key, edits)
	if err != nil {
		return nil, err
	}
	matcher := func(query string, foldCase bool) (*distance.Matcher, distance.Set) {
		const slack = 1e-4 // 0.3 as a float may be just under three tenths
		m, first := distance.New(query, int32(limit*distance.Unit+slack), edits.costs(foldCase))
		m.FixedFirst = fixedFirst
		return m, first
	}
	for _, list := range l.lists {
		m, first := matcher(key, false) // its keys are folded already
		list.Near(m, first, func(e wordlist.Entry, cost int32) {
			readings = append(readings, Reading{Form: e.Form, Lemma: e.Lemma, Tags: e.Tags, Distance: float64(cost) / distance.Unit})
		})
	}
	for _, net := range l.nets {
		// The exact search knows more ways to match than the edits do.
		forms := []Reading{{Form: word}}
		spelling := spellingFor(net, word)
		m, first := matcher(spelling, l.foldCase)
		if err := net.Near(spelling, m, first, func(form string, cost int32) {
			forms = append(forms, Reading{Form: form, Distance: float64(cost) / distance.Unit})
		}); err != nil {
			return nil, fmt.Errorf("%.40q: %w", word, err)
		}
		for _, form := range bestFirst(forms) {
			found, err := l.analyse(nil, net, form.Form)
			if err != nil {
				return nil, err
			}
			for _, r := range found {
				r.Distance = form.Distance
				readings = append(readings, r)
			}
		}
	}
	return bestFirst(readings), nil
}

// keepsFirst reports whether the forms found must begin as key does.
func (l *Lexicon) keepsFirst(key string, edits Edits) (bool, error) {
	if edits&First != 0 || key == "" {
		return false, nil
	}
	_, size := utf8.DecodeRuneInString(key)
	return l.hasPrefix(key[:size])
}
