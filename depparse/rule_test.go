package depparse

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func show(dependencies []*Dependency) string {
	var all []string
	for _, d := range dependencies {
		var forms []string
		for _, n := range d.Args {
			form, _ := n.Feature("form")
			forms = append(forms, form)
		}
		features := ""
		if len(d.Features) > 0 {
			features = "[" + d.Features.encoded() + "]"
		}
		all = append(all, d.Name+features+"("+strings.Join(forms, ",")+")")
	}
	return strings.Join(all, " ")
}

func mustRules(t *testing.T, source string, host Host) Rules {
	t.Helper()
	rules, err := CompileRules(source, host)
	if err != nil {
		t.Fatal(err)
	}
	return rules
}

func TestRewrite(t *testing.T) {
	const tree = "nsubj(hunt,Owls) root(hunt) obj(hunt,mice)"
	for _, c := range [][2]string{
		{`If (nsubj(#1,#2) and obj(#1,#3)) act[k=v, main](#2,#1,#3), prey(#3).`, tree + " act[k=v|main=+](Owls,hunt,mice) prey(mice)"},
		{`If (_(#1,#_)) head(#1).`, tree + " head(hunt)"},
		{`If (b(#1)) c(#1). If (root(#1)) a(#1). IF (a(#1)) b(#1).`, tree + " a(hunt) b(hunt)"},
		{`If (_1(#1,#2[form:mice])) _1(#2,#1).`, tree + " obj(mice,hunt)"},
		{`If (_(#1,#2) and ~first(#1,#_)) first(#1,#2).`, tree + " first(hunt,Owls)"},
		{`If (root(#1) and ?iobj(#1,#2)) to(#2), verb(#1).`, tree + " verb(hunt)"},
		{`If (obj(#1,#2)) x[v="a|b=\n"](#1). If (x[v:"a|b=\n"](#1)) y(#1).`, tree + ` x[v=a\pb\u003D\n](hunt) y(hunt)`},

		// Changes reach the tree where it stays one, and CoNLL-U has the name.
		{`If (^obj(#1,#2)) obj[direct=+](#1,#2).`, "nsubj(hunt,Owls) root(hunt) obj[direct=+](hunt,mice)"},
		{`If (obj[a=1,b=2](#1,#2)) ~. If (^obj_1[a](#1,#2)) _1[a=~](#1,#2).`, "nsubj(hunt,Owls) root(hunt) obj[b=2](hunt,mice)"},
		{`If (^obj(#1,#2) and nsubj(#1,#3)) nmod:prey(#3,#2).`, "nsubj(hunt,Owls) root(hunt) nmod:prey(Owls,mice)"},
		{`If (^obj(#1,#2)) Prey(#1,#2).`, "nsubj(hunt,Owls) root(hunt) dep(hunt,mice) Prey(hunt,mice)"},
		{`If (^obj(#1,#2)) obj(#2,#1).`, "nsubj(hunt,Owls) root(hunt) dep(hunt,mice) obj(mice,hunt)"},
		{`If (^obj(#1,#2)) obj(#2,#2).`, "nsubj(hunt,Owls) root(hunt) dep(hunt,mice) obj(mice,mice)"},
		{`If (^obj(#1,#2)) ~.`, "nsubj(hunt,Owls) root(hunt) dep(hunt,mice)"},
		{`If (obj(#1,#2)) #2[deprel=obl]. If (obl(#1,#2)) x(#2).`, "nsubj(hunt,Owls) root(hunt) obl(hunt,mice) x(mice)"},

		{`If (obj(#1,#2) and #2[Number:Plur, role=prey]) ~. If (#1[role:prey]) x(#1).`, tree + " x(mice)"},
		{`If (obj(#1,#2) and #2["Number"]="~") ~. If (#1[Number:~]) x(#1).`, tree + " x(mice)"},
		{`If (_(#1,#2)) #2[form:Owls, a=b], #1[top]. If (#1[a:b] and #2[top:+]) x(#1,#2).`, tree + " x(Owls,hunt)"},

		{`If (_(#_,#1) and _(#_,#2) and #2-#1==2) p(#1,#2). If (root(#1) and p(#2,#3)) p(#3,#1).
		  If (p(#1,#2) and p(#2,#3)) repeat p(#1,#3).`, tree + " p(Owls,mice) p(mice,hunt) p(Owls,hunt)"},
	} {
		s := parsed(t, owls)
		if err := mustRules(t, c[0], nil).Rewrite(t.Context(), s); err != nil {
			t.Errorf("%s: %v", c[0], err)
		}
		if got := show(Dependencies(s)); got != c[1] || s.CheckTree() != nil {
			t.Errorf("%s:\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestRewriteThatChangesNothingEnds(t *testing.T) {
	s := parsed(t, "Rain/NOUN/2/nsubj fell/VERB/0/root")
	rules := mustRules(t, `If (#1[upos:NOUN]) repeat #1[Seen=Yes]. If (^nsubj(#1,#2)) repeat nsubj(#1,#2).`, nil)
	if err := rules.Rewrite(t.Context(), s); err != nil || s.Words[0].Feats != "Seen=Yes" || s.Relations != nil {
		t.Errorf("got %+v, error %v", s, err)
	}
}

func TestCycleNamesTheRule(t *testing.T) {
	rules := mustRules(t, "If (^nsubj(#1,#2)) repeat obl(#1,#2).\nIf (^obl(#1,#2))\n  repeat nsubj(#1,#2).", nil)
	err := rules.Rewrite(t.Context(), parsed(t, owls))
	if want := "rule 2 still changes something: If (^obl(#1,#2)) repeat nsubj(#1,#2)."; err == nil || !strings.HasSuffix(err.Error(), want) {
		t.Errorf("got %v", err)
	}
}

func TestRuleErrors(t *testing.T) {
	for _, c := range [][2]string{
		{`if (a(#1)) b(#1).`, `column 1: expected "If"`},
		{`If (a(#1) b(#1).`, `column 11: expected "and", "or" or ")"`},
		{`If (a(#1)).`, "column 11: expected a result"},
		{`If (a(#1)) b(#1)`, `column 17: expected the "."`},
		{`If (a(#1) and ~c(#2)) b(#2).`, "column 23: the condition gives #2 no value"},
		{`If (a(#1)) b(#_).`, "column 12: the condition gives #_ no value"},
		{`If (a(#1)) _(#1).`, "column 12: a result needs one name"},
		{`If (a(#1)) b[c~:d](#1).`, "column 14: a result gives an attribute one value"},
		{`If (^a(#1) and ^b(#1)) ~.`, "column 16: a rule can modify only one"},
		{`If (a(#1) and ~^b(#1)) ~.`, "column 5: a dependency under ~"},
	} {
		_, err := CompileRules(c[0], nil)
		if !errors.As(err, new(*SyntaxError)) || !strings.HasPrefix(err.Error(), c[1]) {
			t.Errorf("%s:\n got %v\nwant %s", c[0], err, c[1])
		}
	}
}

type sliceBase []*Dependency

func (b *sliceBase) Dependencies() []*Dependency { return slices.Clone(*b) }

func (b *sliceBase) Update(remove, add []*Dependency) error {
	*b = append(slices.DeleteFunc(*b, func(d *Dependency) bool { return slices.Contains(remove, d) }), add...)
	return nil
}

// A kinHost has the predicate parent(child, parent), and notes all that it is given.
type kinHost struct{ given []string }

func (*kinHost) Defines(name string, _ bool) bool { return name == "parent" }

func (h *kinHost) Compile(f Foreign) (Solver, error) {
	if !strings.Contains(f.Text, "parent") {
		return nil, errors.New("not mine")
	}
	h.given = append(h.given, fmt.Sprint(f.Text, f.Variables))
	return func(_ context.Context, call Call, yield func() bool) error {
		call.Values[1] = call.Values[0].(Node).Parent()
		yield()
		return nil
	}, nil
}

func TestApplyWithHost(t *testing.T) {
	node := func(form string) Node { return NewNode(Features{{"form", form}}) }
	phrase, an, owl := node("NP"), node("an"), node("owl")
	if err := errors.Join(phrase.AddChild(owl), owl.AddPrevious(an)); err != nil {
		t.Fatal(err)
	}
	base := sliceBase{{Name: "det", Args: []Node{owl, an}}, {Name: "top", Args: []Node{phrase}}}
	rules := mustRules(t, `If (^det(#1,#2) and #2 < #1 and parent(#1, #3)) in(#2,#3). If (top(#1) and parent(#1,#2)) no(#2).`, new(kinHost))
	if err := rules.Apply(t.Context(), &base); err != nil || show(base) != "top(NP) in(an,NP)" || base[1].Rule != 1 {
		t.Errorf("got %s, error %v", show(base), err)
	}
}

func TestWhatGoesToTheHost(t *testing.T) {
	host := new(kinHost)
	mustRules(t, `If (a_1(#1,#2) and ~#1.parent().x("#3 or )") or (?X is parent[_1]) && #2[a] > parent(1.5)) parent(#_,#1), b(#1).`, host)
	want := []string{`#1.parent().x("#3 or )")[#1]`, `?X is parent[_1][?X _1]`, `#2[a] > parent(1.5)[#2]`, `parent(#_,#1)[#_ #1]`}
	if !slices.Equal(host.given, want) {
		t.Errorf("got %q", host.given)
	}
	for source, want := range map[string]string{`If (a(#1[b:])) ~.`: "column 12: expected a value", `If (a(#1) and 1 + 1) ~.`: "not mine"} {
		if _, err := CompileRules(source, host); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v", source, err)
		}
	}
}

func FuzzRules(f *testing.F) {
	f.Add(`If (^_1[a:~](#1,#2[form-:"%a+"]) and ?(obj|x:*(#1,#3) or #3-#1<2) and ~#2["a"]=="b") repeat _1[a=b](#2,#1), #3[c].`)
	f.Add(`If (_(#1,#2) and (parent(#1,?X) or _1 == 'é')) ~.`)
	f.Fuzz(func(t *testing.T, source string) {
		_, _ = CompileRules(source, new(kinHost))
		if rules, err := CompileRules(source, nil); err == nil && len(source) < 200 {
			s := parsed(t, owls)
			if _ = rules.Rewrite(t.Context(), s); s.CheckTree() != nil {
				t.Error(s.CheckTree())
			}
		} else if err != nil && err.Error() == "" {
			t.Error("no message")
		}
	})
}
