package depparse

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

// parsed makes a sentence of words written form/UPOS/head/deprel[/feats].
func parsed(t testing.TB, words string) *corpora.Sentence {
	t.Helper()
	s := new(corpora.Sentence)
	for word := range strings.FieldsSeq(words) {
		f := strings.Split(word+"/", "/")
		head, err := strconv.Atoi(f[2])
		if err != nil {
			t.Fatal(err)
		}
		s.Words = append(s.Words, corpora.Word{Form: f[0], Lemma: strings.ToLower(f[0]), UPOS: f[1], Head: head, Deprel: f[3], Feats: f[4]})
	}
	return s
}

const (
	owls = "Owls/NOUN/2/nsubj/Number=Plur hunt/VERB/0/root/Number=Plur mice/NOUN/2/obj/Number=Plur"
	seen = "The/DET/3/det grey/ADJ/3/amod owl/NOUN/6/nsubj:pass/Number=Sing was/AUX/6/aux:pass often/ADV/6/advmod " +
		"seen/VERB/0/root here/ADV/6/advmod by/ADP/9/case us/PRON/6/obl:agent/Number=Plur"
)

func find(t testing.TB, query string, s *corpora.Sentence, show func(word int) string) (matches []string) {
	t.Helper()
	q, err := CompileQuery(query)
	if err != nil {
		t.Fatal(err)
	}
	err = q.Find(t.Context(), s, func(match []int) bool {
		var words []string
		for _, word := range match {
			if word < 0 {
				words = append(words, "-")
			} else {
				words = append(words, show(word))
			}
		}
		matches = append(matches, strings.Join(words, " "))
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return matches
}

func TestFind(t *testing.T) {
	for _, c := range [][3]string{
		{owls, `nsubj(#1,#2) and obj(#1,#3)`, "hunt Owls mice"},
		{owls, `obj(#10[lemma:hunt],#_) && nsubj(#10,#2)`, "Owls hunt mice"},
		{owls, `root(#1)`, "hunt"},
		{owls, `_(#1,#2)`, "hunt Owls; hunt mice"},
		{owls, `_1(#1,#2) and _2(#1,#3) and _1 != _2 and _1 == "obj"`, "hunt mice Owls"},
		{seen, `_1(#1,#2) and _1(#1,#3) and #2 < #3`, "seen often here"},
		{seen, `advmod_1(#1,#2) and _2(#1,#3) and _1.name() == _2.name() and #2 > #3`, "seen here often"},

		{seen, `nsubj(#1,#2)`, ""},
		{seen, `nsubj:pass(#1,#2)`, "seen owl"},
		{seen, `nsubj:*|obl:*|amod:*(#_,#1)`, "grey owl; owl seen; us seen"},
		{seen, `a:*(#1,#2)`, ""},

		{seen, `#1[Number]`, "owl; us"},
		{seen, `#1[Number:~, upos:ADV|"ADJ"]`, "grey; often; here"},
		{seen, `#1[Number~:Sing, upos~:ADV|ADP|DET|ADJ|AUX]`, "seen; us"},
		{seen, `#1['form' -: "%Ch?"]`, "The"},
		{seen, `#1[form ~-: %*e%*]`, "owl; was; by; us"},
		{owls, `_(#1,#2) and #1[Number] == #2["Number"] and #2[form] != "mice"`, "hunt Owls"},

		{seen, `#1[upos:ADV] and #2[upos:VERB] and #2 - #1 == 1`, "often seen"},
		{seen, `#2 - #1 <= -2 and _(#1,#2)`, "owl The; seen owl; seen was"},

		{owls, `#1[upos:NOUN] or #1[Number:Plur]`, "Owls; mice; hunt"},
		{owls, `nsubj(#1,#2) and det(#2,#3) or obj(#1,#3)`, "hunt - mice"},
		{seen, `~_(#1,#_) and #1[Number]`, ""},
		{seen, `#1[Number] and not (det(#1,#2) and amod(#1,#3))`, "us"},

		// An optional node binds no unrelated word, and never adds a match.
		{owls, `#1[upos:VERB] and ?advmod(#1,#2)`, "hunt -"},
		{owls, `#1[upos:VERB] and ~(advmod(#1,#2) or obj(#1,#2))`, ""},
		{seen, `#1[upos:VERB] and ?advmod(#1,#2)`, "seen often"},
		{seen, `root(#1) and ?(advmod(#1,#2) and #1 < #2)`, "seen here"},
		{seen, `root(#1) and ?obj(#1,#2) and ?amod(#2,#3)`, "seen - -"},
		{seen, `root(#1) and ?obj(#1,#2) and #2[upos:NOUN]`, ""},
		{seen, `root(#1)` + strings.Repeat(` and ?_(#1,#_)`, 25), "seen" + strings.Repeat(" owl", 25)},
	} {
		s := parsed(t, c[0])
		if got := strings.Join(find(t, c[1], s, func(i int) string { return s.Words[i].Form }), "; "); got != c[2] {
			t.Errorf("%s:\n got %s\nwant %s", c[1], got, c[2])
		}
	}
}

func TestQueryErrors(t *testing.T) {
	for _, c := range [][2]string{
		{``, "column 1: expected a condition"},
		{`nsubj(#1,#2`, `column 12: expected "," or ")", found the end`},
		{`nsubj(#1,2)`, `column 10: expected a node such as #1, found "2"`},
		{`nsubj(#a,#2)`, "column 7: a node is # and a number"},
		{`nsubj(#1,#2) obj(#1,#3)`, `column 14: expected "and", "or" or the end`},
		{`nsubj(#1,#2) and`, "column 17: expected a condition"},
		{`nsubj:(#1,#2)`, "column 7: expected a subtype"},
		{`#1[lemma:]`, "column 10: expected a value"},
		{`#1[lemma:"x]`, "column 10: the string is never closed"},
		{`#1[upos=VERB]`, `column 4: "=" assigns`},
		{`#1[form-:"(a"]`, `column 10: in this pattern, "(" is never closed`},
		{`^obj(#1,#2)`, `column 1: "^" modifies`},
		{`root(#1,#2)`, "column 1: the root has no head"},
		{`?obj(#1,#2) and root(#1)`, "column 1: an optional condition must use"},
		{`obj(#1,#2) and #3 < #1`, "column 16: nothing says what #3 is"},
		{`obj(#1,#2) and #1 == "x"`, "column 19: a node compares only"},
		{strings.Repeat("(", 5000), "column 101: conditions nest"},
		{"a(" + strings.Repeat("#_,", 100), "column 197: a rule may have at most"},
		{"obj(#1,#2) and\n\t#1[form:猫 x]", "line 2, column 12: expected \",\" or \"]\", found \"x\"\n   #1[form:猫 x]\n              ^"},
	} {
		_, err := CompileQuery(c[0])
		if !errors.As(err, new(*SyntaxError)) || !strings.HasPrefix(err.Error(), c[1]) {
			t.Errorf("%s:\n got %v\nwant %s", c[0], err, c[1])
		}
	}
}

// One huge sentence is matched by following arcs, whatever the order of the query.
func TestWorkFollowsArcs(t *testing.T) {
	const clauses = 5000
	var words strings.Builder
	for i := range clauses {
		fmt.Fprintf(&words, "Bees/NOUN/%[1]d/nsubj make/VERB/%[2]d/parataxis wax/NOUN/%[1]d/obj ", 3*i+2, min(i, 1)*2)
	}
	q, err := CompileQuery(`#2[upos:NOUN] and #3[upos:NOUN] and #2 < #3 and nsubj(#1,#2) and obj(#1,#3)`)
	if err != nil {
		t.Fatal(err)
	}
	matches := 0
	r := run{yield: func() bool { matches++; return true }}
	r.loadSentence(parsed(t, words.String()))
	if err := r.match(t.Context(), q.first); err != nil || matches != clauses || r.ticks > 2*clauses {
		t.Errorf("%d matches in %d loops, error %v", matches, r.ticks, err)
	}
}

func TestFindIsCancelled(t *testing.T) {
	q, err := CompileQuery(strings.Repeat("_(#_,#_) and ", 20) + "root(#1)")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := q.Find(ctx, parsed(t, seen), func([]int) bool { cancel(); return true }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
