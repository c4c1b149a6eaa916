package depparse

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

// An assignment gives #0 to #5 their words, or -1. #0 to #3 are the nodes of a
// match, #4 is optional, and #5 stands under negations.
type assignment [6]int

// An atom is a piece of a query with its meaning, spelt out plainly.
type atom struct {
	text  string
	nodes []int
	holds func(assignment) bool
}

type generator struct {
	*rand.Rand
	words []corpora.Word
}

func (g generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g generator) arc(head, dependent int) atom {
	name, tag := g.pick("a", "b", "a:x", "a:*", "a|b", "_", "_"), g.pick("", "", "N")
	names := map[string]string{"a:*": "a a:x", "a|b": "a b", "_": "a b a:x"}[name]
	text := fmt.Sprintf("%s(#%d,#%d%s)", name, head, dependent, map[string]string{"N": "[upos:N]"}[tag])
	return atom{text, []int{head, dependent}, func(a assignment) bool {
		w := g.words[a[dependent]]
		return w.Head == a[head]+1 && (w.Deprel == name || slices.Contains(strings.Fields(names), w.Deprel)) && (tag == "" || w.UPOS == tag)
	}}
}

func (g generator) positive() atom {
	x, y := g.IntN(4), g.IntN(3)
	if g.IntN(3) > 0 {
		return g.arc(x, (x+1+y)%4)
	}
	operator, tag := g.pick(":", "~:"), g.pick("N", "V")
	return atom{fmt.Sprintf("#%d[upos%s%s]", x, operator, tag), []int{x}, func(a assignment) bool {
		return (g.words[a[x]].UPOS == tag) == (operator == ":")
	}}
}

func (g generator) filter(known []int) atom {
	x, y := known[g.IntN(len(known))], known[g.IntN(len(known))]
	switch g.IntN(5) {
	case 0:
		return atom{fmt.Sprintf("#%d < #%d", x, y), nil, func(a assignment) bool { return a[x] < a[y] }}
	case 1:
		return atom{fmt.Sprintf("#%d != #%d", x, y), nil, func(a assignment) bool { return a[x] != a[y] }}
	case 2:
		return atom{fmt.Sprintf("#%d - #%d <= 1", x, y), nil, func(a assignment) bool { return a[x]-a[y] <= 1 }}
	}
	first, second, joint := g.arc(x, 5), g.arc(5, y), g.pick("and", "or")
	return atom{fmt.Sprintf("~(%s %s %s)", first.text, joint, second.text), nil, func(a assignment) bool {
		for a[5] = range g.words {
			if p, q := first.holds(a), second.holds(a); p && q || joint == "or" && (p || q) {
				return false
			}
		}
		return true
	}}
}

// bruteForce tries every assignment against every way to take one atom of each clause.
func bruteForce(size int, clauses [][]atom, taken []atom, found map[assignment]bool) {
	if len(clauses) > 0 {
		for _, choice := range clauses[0] {
			bruteForce(size, clauses[1:], append(slices.Clip(taken), choice), found)
		}
		return
	}
	for code := range size * size * size * size {
		a := assignment{-1, -1, -1, -1, -1, -1}
		digits := [4]int{code % size, code / size % size, code / size / size % size, code / size / size / size}
		for _, atom := range taken {
			for _, node := range atom.nodes {
				a[node] = digits[node]
			}
		}
		if !slices.ContainsFunc(taken, func(atom atom) bool { return !atom.holds(a) }) {
			found[a] = true
		}
	}
}

func TestFindAgreesWithBruteForce(t *testing.T) {
	g := generator{Rand: rand.New(rand.NewPCG(3, 4))}
	total := 0
	for range 4000 {
		g.words = make([]corpora.Word, 2+g.IntN(5))
		order := g.Perm(len(g.words))
		for i, word := range order {
			if g.words[word].UPOS = g.pick("N", "V"); i > 0 {
				g.words[word].Head, g.words[word].Deprel = order[g.IntN(i)]+1, g.pick("a", "b", "a:x")
			}
		}
		var clauses [][]atom
		var known []int
		for range 1 + g.IntN(2) {
			first := g.positive()
			clauses, known = append(clauses, []atom{first}), append(known, first.nodes...)
		}
		for range g.IntN(3) {
			var clause []atom
			for range 1 + g.IntN(2) {
				if g.IntN(2) == 0 {
					clause = append(clause, g.positive())
				} else {
					clause = append(clause, g.filter(known))
				}
			}
			clauses = append(clauses, clause)
		}
		g.Shuffle(len(clauses), func(i, j int) { clauses[i], clauses[j] = clauses[j], clauses[i] })
		optional := g.arc(known[0], 4)

		var query string
		shown := map[int]bool{4: true}
		for _, clause := range clauses {
			var texts []string
			for _, atom := range clause {
				texts = append(texts, atom.text)
				for _, node := range atom.nodes {
					shown[node] = true
				}
			}
			query += "(" + strings.Join(texts, " or ") + ") and "
		}
		query += "?" + optional.text

		found := map[assignment]bool{}
		bruteForce(len(g.words), clauses, nil, found)
		var want []string
		for a := range found {
			for a[4] = 0; a[4] < len(g.words) && !optional.holds(a); {
				a[4]++
			}
			var words []string
			for _, node := range slices.Sorted(maps.Keys(shown)) {
				if a[node] < 0 || a[node] == len(g.words) {
					words = append(words, "-")
				} else {
					words = append(words, strconv.Itoa(a[node]))
				}
			}
			want = append(want, strings.Join(words, " "))
		}
		got := find(t, query, &corpora.Sentence{Words: g.words}, strconv.Itoa)
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Fatalf("%s on %v:\n got %q\nwant %q", query, g.words, got, want)
		}
		total += len(got)
	}
	if total < 5000 {
		t.Errorf("only %d matches were compared", total)
	}
}
