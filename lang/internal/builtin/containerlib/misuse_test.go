package containerlib_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/containerlib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/numberlib"
)

// The script makes each call with every odd value in each place. It may fail,
// but not with a fault of the interpreter.
const misuse = `
function yes(self a, self b) { return(true); }
function odd() {
    ivector i = [2, 1]; svector s = ["b", ""]; table t(1); treemapfi m = {0.5:1}; binmap b = {1:[]};
    fraction f(-1, 3); fmatrix none, wide(0, 2), square = [[1, 2], [2, 4]]; imatrix flat = [[1, 2]];
    iterator it = m; riterator back = "é"; iloop unset; sloop ring = "ab"; byte small = 200;
    return([null, 0, -1, -9223372036854775807 - 1, 9223372036854775807, sqrt(-1), small, "%%", yes,
        [], [null, [1], "x"], i, s, t, m, b, f, none, wide, square, flat, it, back, unset, ring]);
}
int count = odd().size(), calls;
string why;
for (int i in <0,count,1>) for (int j in <0,count,1>) {
    vector values = odd();
    self x = values[i], y = values[j];
    svector methods = x.methods();
    %s
}
print(calls);
`

// attempt returns a statement that tries some code, and then renews the values it may have changed.
func attempt(code string) string {
	return fmt.Sprintf(`{
		try { %s; calls++; } catch (why) { if ("internal error" in why) println(%q, i, j, why); }
		values = odd(); x = values[i]; y = values[j];
	}`, code, code)
}

func TestOddArgumentsAreScriptErrors(t *testing.T) {
	attempts := map[string]bool{}
	for _, code := range []string{"x[y].json()", "x[y:y].json()", "x[:y] = y", "x[y:] = x", "x += y", "x -= y", "x--", "x.json()"} {
		attempts[attempt(code)] = true
	}
	for op := range strings.FieldsSeq("+ - * / % ^^ & | ^ << < == in") {
		attempts[attempt("self z = x "+op+" y")] = true
	}
	for typ := range strings.FieldsSeq("fraction imatrix riterator bloop floop") {
		attempts[attempt(typ+" z = x; z = y; z++")] = true
	}
	for _, table := range slices.Concat(containerlib.Library().Tables, numberlib.Library().Tables) {
		for _, m := range table.Methods {
			args := ""
			if m.Params != "" {
				args = "y" + strings.Repeat(", y", strings.Count(m.Params, ","))
			}
			attempts[fmt.Sprintf("if (%q in methods) %s", m.Name, attempt("x."+m.Name+"("+args+")"))] = true
		}
	}
	body := strings.Join(slices.Sorted(maps.Keys(attempts)), "\n")
	program, err := lang.Compile("misuse.atn", fmt.Sprintf(misuse, body))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := program.Run(t.Context(), lang.Config{Stdin: strings.NewReader(""), Stdout: &out}); err != nil {
		t.Fatal(err)
	}
	var succeeded int
	if _, err := fmt.Sscan(out.String(), &succeeded); err != nil || succeeded < 5000 {
		t.Errorf("want only a count of the many calls that succeed, got\n%.2000s", out.String())
	}
}
