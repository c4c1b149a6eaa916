package syntax

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func parse(text string) (*File, error) { return Parse(NewSource("test.atn", text)) }

// show writes an expression with every grouping made plain.
func show(e Expr) string {
	list := func(items []Expr) string {
		parts := make([]string, len(items))
		for i, item := range items {
			parts[i] = show(item)
		}
		return strings.Join(parts, ",")
	}
	switch e := e.(type) {
	case *Name:
		return e.Name
	case *Literal:
		return fmt.Sprint(e.Value)
	case *Paren:
		return show(e.X)
	case *Unary:
		return "(" + e.Op + " " + show(e.X) + ")"
	case *Binary:
		return "(" + show(e.X) + " " + e.Op + " " + show(e.Y) + ")"
	case *Member:
		return show(e.X) + "." + e.Name
	case *Index:
		return show(e.X) + "[" + show(e.Key) + "]"
	case *Vector:
		return "[" + list(e.Items) + "]"
	case *Call:
		return show(e.Fun) + "(" + list(e.Args) + ")"
	case *Apply:
		return show(e.Fun) + "{" + list(e.Args) + "}"
	case *Section:
		return "(" + show(e.Left) + e.Op + show(e.Right) + ")"
	case *Generators:
		return list(e.Patterns) + "<-" + list(e.Sources)
	case *Formula:
		text := "<" + show(e.Body)
		for _, q := range e.Qualifiers {
			text += "|" + show(q)
		}
		return text + ">"
	default:
		return "_"
	}
}

func expression(t *testing.T, text string) string {
	t.Helper()
	file, err := parse("x = " + text + ";")
	if err != nil {
		t.Fatal(err)
	}
	return show(file.Stmts[0].(*Assign).Value)
}

func TestWhatDependsOnContext(t *testing.T) {
	for text, want := range map[string]string{
		`a<b`:                        `(a < b)`,
		`a<-1`:                       `(a < (- 1))`,
		`a--1`:                       `(a - (- 1))`,
		`2a b+2(c)`:                  `(((2 * a) * b) + (2 * c))`,
		`2e+1-2e`:                    `(20 - (2 * e))`,
		`2.f()`:                      `2.f()`,
		`not a in b`:                 `(not (a in b))`,
		`<f a -1>`:                   `<f{a,(- 1)}>`,
		`<f a - 1>`:                  `<(f{a} - 1)>`,
		`<a -1>`:                     `<(a - 1)>`,
		`<f v[0] [0]>`:               `<f{v[0],[0]}>`,
		`<f(a) + g (b)>`:             `<(f(a) + g(b))>`,
		`<f . g a.b>`:                `<f{g{a.b}}>`,
		`<filter (p).map (-1) v>`:    `<filter{p,map{(_-1),v}}>`,
		`<f <g <h a>> b>`:            `<f{<g{<h{a}>}>,b}>`,
		`<f <a+1> 2>`:                `<f{<(a + 1)>,2}>`,
		`<a | a <- v, a > b>`:        `<a|a<-v|(a > b)>`,
		`<a | a <- v, a < b>`:        `<a|a<-v|(a < b)>`,
		`<zip <a | a <- v, p(a)> w>`: `<zip{<a|a<-v|p(a)>,w}>`,
		`<f a>==<f b>`:               `(<f{a}> == <f{b}>)`,
		`<(a << 1) | a <- v>`:        `<(a << 1)|a<-v>`,
	} {
		if got := expression(t, text); got != want {
			t.Errorf("%s is read as %s, want %s", text, got, want)
		}
	}
}

