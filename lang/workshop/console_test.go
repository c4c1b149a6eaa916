package workshop

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/lang"
)

// piped returns all that a console writes for an input.
func piped(t *testing.T, input string) (string, error) {
	t.Helper()
	var out strings.Builder
	err := Workshop{Config: lang.Config{Stdin: strings.NewReader(input), Stdout: &out, Stderr: &out}}.Console(t.Context(), "")
	return out.String(), err
}

func TestConsoleEntries(t *testing.T) {
	for name, c := range map[string][2]string{
		"values":           {"1+2\n'a'\n\"a\\tb\";\n[1,'x']\nint i\ni++\ni\nprintln(i)\nself n\nn", "3\n'a'\n\"a\\tb\"\n[1,'x']\n1\n1\nnull\n"},
		"braces below":     {"function f(int n)\n{\n\n  if (n)\n    return 1;\n  return 2;\n}\nf(0)\nfor (int i in [1,2])\nprint(i);\nframe P\n{ int x; }\nP p\np.x", "2\n120\n"},
		"else below":       {"if (false) {\nprintln(1);\n}\n// no\n\nelif (false) println(2);\nelse\nprintln(3);\nif (true) println(4);\n5", "3\n4\n5\n"},
		"catch below":      {"try {\nraise('x');\n}\ncatch (s)\n{ println(s); }\ndo { print(1); }\nwhile (false)", "x\n1"},
		"open text":        {"/@ a\nb @/\nstring s = @\"x\n\ny\"@\ns\n[1,\n2] // c\n1 + // d\n2", "\"x\\n\\ny\"\n[1,2]\n3\n"},
		"BOM and CRLF":     {"\uFEFFint a = 2;\r\na\r\n:vars\r\n", "2\nint a = 2\n"},
		"new function":     {"function f(int n) { return n; }\nfunction g() { return f(2); }\ncall h = f\nfunction f(int m) { return -m; }\ng()\nfunction f(int m) { return 7m; }\n[g(), h(1)]", "-2\n[14,7]\n"},
		"new result":       {"function f() :: int { return 1; }\nfunction g() { return f() + 1; }\nfunction f() :: string { return '41'; }\n[g(), f()]", "[42,'41']\n"},
		"new self":         {"function f(self n) {}\nfunction g() { int k; f(k); return k; }\nfunction f(self n) { n = 5; }\ng()", "5\n"},
		"overload":         {"function f(int n) { return 1; }\nfunction f(string s) { return 2; }\n[f(0), f('')]", "[1,2]\n"},
		"new variable":     {"int x = 1\nfunction f() { return x; }\nint x = x + 1\nf()\nstring x = x + 'a'\nx\n:vars", "2\n'2a'\nstring x = '2a'\nfunction f()\n"},
		"edited string":    {"string s = 'abc'\nstring kept\nfunction keep() { kept = s; }\nstring s = 'abc'; s[0] = 'x'; keep(); s[1] = 'y'; kept", "'xbc'\n"},
		"new frame":        {"frame P { int x; }\nP p\nframe P { int x = 2; }\n:vars\nframe P { int y = 3; }\nP p\n[p.x, p.y]", "[2,3]\n"},
		"announced":        {"function odd(int n);\nfunction even(int n) { return n == 0 or odd(n-1); }\nfunction odd(int n) { return n > 0 and even(n-1); }\neven(4)", "true\n"},
		"actions":          {"ivector v = [2,1]\nv.sort();\nv.size();\nv.sort()", "2\n[1,2]\n"},
		"new extension":    {"extension int { function f() { return 1; } }\nextension int { function f() { return 2; } }\nint i\ni.f()", "2\n"},
		"clauses":          {"<f(n) : n * f(n-1)>\n<f(0) : 1>\nf(4)\n<f(k) : k + f(k-1)>\nf(4)", "24\n11\n"},
		"data":             {"<data Shape = Square int | Dot>\n<data Shape = <area(Square s) : s*s>>\nShape s = <Square 3>\ns", "<Square 3>\n"},
		"logic":            {"parent('a','b').\nparent('b','c').\ngrand(?X,?Z) :-\n parent(?X,?Y),\n parent(?Y,?Z).\ngrand(?A,?B)", "[grand('a','c')]\n"},
		"threads":          {"int n\nthread add() { n++; }\nadd(); add();\nn", "2\n"},
		"standard input":   {"string s\ns.get()\nsome text\ns.size()", "'some text'\n9\n"},
		"persistent":       {"ithrough n = 5\nn++\nithrough n = 5\nn\n:reset\nithrough n\nn", "6\n0\n"},
		"two t's":          {"itthrough n\nn++\nitthrough n\nn", "1\n"},
		"bare words":       {"int exit = 1\nexit\nquit\n2", "1\n"},
		"enumeration":      {"enum Number\n{ Sing, Plur }\nNumber n = Plur\nn", "Plur\n"},
		"lasting variable": {"function f() { common int n; n++; return n; }\nf()\nf()", "1\n2\n"},
		"monitor":          {"function tell(int n) { println('now', n); }\nint x with tell\nx = 2\nint x\nx = 3", "now 2\n"},
		"tail call":        {"function f(int n) { return 0; }\nfunction g() { return f(50000); }\nfunction f(int n) { if (n) return f(n-1); return 7; }\ng()", "7\n"},
		"map":              {"{'a':1}\n{'b':2}.keys();\n{ println(3); }", "{'a':1}\n['b']\n3\n"},
		"UTF-16":           {"\xff\xfe1\x00\n\x002\x00", "1\n2\n"},
		"quit":             {"1\n:quit\n2", "1\n"},
		"help of its own":  {"function f(int n) {}\n:help f", "function f(int n)\n"},
	} {
		if got, err := piped(t, c[0]); got != c[1] || err != nil {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c[1])
		}
	}
}

