package survey

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/table"
)

// Frequencies describes a frequency list. Its items are words, unless one of N,
// Match and Near is set.
type Frequencies struct {
	By         []Field // what tells items apart; by default the form
	IgnoreCase bool    // forms and lemmas are put in lower case

	N           int      // items are runs of N words within a sentence
	Match       *Pattern // items are its matches
	Near        *Pattern // items are the words around its matches
	Left, Right int      // how many words Near reaches

	// An item counts only if all its words pass these.
	Where         []*Pattern // from [ParseCondition]
	Stop          []string   // forms and lemmas to leave out, in any case
	NoPunctuation bool

	Scores   []string // mi, mi3, t, z, logdice, ll or chi2; the first orders the list
	Min, Top int      // the least count shown, and if not 0 the most rows
}

const maxN = 20

// Fields returns all the fields that the list looks at.
func (f Frequencies) Fields() []Field {
	fields := slices.Concat(f.By, f.Match.Fields(), f.Near.Fields())
	for _, condition := range f.Where {
		fields = append(fields, condition.Fields()...)
	}
	return fields
}

// Check returns an error if the settings make no sense.
func (f Frequencies) Check() error {
	for i, field := range f.By {
		if err := field.check(); err != nil {
			return err
		} else if slices.Contains(f.By[:i], field) {
			return fmt.Errorf("the field %s is given twice", field)
		}
	}
	for i, name := range f.Scores {
		if scores[name] == nil {
			return fmt.Errorf("there is no score %q; choose from %s", name, strings.Join(slices.Sorted(maps.Keys(scores)), ", "))
		} else if slices.Contains(f.Scores[:i], name) {
			return fmt.Errorf("the score %s is given twice", name)
		}
	}
	switch {
	case f.N < 0 || f.N > maxN:
		return fmt.Errorf("an n-gram has from 1 to %d words", maxN)
	case min(f.Min, f.Top, f.Left, f.Right) < 0:
		return errors.New("a count cannot be negative")
	case f.Near != nil && (f.Left+f.Right == 0 || max(f.Left, f.Right) > maxMatch):
		return fmt.Errorf("a window reaches from 1 to %d words", maxMatch)
	case f.N > 1 && (f.Match != nil || f.Near != nil) || f.Match != nil && f.Near != nil:
		return errors.New("a list is of n-grams, of matches or of the words near them, but only one of these")
	case len(f.Scores) > 0 && f.N < 2 && f.Match == nil && f.Near == nil && len(f.By) < 2:
		return errors.New("a score compares two things: it needs n-grams, matches, a window or two fields")
	}
	return nil
}

// Open starts the list. It holds each different item until it is closed.
func (f Frequencies) Open(out Output) (Report, error) {
	if len(f.By) == 0 {
		f.By = []Field{"form"}
	}
	l := &list{Frequencies: f, out: out, items: table.Tally{}, anywhere: table.Tally{}, stop: map[string]bool{}}
	l.at.unseen = f.Fields()
	for _, word := range f.Stop {
		l.stop[lower(norm.NFC.String(word))] = true
	}
	return l, f.Check()
}

// An item's key holds its words in turn, each as its fields in turn.
const (
	betweenFields = "\x01"
	betweenWords  = "\x02"
)

type list struct {
	Frequencies
	out  Output
	at   cursor
	stop map[string]bool

	items    table.Tally
	total    int         // of the items' counts
	words    int         // in the corpus
	anywhere table.Tally // for Near: the items in and out of the windows
	nodes    int         // and its matches

	key      []byte
	admitted []bool
	roles    []role
}

func (l *list) Flush() error { return nil }

func (l *list) Write(s *corpora.Sentence) error {
	l.at.advance(s)
	l.words += len(s.Words)
	l.admitted = l.admitted[:0]
	for i := range s.Words {
		l.admitted = append(l.admitted, l.admits(i))
	}
	switch n := max(l.N, 1); {
	case l.Near != nil:
		l.countWindows()
	case l.Match != nil:
		for from, to := range l.Match.matches(&l.at) {
			l.count(from, to)
		}
	default:
		for from := 0; from+n <= len(s.Words); from++ {
			l.count(from, from+n)
		}
	}
	return nil
}

func (l *list) admits(i int) bool {
	w := &l.at.Words[i]
	if l.NoPunctuation && isPunctuation(w.Form) || l.stopped(w.Form) || l.stopped(w.Lemma) && slices.Contains(l.By, "lemma") {
		return false
	}
	return !slices.ContainsFunc(l.Where, func(p *Pattern) bool { return p.steps[0].take(&l.at, i) < 0 })
}

