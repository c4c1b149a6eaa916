// Package transducer builds and searches lexicons: maps between the forms of
// words and their analyses, each a lemma with tags.
//
// [English] returns the built-in lexicon, [Open] one from a file, and a
// [Builder] makes a new one from entries, patterns and source files, among them
// the transducers of foma, HFST and lttoolbox. A [Lexicon] then analyses words
// ([Lexicon.Lookup]), also misspelt ones ([Lexicon.Near]), makes forms from
// analyses ([Lexicon.Generate]), and finds its entries in running text
// ([Lexicon.Scan]).
//
// Spellings that Unicode calls canonically equivalent, such as ñ and n with a
// combining tilde, find the same entries in all of these.
package transducer

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/transducer/internal/automaton"
	"github.com/athanor-nlp/athanor/transducer/internal/wordlist"
)

// A Lexicon is the union of word lists and automata. It never changes, and any
// number of goroutines may search it. The zero value is an empty lexicon.
//
// A search fails only if an automaton has more paths for the query than can be
// followed, or if the lexicon's file has been overwritten while open.
type Lexicon struct {
	lists    []*wordlist.List
	nets     []*automaton.Net
	foldCase bool
	latin    int
	name     string // of its file
	mapping  *mapping
}

// A Reading is one way to analyse a form.
type Reading struct {
	Form, Lemma, Tags string
	// Weight is that of the lightest path through a weighted automaton.
	Weight float64
	// Distance is the cost of the edits that [Lexicon.Near] made to reach Form.
	Distance float64
}

func readingOf(e wordlist.Entry) Reading {
	return Reading{Form: e.Form, Lemma: e.Lemma, Tags: e.Tags}
}

// Lookup returns every reading of a word, or none. Lighter readings come
// first, then those in the word's own case, then those that were added first.
func (l *Lexicon) Lookup(word string) (readings []Reading, err error) {
	defer l.guard(&err, trapFaults())
	return l.lookup(nil, word)
}

// lookup appends to readings, which must be empty.
func (l *Lexicon) lookup(readings []Reading, word string) (_ []Reading, err error) {
	word = l.decode(word)
	key := formKey(word, l.foldCase)
	for _, list := range l.lists {
		for e := range list.WithForm(key) {
			readings = append(readings, readingOf(e))
		}
	}
	for _, net := range l.nets {
		if readings, err = l.analyse(readings, net, word); err != nil {
			return nil, err
		}
	}
	if l.foldCase && len(readings) > 1 {
		recased := func(r Reading) int {
			if r.Form == word {
				return 0
			}
			return 1
		}
		slices.SortStableFunc(readings, func(a, b Reading) int { return recased(a) - recased(b) })
	}
	return l.merge(readings), nil
}

func (l *Lexicon) analyse(readings []Reading, net *automaton.Net, word string) ([]Reading, error) {
	results, err := l.apply(net, word, automaton.Form)
	for _, result := range results {
		lemma, tags := splitAnalysis(result.Text)
		readings = append(readings, Reading{Form: word, Lemma: lemma, Tags: tags, Weight: weightOf(result)})
	}
	return readings, err
}

// apply runs a net on the first equivalent spelling of text that it accepts.
func (l *Lexicon) apply(net *automaton.Net, text string, side automaton.Side) (results []automaton.Result, err error) {
	for spelling := range spellings(net, side, text) {
		if results, err = net.Apply(spelling, side, l.foldCase); err != nil {
			return nil, fmt.Errorf("%.40q: %w", text, err)
		} else if len(results) > 0 {
			break
		}
	}
	return results, nil
}

// merge orders readings that may come from several parts, and drops repeats.
func (l *Lexicon) merge(readings []Reading) []Reading {
	if len(readings) < 2 || len(l.lists)+len(l.nets) == 1 {
		return readings
	}
	return bestFirst(readings)
}

func bestFirst(readings []Reading) []Reading {
	slices.SortStableFunc(readings, func(a, b Reading) int {
		return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.Weight, b.Weight))
	})
	return distinct(readings, func(r Reading) [3]string { return [3]string{r.Form, r.Lemma, r.Tags} })
}

// distinct keeps the first of the readings that have the same key.
func distinct[K comparable](readings []Reading, key func(Reading) K) []Reading {
	if len(readings) < 2 {
		return readings
	}
	seen := make(map[K]bool, len(readings))
	return slices.DeleteFunc(readings, func(r Reading) bool {
		repeat := seen[key(r)]
		seen[key(r)] = true
		return repeat
	})
}

// Generate returns the readings that have the given analysis, which is a lemma
// followed by its tags, with or without a tab between them.
//
// In a word list, an analysis that ends with "+*" stands for all that have
// those tags first: "goose+*", or "go+V+*".
func (l *Lexicon) Generate(analysis string) (readings []Reading, err error) {
	defer l.guard(&err, trapFaults())
	return l.generate(nil, analysis)
}

func (l *Lexicon) generate(readings []Reading, analysis string) ([]Reading, error) {
	analysis = l.decode(analysis)
	for _, list := range l.lists {
		for e, tags := range list.WithLemmaBeginning(compose(analysis)) {
			if tagsMatch(tags, compose(e.Tags)) {
				readings = append(readings, readingOf(e))
			}
		}
	}
	for _, net := range l.nets {
		results, err := l.apply(net, strings.Replace(analysis, "\t", "", 1), automaton.Analysis)
		if err != nil {
			return nil, err
		}
		lemma, tags := splitAnalysis(analysis)
		for _, result := range results {
			readings = append(readings, Reading{Form: result.Text, Lemma: lemma, Tags: tags, Weight: weightOf(result)})
		}
	}
	return l.merge(readings), nil
}

// tagsMatch reports whether what follows the lemma in a query asks for tags.
// It may separate them as UniMorph or CoNLL-U does.
func tagsMatch(query, tags string) bool {
	if query == tags || query == "\t" && tags == "" {
		return true
	}
	wanted := strings.TrimPrefix(strings.TrimLeft(query, "\t "), "+")
	if wanted == query || wanted == "" {
		return false
	}
	wanted, tags = "+"+plusSeparated(wanted), "+"+plusSeparated(strings.TrimPrefix(tags, "+"))
	if prefix, ok := strings.CutSuffix(wanted, "+*"); ok {
		return strings.HasPrefix(tags+"+", prefix+"+")
	}
	return wanted == tags
}

var plusSeparated = strings.NewReplacer(";", "+", "|", "+").Replace

// splitAnalysis divides an analysis at its tab or, failing that, at its first
// tag: +N, <n> or [N].
func splitAnalysis(analysis string) (lemma, tags string) {
	if lemma, tags, ok := strings.Cut(analysis, "\t"); ok {
		return lemma, tags
	}
	last := len(analysis) - 1
	for i := 1; i < last; i++ {
		if c := analysis[i]; c == '+' && analysis[i+1] != '+' ||
			c == '<' && analysis[last] == '>' || c == '[' && analysis[last] == ']' {
			return analysis[:i], analysis[i:]
		}
	}
	return analysis, ""
}

// weightOf rounds as the tools print, so that 0.1 does not become 0.10000000149.
func weightOf(result automaton.Result) float64 {
	if result.Weight == 0 {
		return 0
	}
	weight, _ := strconv.ParseFloat(strconv.FormatFloat(float64(result.Weight), 'g', -1, 32), 64)
	return weight
}
