package workshop_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
	"github.com/athanor-nlp/athanor/lang/lib"
	"github.com/athanor-nlp/athanor/lang/workshop"
)

func errorsOf(name, text string) (found []workshop.Finding) {
	for _, f := range workshop.Check(name, text, lib.All()...) {
		if !f.Warning {
			found = append(found, f)
		}
	}
	return found
}

func TestFindings(t *testing.T) {
	for _, c := range scripttest.Read(t, "testdata/check/*.txt") {
		var got strings.Builder
		for _, f := range workshop.Check("a", c.Script, lib.All()...) {
			fmt.Fprintln(&got, f)
		}
		if got.String() != c.Output {
			t.Errorf("%s: got\n%swant\n%s", c.Place, &got, c.Output)
		}
	}
}

func TestNoFalseErrors(t *testing.T) {
	scripts := scripttest.Published(t)
	if len(scripts) < 50 {
		t.Errorf("only %d scripts were found", len(scripts))
	}
	for name, text := range scripts {
		if found := errorsOf(name, text); found != nil {
			t.Error(found)
		}
	}
}

// With a few bytes cut out, a script has errors whenever it cannot be compiled.
func TestCheckFindsWhatCompileRefuses(t *testing.T) {
	for name, text := range scripttest.Everywhere(t) {
		random := rand.New(rand.NewPCG(uint64(len(text)), 1))
		for range 3 {
			at := random.IntN(len(text) + 1)
			text = text[:at] + text[min(len(text), at+1+random.IntN(2)):]
			if _, err := lang.Compile(name, text, lib.All()...); errorsOf(name, text) == nil && err != nil {
				t.Errorf("no error is found in\n%s\nbut %v", text, err)
			}
		}
	}
}

func TestMissingCasesCanBePasted(t *testing.T) {
	const data = "<data T = A | B T int | C {l :: T, r :: T}>\nenum Case {Nom, Acc}\n"
	for _, script := range []string{
		"<f(B (C A _) n, A) : n> HERE",
		"<f(Just (B _ _), Nom) : 1> HERE",
		"<f([A, B _ _]) : 1> HERE",
		"<f(x) : case x of HERE C A (B _ n) -> n>",
		"<f(x, y) : case [x, y] of HERE [A, A] -> 1, [(C (B _ _) _), _] -> 2>",
	} {
		found := errorsOf("a", data+strings.Replace(script, "HERE", "", 1))
		if len(found) != 1 || found[0].Missing == nil {
			t.Errorf("%s: got %v", script, found)
			continue
		}
		mended := data + strings.Replace(script, "HERE", strings.Join(found[0].Missing, "\n"), 1)
		if found := errorsOf("a", mended); found != nil {
			t.Errorf("%s\nstill has %v", mended, found)
		}
	}
}

func TestFloodsAreCutShort(t *testing.T) {
	for _, unit := range []string{"a = ;\n", "{", "}", "if (a) ", "f(\"\n", "if (;) {\n", "<", ")"} {
		if found := errorsOf("a", strings.Repeat(unit, 20_000)); len(found) == 0 || len(found) > 110 {
			t.Errorf("%q has %d errors", unit, len(found))
		}
	}
	// Going from the left, a search of these clauses has 2⁴⁰ branches.
	wide := "<data T = A | B>\n<f(" + strings.Repeat("B, ", 40) + "_) : 0>\n"
	for i := range 40 {
		params := strings.Repeat("_, ", i) + "A, " + strings.Repeat("_, ", 39-i)
		wide += fmt.Sprintf("<f(%sA) : 1> <f(%[1]sB) : 1>\n", params)
	}
	if found := errorsOf("a", wide); found != nil {
		t.Errorf("got %v", found)
	}
}

func TestExamplesAreTidy(t *testing.T) {
	paths, err := filepath.Glob(testenv.Project(t, "examples/*.atn"))
	if err != nil || paths == nil {
		t.Fatalf("no examples (%v)", err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if formatted, err := workshop.Format(path, string(text)); err != nil || formatted != string(text) {
			t.Errorf("run: athanor fmt -w %s (%v)", path, err)
		}
		if found := workshop.Check(path, string(text), lib.All()...); found != nil {
			t.Error(found)
		}
	}
}