func (l *list) stopped(word string) bool {
	return len(l.stop) > 0 && l.stop[lower(norm.NFC.String(word))]
}

func (l *list) count(from, to int) {
	if !slices.Contains(l.admitted[from:to], false) {
		l.items.Add(l.keyOf(from, to), l.at.documents)
		l.total++
	}
}

func (l *list) keyOf(from, to int) []byte {
	key := l.key[:0]
	for i := from; i < to; i++ {
		for _, field := range l.By {
			value := field.of(&l.at, i)
			if l.IgnoreCase && field.isText() {
				value = lower(value)
			}
			if strings.ContainsAny(value, betweenFields+betweenWords) {
				value = table.Printable(value)
			}
			key = append(append(key, cmp.Or(value, "_")...), betweenFields...)
		}
		key[len(key)-1] = betweenWords[0]
	}
	l.key = key
	return key[:len(key)-1]
}

// A role is where a word stands to the matches of Near.
type role uint8

const (
	far role = iota
	inWindow
	inMatch
)

// countWindows counts a word once even where windows overlap, so that the
// two-by-two table adds up.
func (l *list) countWindows() {
	l.roles = append(l.roles[:0], make([]role, len(l.at.Words))...)
	for from, to := range l.Near.matches(&l.at) {
		l.nodes++
		for i := max(from-l.Left, 0); i < min(to+l.Right, len(l.roles)); i++ {
			if l.roles[i] = max(l.roles[i], inWindow); from <= i && i < to {
				l.roles[i] = inMatch
			}
		}
	}
	for i, role := range l.roles {
		if role == inWindow {
			l.count(i, i+1)
		}
		if role != inMatch && l.admitted[i] && len(l.Scores) > 0 {
			l.anywhere.Add(l.keyOf(i, i+1), 0)
		}
	}
}

// halves parts an item before its last word, or if it has only one, before its last field.
func halves(key string) (first, second string) {
	i := strings.LastIndex(key, betweenWords)
	if i < 0 {
		i = strings.LastIndex(key, betweenFields)
	}
	return key[:max(i, 0)], key[i+1:]
}

// pairs returns a function that gives an item's counts for scoring.
func (l *list) pairs() func(*table.Entry) pair {
	if l.Near != nil {
		total := 0
		for _, e := range l.anywhere {
			total += e.Count
		}
		return func(e *table.Entry) pair {
			return pair{float64(e.Count), float64(l.total), float64(l.anywhere[e.Key].Count), float64(total), float64(l.nodes)}
		}
	}
	firsts, seconds := map[string]float64{}, map[string]float64{}
	for _, e := range l.items {
		first, second := halves(e.Key)
		firsts[first] += float64(e.Count)
		seconds[second] += float64(e.Count)
	}
	return func(e *table.Entry) pair {
		first, second := halves(e.Key)
		return pair{float64(e.Count), firsts[first], seconds[second], float64(l.total), firsts[first]}
	}
}

func (l *list) Close() error {
	l.at.warnOfUnseen(l.out)
	entries := slices.DeleteFunc(l.items.Sorted(), func(e *table.Entry) bool { return e.Count < l.Min })
	var pairOf func(*table.Entry) pair
	if len(l.Scores) > 0 {
		pairOf = l.pairs()
		rank := make(map[*table.Entry]float64, len(entries))
		for _, e := range entries {
			rank[e] = scores[l.Scores[0]](pairOf(e))
		}
		slices.SortStableFunc(entries, func(a, b *table.Entry) int { return cmp.Compare(rank[b], rank[a]) })
	}
	if l.Top > 0 {
		entries = entries[:min(l.Top, len(entries))]
	}

	columns := append([]string{"count", "per_million", "documents"}, l.Scores...)
	for _, field := range l.By {
		columns = append(columns, string(field))
	}
	w := l.out.table(columns...)
	for _, e := range entries {
		row := []any{e.Count, ratio(e.Count*1e6, l.words), e.Documents}
		for _, name := range l.Scores {
			row = append(row, scores[name](pairOf(e)))
		}
		w.Row(append(row, l.values(e.Key)...)...)
	}
	return w.Close()
}

// values gives a cell for each field, with spaces between the words.
func (l *list) values(key string) []any {
	cells := make([]any, len(l.By))
	for word := range strings.SplitSeq(key, betweenWords) {
		for i, value := range strings.Split(word, betweenFields) {
			if before, ok := cells[i].(string); ok && !l.By[i].ofSentence() {
				value = before + " " + value
			}
			cells[i] = value
		}
	}
	return cells
}
