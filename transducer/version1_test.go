package transducer

import (
	"fmt"
	"testing"
)

// These have the kinds of automaton that version1.tra lacks, and are never written again either.
func TestVersion1AutomataOpen(t *testing.T) {
	hfst, err := Open("testdata/version1-hfst.tra")
	check(t, err)
	equal(t, "weights", fmt.Sprint(hfst.Lookup("ca")), "[{ca ca +V 0.75 0} {ca ca +N 1.75 0}] <nil>")
	equal(t, "identity", analyses(hfst.Lookup("é")), "é|+Other")
	equal(t, "generation", forms(hfst.Generate("ca+V")), "ca")

	lttoolbox, err := Open("testdata/version1-lttoolbox.tra")
	check(t, err)
	equal(t, "analysis", analyses(lttoolbox.Lookup("gas")), "ga|<n><pl>")
	equal(t, "generation", forms(lttoolbox.Generate("ga<n><pl>")), "gas")
}
