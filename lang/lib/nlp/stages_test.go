package nlp

import (
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib/dependency"
)

// The example says in its comments which of its functions runs on all cores.
func TestOnlyFunctionsWithEffectsAreSerial(t *testing.T) {
	program, err := lang.CompileFile(testenv.Project(t, "examples/verbs.atn"), Library(), dependency.Library())
	if err != nil {
		t.Fatal(err)
	}
	script, err := program.Start(t.Context(), lang.Config{})
	if err != nil {
		t.Fatal(err)
	}
	defer script.Close()
	ch, err := mainChain(script.Thread())
	if err != nil {
		t.Fatal(err)
	}
	for i, serial := range []bool{false, true} {
		if d := ch.added[i].Describe(); d.Serial != serial {
			t.Errorf("%s: Serial is %v", d.Name, d.Serial)
		}
	}
}