// A random tree, written with only the parentheses that it needs, is read back.
func TestPrecedenceRoundTrip(t *testing.T) {
	levels := [][]string{{"||"}, {"&&"}, {"<", ">=", "==", "in"}, {"&&&", "::"}, {"+", "-", "|", "^"}, {"*", "/", "%", "<<", ">>", "&"}, {"^^"}}
	random := rand.New(rand.NewPCG(1, 1))
	var tree func(depth, context int) (written, grouped string)
	tree = func(depth, context int) (written, grouped string) {
		if depth == 0 || random.IntN(5) == 0 {
			return "a", "a"
		}
		level := random.IntN(len(levels))
		op := " " + levels[level][random.IntN(len(levels[level]))] + " "
		x, groupedX := tree(depth-1, level)
		y, groupedY := tree(depth-1, level+1)
		if written = x + op + y; level < context {
			written = "(" + written + ")"
		}
		return written, "(" + groupedX + op + groupedY + ")"
	}
	for range 2000 {
		if text, want := tree(5, 0); expression(t, text) != want {
			t.Fatalf("%s is read as %s, want %s", text, expression(t, text), want)
		}
	}
}

func checkText(t *testing.T, text string) {
	t.Helper()
	if _, err := parse(text); err != nil {
		if faults, ok := errors.AsType[Errors](err); !ok || !strings.HasSuffix(faults.Error(), "^") {
			t.Fatalf("%q: no caret in %v", text, err)
		}
	}
}

var pieces = strings.Fields(`< > ( ) [ ] { } , ; : . .. | = <- -> :: \ $ - + ++ ! ² √ " ' @" /@ // a f 1 2.5 "s" é
	map data let in where case of otherwise if else for function frame int return try catch switch If`)

func TestTokenSoup(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 10_000 {
		var text strings.Builder
		text.WriteString([]string{"", "<", "<f(", "x=<a|", "for("}[random.IntN(5)])
		for range random.IntN(10) {
			text.WriteString(pieces[random.IntN(len(pieces))] + []string{"", " ", " ", "\n"}[random.IntN(4)])
		}
		checkText(t, text.String())
	}
}

// Anything repeated for long enough is refused or read, and never overflows the stack.
func TestLongRepetitions(t *testing.T) {
	for _, unit := range []string{"(", "[", "{", "<", "-", "not ", "if (a) ", "a+", "a.", "a[", "f(", "<f ", "f . ", "$ ", `\a -> `, "<a|let ", "case a of 1 -> ", "frame a {"} {
		for _, start := range []string{"", "x=", "x=<"} {
			text := start + strings.Repeat(unit, 3*MaxChain)
			if _, err := parse(text); err == nil {
				t.Errorf("%s%s… is accepted", start, unit)
			}
			checkText(t, text)
		}
	}
	if _, err := parse("x=" + strings.Repeat("(", MaxNesting) + "1" + strings.Repeat(")", MaxNesting) + ";"); err == nil || !strings.Contains(err.Error(), "nested more than") {
		t.Errorf("got %v", err)
	}
	if _, err := parse("if (a) {}" + strings.Repeat(" else if (a) {}", 3*MaxChain)); err != nil {
		t.Errorf("a long chain of conditions: %v", err)
	}
}

func TestCommentsAreKept(t *testing.T) {
	file, err := parse("#!athanor\nf(/@ one @/); // two\n")
	if got, want := fmt.Sprint(file.Comments), "[{0 #!athanor} {12 /@ one @/} {24 // two}]"; err != nil || got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"\t語 = ;":        "test.atn:1:6: expected an expression, not `;`\n    \t語 = ;\n    \t     ^",
		"a = 'ca\xe9';":  "test.atn:1:8: the byte 0xE9 is not UTF-8",
		"a;\n# note":     "test.atn:2:1: expected an expression, not `#`; a comment starts with //",
		"f(“a”);":        "test.atn:1:3: expected an expression, not `“`; a string needs straight quotes",
		"a = 1e999;":     "test.atn:1:5: this number is too large",
		"f(1,\n  2;\nb;": "test.atn:2:4: expected `,` or `)`",
	} {
		if _, err := parse(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`<data T = A int | B {x :: int}> <f([a:b], A n) : | a > 1 = <map (+1) . g $ h b> | otherwise = 2n² where <g(x) : x>>`)
	f.Add(`frame a { function [:](int l = 1) :: int { for ({k:v} in <0,1,2>) try { switch (k) with f { 1: a::b(); } } catch(e); } }`)
	f.Fuzz(func(t *testing.T, text string) { checkText(t, text) })
}
