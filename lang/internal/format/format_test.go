package format

import (
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// settled formats a script, and checks that doing so again changes nothing.
func settled(t *testing.T, name, text string) string {
	t.Helper()
	once, err := Script(name, text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	if twice, err := Script(name, once); err != nil || twice != once {
		t.Fatalf("%s: %v\n%s\nbecomes\n%s\nand then\n%s", name, err, text, once, twice)
	}
	return once
}

func TestLayout(t *testing.T) {
	for _, c := range scripttest.Read(t, "testdata/*.txt") {
		if got := settled(t, c.Place, c.Script); got != c.Output {
			t.Errorf("%s: got\n%swant\n%s", c.Place, got, c.Output)
		}
	}
}

func TestEveryScriptKeepsItsTree(t *testing.T) {
	for name, text := range scripttest.Everywhere(t) {
		before, err := syntax.Parse(syntax.NewSource(name, text))
		if err != nil {
			continue
		}
		after, err := syntax.Parse(syntax.NewSource(name, settled(t, name, text)))
		if err != nil || !syntax.Same(before.Stmts, after.Stmts) || len(before.Comments) != len(after.Comments) {
			t.Errorf("%s has changed (%v)", name, err)
		}
	}
}

// Blanks and comments are strewn over real scripts; all that still parses can be laid out.
func TestStrewnScripts(t *testing.T) {
	fillers := []string{"", "", " ", "\t ", "\n", "\n\n\n", " // note \n", "/@ note @/", "\n/@ long\n note @/ "}
	tried := 0
	for name, text := range scripttest.Everywhere(t) {
		outline, err := syntax.ParseOutline(syntax.NewSource(name, text))
		if err != nil {
			continue
		}
		random := rand.New(rand.NewPCG(uint64(len(text)), 1))
		var b strings.Builder
		from := 0
		for _, token := range outline.Tokens {
			gap := outline.Source.Text[from:token.Pos]
			if random.IntN(len(outline.Tokens)) < 8 {
				gap = fillers[random.IntN(len(fillers))]
			}
			b.WriteString(gap + token.Text)
			from = int(token.Pos) + len(token.Text)
		}
		if _, err := syntax.Parse(syntax.NewSource(name, b.String())); err == nil {
			settled(t, name, b.String())
			tried++
		}
	}
	if tried < 100 {
		t.Errorf("only %d scripts were tried", tried)
	}
}

func TestSavedFormsAreKept(t *testing.T) {
	const before, after = "#!/usr/bin/env athanor\nf( 'é\n' );// x\n", "#!/usr/bin/env athanor\nf('é\n');  // x\n"
	wide := func(order unicode.Endianness, text string) string {
		text, _ = unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text)
		return text
	}
	crlf := strings.NewReplacer("\n", "\r\n").Replace
	for name, save := range map[string]func(string) string{
		"CRLF":      crlf,
		"CR":        strings.NewReplacer("\n", "\r").Replace,
		"BOM":       func(s string) string { return "\uFEFF" + s },
		"UTF-16 LE": func(s string) string { return wide(unicode.LittleEndian, crlf(s)) },
		"UTF-16 BE": func(s string) string { return wide(unicode.BigEndian, s) },
	} {
		if got := settled(t, name, save(before)); got != save(after) {
			t.Errorf("%s: got %q", name, got)
		}
	}
	for _, damaged := range []string{"\xff\xfe/\x00/\x00\x00\xd8", "// caf\xe9"} {
		if got, err := Script("damaged", damaged); err == nil {
			t.Errorf("%q becomes %q", damaged, got)
		}
	}
}

func TestAChangeIsNoticed(t *testing.T) {
	parse := func(text string) *syntax.Outline {
		outline, err := syntax.ParseOutline(syntax.NewSource("test", text))
		if err != nil {
			t.Fatal(err)
		}
		return outline
	}
	original := parse("<f a -1> // c")
	for text, want := range map[string]bool{"\n<f  a  -1>// c ": true, "<f a - 1> // c": false, "<f a -1>": false, "<f a -1> // d": false, "<f a -01> // c": false} {
		if equivalent(original, parse(text)) != want {
			t.Errorf("equivalence with %q is not %v", text, want)
		}
	}
}

func FuzzScript(f *testing.F) {
	for _, c := range scripttest.Read(f, "testdata/*.txt") {
		f.Add(c.Script)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if once, err := Script("fuzz", text); err == nil && settled(t, "fuzz", once) != once {
			t.Errorf("%q is not settled at once", text)
		}
	})
}
