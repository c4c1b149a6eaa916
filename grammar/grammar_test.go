package grammar

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func mustCompile(t testing.TB, source string, skip Skip, functions ...string) *Grammar {
	t.Helper()
	g, err := Compile(source, Options{skip, func(name string) bool { return slices.Contains(functions, name) }})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func shown(tree *Node, err error) string {
	if err != nil {
		return err.Error()
	}
	return tree.String()
}

func TestParse(t *testing.T) {
	for _, c := range []struct {
		rules, text, want string
		skip              Skip
	}{
		{rules: `s := %C,%c,%a,%d,%H,%p,%s,%r,%S,?,%?,%%.`, text: "Éñж7한!\t\n\r𝄞?%", want: `(s "Éñж7한!\t\n\r𝄞?%")`},
		{rules: `s := $to, 32, 0x41, 'a\n', "\"\n".`, text: "to Aa\\n\"\n", want: `(s "to Aa\\n\"\n")`},
		{rules: `s := %a+.`, text: "pin\u0303a", want: "(s \"pin\u0303a\")"},
		{rules: `s := "a", "b"; "c", "d".`, text: "acd", want: `(s "acd")`},
		{rules: `s := x, x. x := "a". x := "b", "c".`, text: "bca", want: `(s (x "bc") (x "a"))`},
		{rules: `s := "a"*; "b".`, text: "b", want: `(s "b")`},
		{rules: `s := ("-"), %d+, (".", %d+).`, text: "3.25", want: `(s "3.25")`},
		{rules: `s := n, (","_, n)*. n := %d+.`, text: "1,22,3", want: `(s (n "1") (n "22") (n "3"))`},
		{rules: "\uFEFF// a\r\ns := /* b */ %d.\r\n", text: "1", want: `(s "1")`},

		// A single + stops as soon as the rest can match, and ++ as late.
		{rules: `s := %a+, "s".`, text: "owls", want: `(s "owls")`},
		{rules: `s := %a+, "s".`, text: "wasps", want: `line 1, column 4: expected the end of the input, found "p"`},
		{rules: `s := %a++, "s".`, text: "wasps", want: `(s "wasps")`},
		{rules: `s := q+. q := "<", ?*, ">".`, text: "<><b>", want: `(s (q "<>") (q "<b>"))`},
		{rules: `s := q+. q := "<", ?**, ">".`, text: "<><b>", want: `(s (q "<><b>"))`},
		{rules: `s := %d+, tail. tail := ("x").`, text: "123", want: `(s "123" (tail))`},
		{rules: `s := w, "s". w := %a+.`, text: "owls", want: `line 1, column 5: expected a letter or "s", found the end of the input`},
		{rules: `s := cell+, ";". cell := %a*.`, text: "ab;", want: `(s (cell "ab") ";")`},

		{rules: `s := ~%d+, n. n := %d.`, text: "a-é1", want: `(s "a-é" (n "1"))`},
		{rules: `s := body, "-->". body := ~"-->"+.`, text: "a--b-->", want: `(s (body "a--b") "-->")`},
		{rules: `s := ~[a|%d]+.`, text: "xy3", want: `line 1, column 3: expected anything but [a|%d] or the end of the input, found "3"`},
		{rules: `s := "<", [%C,("-"),%c+|yes], ">".`, text: "<X-ray>", want: `(s "<X-ray>")`},

		{rules: `s := %a, %s_, ?_, %a, n_. n := %d.`, text: "a -b1", want: `(s "ab")`},
		{rules: `s := _x+. _x := n; %p. n := %d.`, text: "1,;2", want: `(s (n "1") "," ";" (n "2"))`},
		{rules: `s := _x+. _x := %a; %p.`, text: "a,b", want: `(s "a,b")`},

		{rules: `s := w+. w := %a+.`, skip: SkipSpaces, text: " a \tbc ", want: `(s (w "a") (w "bc"))`},
		{rules: `s := $so+, "!".`, skip: SkipSpaces, text: "so so !", want: `(s "soso!")`},
		{rules: `s := [%a,%d].`, skip: SkipSpaces, text: "a 1", want: `line 1, column 1: expected [%a,%d], found "a"`},
		{rules: `s := w+. w := %a+.`, skip: SkipSpaces, text: "a\nb", want: `line 1, column 2: expected a letter or the end of the input, found "\n"`},
		{rules: `s := w+. w := %a+.`, skip: SkipWhiteSpace, text: "a\r\nb\n", want: `(s (w "a") (w "b"))`},
		{rules: `s := (%a+, %r)+.`, text: "ab\néé7", want: `line 2, column 3: expected a line break or a letter, found "7"`},
	} {
		if got := shown(mustCompile(t, c.rules, c.skip).Parse(c.text)); got != c.want {
			t.Errorf("%s on %q:\n got %s\nwant %s", c.rules, c.text, got, c.want)
		}
	}
}

func TestParseTokens(t *testing.T) {
	for _, c := range [][3]string{
		{`s := $an, w+, %p_. w := %a.`, "an old owl !", `(s "an" (w "old") (w "owl"))`},
		{`s := %d++, ~$kg, ?.`, "12 345 g x1", `(s "12" "345" "g" "x1")`},
		{`s := [be|bee|%C,%c+,"s"]+.`, "bee Wasps be", `(s "bee" "Wasps" "be")`},
		{`s := %a, [%d+].`, "a 12b", `token 2: expected [%d+], found "12b"`},
		{`s := %a.`, "a1", `token 1: expected a letter, found "a1"`},
	} {
		if got := shown(mustCompile(t, c[0], SkipNothing).ParseTokens(strings.Fields(c[1]))); got != c[2] {
			t.Errorf("%s on %q:\n got %s\nwant %s", c[0], c[1], got, c[2])
		}
	}
}

func TestCompileErrors(t *testing.T) {
	for _, c := range [][2]string{
		{"", "line 1, column 1: expected the head of a rule, found the end"},
		{"s = %a.", `line 1, column 3: expected ":="`},
		{"s := %a\nt := %d.", `line 2, column 1: expected ",", ";" or the "." that ends the rule s, found "t"`},
		{"s := %a\n\n", "line 1, column 8: expected"},
		{"s := %a,.", "line 1, column 9: expected an element"},
		{"s := %w.", "line 1, column 6: unknown class"},
		{`s := "a.`, "line 1, column 6: the string is never closed"},
		{`s := "".`, "line 1, column 6: the string is empty"},
		{`s := 5g.`, "line 1, column 6: 5g is not a character code"},
		{`s := [a|b.`, `line 1, column 10: expected ",", "|" or "]"`},
		{"s := t.\né := %a, wrod. t := é.", "line 2, column 10: unknown rule wrod"},
		{"s := ~t. t := %a.", "line 1, column 7: the name t cannot be negated"},
		{`s := s, "+".`, "line 1, column 6: left recursion: s -> s"},
		{"s := a.\na := e, (%d), b.\nb := %a; a.\ne := %p*.", "line 3, column 10: left recursion: a -> b -> a"},
		{`s := ((%a), (%d))+.`, "line 1, column 8: this can match nothing"},
		{"s := " + strings.Repeat("(", 1000), "line 1, column 106: parentheses nest"},
	} {
		_, err := Compile(c[0], Options{})
		if !errors.As(err, new(*SyntaxError)) || !strings.HasPrefix(err.Error(), c[1]) {
			t.Errorf("%q:\n got %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestHooks(t *testing.T) {
	g := mustCompile(t, `s := _item+. _item := byte; word; ?_. byte := %d+. word := %a+, shout, ("!").`, SkipNothing, "shout")
	var seen []string
	m := g.NewMatcher(Hooks{
		Rule: func(n *Node) (bool, error) {
			seen = append(seen, fmt.Sprint(n.Head, ":", n.End))
			if n.Head != "byte" {
				return true, nil
			}
			_, err := strconv.ParseUint(n.Children[0].Text, 10, 8)
			return err == nil, nil
		},
		Call: func(_ string, n *Node) (bool, error) {
			if n.Children[0].Text == "stop" {
				return false, errors.ErrUnsupported
			}
			n.Children[0].Text = strings.ToUpper(n.Children[0].Text)
			return true, nil
		},
	})
	m.Reset("ho!712")
	if got, want := shown(m.Parse()), `(s (word "HO!") (byte "12"))`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := strings.Join(seen, " "), "word:3 _item:3 byte:6 _item:4 byte:6 _item:6"; got != want {
		t.Errorf("the hook saw %s, want %s", got, want)
	}
	m.Reset("stop")
	if _, err := m.Parse(); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v, want the hook's error", err)
	}
}

func TestWorkIsLinear(t *testing.T) {
	for _, c := range []struct{ rules, unit string }{
		{`s := ` + strings.Repeat("(?), ", 25) + `"!".`, "a"},
		{`s := x, "!"; "?". x := (y, "1"); (y, "2"); y. y := "(", (x).`, "("},
		{`s := ?**, ?**, ?**, "!".`, "ab"},
		{`s := host, "@". host := [%a|%d|"."]+.`, "7.b."},
		{`s := "<", ?+, ">".`, "< "},
	} {
		m := mustCompile(t, c.rules, SkipSpaces).NewMatcher(Hooks{})
		work := func(n int) int {
			m.Reset(strings.Repeat(c.unit, n))
			if trees, err := m.Scan(); trees != nil || err != nil {
				t.Fatalf("%s: got %v, %v", c.rules, trees, err)
			}
			return len(m.outcomes)
		}
		if small, large := work(2000), work(4000); large > small*21/10 {
			t.Errorf("%s: %d states, then %d for twice the input", c.rules, small, large)
		}
	}
}

func TestDeepInput(t *testing.T) {
	g := mustCompile(t, `s := "(", (s), ")".`, SkipNothing)
	nested := func(n int) string { return strings.Repeat("(", n) + strings.Repeat(")", n) }
	if tree, err := g.Parse(nested(MaxDepth)); err != nil || tree.End != 2*MaxDepth {
		t.Errorf("at the limit: %v", err)
	}
	if _, err := g.Parse(nested(10 * MaxDepth)); !errors.Is(err, ErrTooDeep) {
		t.Errorf("past the limit: got %v", err)
	}
}

func FuzzGrammar(f *testing.F) {
	f.Add(`s := _x+, ("é"). _x := n; ~[a|%d]; %s_. n := %d++, 46.`, "12. b")
	f.Fuzz(func(t *testing.T, rules, text string) {
		if are, err := CompileARE(rules); err == nil {
			are.Replace(text, "%1")
		}
		g, err := Compile(rules, Options{Skip: Skip(len(text) % 3)})
		if err != nil {
			return
		}
		if tree, err := g.Parse(text); err == nil && strings.TrimSpace(text[tree.End:]) != "" {
			t.Errorf("the tree ends at %d", tree.End)
		}
		_, _ = g.ParseTokens(strings.Split(text, " "))
	})
}