func TestConsoleOutlivesErrors(t *testing.T) {
	got, err := piped(t, `int x = 1
function f() { return x; }
string x; function f() { return y; } frame P {}
1 +* 2
int z = 1/0
thread bad() { raise("in a thread"); }
bad()
function deep() { deep(); }
deep()
P p
:rnu
"open
function typo(n) {
  x = 99;
}
println(1;
[x, f(), z]
{`)
	for _, want := range []string{
		`console:3:33: unknown name "y"`, "console:4:4: expected", "console:5:", "console:6:16: in a thread", "nested calls",
		`unknown type "P"`, `did you mean ":run"`, "console:12:1: this string", "\n[1,1,0]\n", "console:18:1: this `{`",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
	if !errors.Is(err, lang.Exit(1)) {
		t.Errorf("ended with %v", err)
	}
	if got, err := piped(t, "_exit(3)\n1"); got != "" || !errors.Is(err, lang.Exit(3)) {
		t.Errorf("_exit gives %q, %v", got, err)
	}
}

// inFolder makes a working folder with files, given as names and texts.
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(file[0], []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestRunningAFileAgain(t *testing.T) {
	inFolder(t, "a b.atn", `ithrough runs = 10; fthrough f; sthrough s; vthrough v; int plain;
runs++; f += 0.5; s += "x"; v.push(_args); plain++;
seen(runs).
vector facts = seen(?X);
println(runs, f, s, v, plain, facts);
_exit();`, "faulty.atn", "ithrough other; nothing();")
	got, _ := piped(t, ":run 'a b.atn' arg\n:run\n:run faulty.atn\nplain\nruns = 0\n:load \"a b.atn\"\n:reset\n:run")
	got = got[:strings.Index(got, "faulty")] + got[strings.Index(got, "^\n")+2:]
	if want := `11 0.5 x [['arg']] 1 [seen(11)]
12 1 xx [['arg'],['arg']] 1 [seen(12)]
1
1 1.5 xxx [['arg'],['arg'],[]] 1 [seen(1)]
11 0.5 x [[]] 1 [seen(11)]
`; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestCompletion(t *testing.T) {
	inFolder(t, "count.atn", "int tallied; private int tall; function tally() {}")
	entries := []string{"atanor lib('count.atn')", "frame Word { string lemma; function shout() {} }", "Word first; self any = [1]; function firstOf() {}"}
	checked := false
	terminal := &Terminal{ReadLine: func(_ string, complete completer) (line string, _ error) {
		if len(entries) > 0 {
			line, entries = entries[0], entries[1:]
			return line, nil
		}
		for before, want := range map[string]string{
			"x = fir": "x = |first firstOf", "Wor": "|Word", "whi": "|while", "printlne": "|printlnerr", "  ": "  |    ",
			"first.sh": "first.|shout", "first.lemma.uppe": "first.lemma.|upper", "any.uppe": "any.|", "any.flatt": "any.|flatten",
			`"é".uppe`: `"é".|upper`, "first.lemma.trim().flatt": "first.lemma.trim().|", "unknown).flatt": "unknown).|flatten",
			"lib.tal": "lib.|tallied tally", ":res": "|:reset", ":help string.uppe": ":help |string.upper", ":run c": ":run |count.atn",
		} {
			if head, words := complete(before); head+"|"+strings.Join(words, " ") != want {
				t.Errorf("%q is completed as %q, %q; want %q", before, head, words, want)
			}
		}
		checked = true
		return "", io.EOF
	}}
	if err := (Workshop{Terminal: terminal}).Console(t.Context(), ""); err != nil || !checked {
		t.Error(err, checked)
	}
}

func TestCancellingEndsTheConsole(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	go func() {
		_, _ = io.WriteString(w, "while (true) {}\n")
		cancel()
	}()
	if err := (Workshop{Config: lang.Config{Stdin: r}}).Console(ctx, ""); !errors.Is(err, context.Canceled) {
		t.Errorf("ended with %v", err)
	}
}
