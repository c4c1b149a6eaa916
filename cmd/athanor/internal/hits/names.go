package hits

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
)

// Names watches for the names in a query. A misspelt one cannot be refused,
// since a corpus may use any, but it would silently match nothing.
type Names []*name

type name struct {
	text     string
	relation bool
	seen     atomic.Bool
}

// WatchNames starts to watch for the query's relations and attributes.
func WatchNames(query *depparse.Query) (names Names) {
	relations, attributes := query.Names()
	for i, text := range slices.Concat(relations, attributes) {
		names = append(names, &name{text: text, relation: i < len(relations)})
	}
	return names
}

// See notes the names that a sentence has, and keeps it. Any goroutine may call it.
func (names Names) See(s *corpora.Sentence) (keep bool, err error) {
	for _, n := range names {
		if !n.seen.Load() && n.isIn(s) {
			n.seen.Store(true)
		}
	}
	return true, nil
}

func (n *name) isIn(s *corpora.Sentence) bool {
	prefix, subtypes := strings.CutSuffix(n.text, "*")
	named := func(relation string) bool {
		return n.relation && (relation == n.text || subtypes && strings.HasPrefix(relation+":", prefix))
	}
	for i := range s.Words {
		if named(s.Words[i].Deprel) || !n.relation && s.Feature(i, n.text) != "" {
			return true
		}
	}
	return slices.ContainsFunc(s.Relations, func(r corpora.Relation) bool { return named(r.Name) })
}

// WarnOfUnseen tells of each name that no sentence had.
func (names Names) WarnOfUnseen(warn func(message string)) {
	for _, n := range names {
		switch {
		case n.seen.Load():
		case n.relation:
			warn(fmt.Sprintf("nothing in the input has the relation %q", n.text))
		default:
			warn(fmt.Sprintf("nothing in the input has the attribute %q", n.text))
		}
	}
}
