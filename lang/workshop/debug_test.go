package workshop

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/lang"
)

const debugged = `int total;
function square(int n) {
    int result = n * n;
    return result;
}
frame Box { int size = 2; function grow() { size++; } }
<twice(x) : 2x>

for (int i = 1; i <= 2; i++) {
    total += square(i);
}
for (int k in [5..7]) total += k;
Box b; b.grow();
if (total) total = twice(total);
atanor other("other.atn");
try { raise("caught"); } catch;
println(total, other.half(total));
`

// debug returns all that the debugger and the script write, and the lines stopped at.
func debug(t *testing.T, script, commands string) (out, stops string, err error) {
	t.Helper()
	inFolder(t, "a.atn", script, "other.atn", "int by = 2;\nfunction half(int n) {\n  return n / by;\n}")
	var text strings.Builder
	config := lang.Config{Stdin: strings.NewReader(strings.ReplaceAll(commands, "|", "\n")), Stdout: &text, Stderr: &text}
	err = Workshop{Config: config}.Debug(t.Context(), "a.atn")
	var lines []string
	for _, m := range regexp.MustCompile(`(?m)^> +(\d+)`).FindAllStringSubmatch(text.String(), -1) {
		lines = append(lines, m[1])
	}
	return text.String(), strings.Join(lines, " "), err
}

func TestDebugger(t *testing.T) {
	for _, c := range []struct{ commands, stops, shows string }{
		{"", "1", "46 23\n"},
		{"s" + strings.Repeat("|s", 30), "1 9 10 3 4 10 3 4 12 12 12 12 13 6 14 7 15 1 16 17 3", "a.atn:3 in square ← a.atn:10\n"},
		{"n||||||||||||", "1 9 10 10 12 12 12 12 13 14 15 16 17", "total = 0, i = 1\n"},
		{"b square|c|vars|o|d 1|c", "1 3 10", "local   int n = 1\nglobal  int total = 0\n"},
		{"b 4 if n == 2|c|result + 1|result = 100|up|p i|w|c", "1 4 10", "2\n  a.atn:4 in square\n> a.atn:10\n238 119\n"},
		{"b 3|c|n = 3|p result|p square(9)|d|c", "1 3", "unknown name \"result\"\n81\n62 31\n"},
		{"b 8|b 12 if k == 6|c|c|k|c", "1 9 12", "\n6\n"},
		{"b Box.grow|b twice|c|size|c|x|c", "1 6 7", "this = Box{size:2}\n2\n"},
		{"b other.atn:3|c|by|up|total|q", "1 3 17", "other.atn:3 in half ← a.atn:17"},
		{"b sqare", "1", `did you mean "square"`},
		{"b 99|b 3 if nothing|d 7|up|1/0", "1", "no statement on or after line 99"},
	} {
		out, stops, err := debug(t, debugged, c.commands)
		if stops != c.stops || !strings.Contains(out, c.shows) || err != nil {
			t.Errorf("%s: stops at %s, want %s and %q; %v\n%s", c.commands, stops, c.stops, c.shows, err, out)
		}
	}
}

func TestDebuggerStopsWhereAnErrorIsRaised(t *testing.T) {
	out, stops, err := debug(t, "function f(int n) {\nreturn 1/n;\n}\ntry { f(0); } catch {\nf(0);\n}", "c|n|p n")
	if stops != "4 2" || strings.Count(out, "a.atn:2:9:") != 1 || !errors.Is(err, lang.Exit(1)) {
		t.Errorf("stops at %s; %v\n%s", stops, err, out)
	}
}

func TestDebuggerFollowsThreads(t *testing.T) {
	out, stops, err := debug(t, "joined thread f(int n) {\nprintln(n);\n}\nf(1); f(2);\nwaitonjoined();\nprintln(3);", "b 2|c|d|n|n|c")
	if stops != "4 2 2 6" || err != nil {
		t.Errorf("stops at %s; %v\n%s", stops, err, out)
	}
}

func TestDebuggerKeepsTailCalls(t *testing.T) {
	out, _, err := debug(t, "function f(int n) {\nif (n) return f(n-1);\nreturn 7;\n}\nprintln(f(5000));", "b 3|c|n + 40|c")
	if !strings.HasSuffix(out, "\n40\n7\n") || err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestGlanceIsBounded(t *testing.T) {
	out, _, err := debug(t, "vector v; v.push(v); ivector big = [1..100000]; string s = 'a\x1bb';\nint end;", "n|c")
	if want := "v = " + strings.Repeat("[", glanceWidth) + "… (1), big = [1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,… (100000), s = 'a\uFFFDb'\n"; !strings.Contains(out, want) || err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
