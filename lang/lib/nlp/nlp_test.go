package nlp_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
	"github.com/athanor-nlp/athanor/lang/lib"
	"github.com/athanor-nlp/athanor/lang/lib/nlp"
	"github.com/athanor-nlp/athanor/pipeline"
)

func TestScripts(t *testing.T) { scripttest.Run(t, "testdata/*.txt", lib.All()...) }

// The input is CoNLL-U and many batches long, so no model is needed and workers overtake each other.
func TestSharedStateGivesTheSameBytesOnAnyNumberOfWorkers(t *testing.T) {
	t.Chdir(t.TempDir())
	const sentences = 6000
	var input, want strings.Builder
	for i := 1; i <= sentences; i++ {
		fmt.Fprintf(&input, "1\t%d\t_\t_\t_\t_\t0\troot\t_\t_\n\n", i)
		if i%3 > 0 {
			fmt.Fprintf(&want, "1\t%d\t%d\t_\t%d\t_\t0\troot\t_\tdouble=%d\n\n", i, i-i/3, i-i/3, 2*i)
		}
	}
	if err := os.WriteFile("in.conllu", []byte(input.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := lang.Compile("case.atn", `
		pipeline nlp;
		int seen;
		sentence previous;
		function thin(sentence s) { int n = s[0]["form"]; return n % 3 != 0; }
		function count(sentence s) {
			if (previous != null) previous[0]["lemma"] = "too late";
			previous = s;
			seen++;
			s[0]["lemma"] = seen;
		}
		function peek(sentence s) { s[0]["xpos"] = seen; }
		function twice(sentence s) { int n = s[0]["form"]; s[0]["double"] = 2 * n; }
		nlp.add(thin); nlp.add(count); nlp.add(peek); nlp.add(twice);`, lib.All()...)
	if err != nil {
		t.Fatal(err)
	}
	for _, workers := range []int{1, 8} {
		script, err := program.Start(t.Context(), lang.Config{})
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		job := &pipeline.Job{Inputs: []string{"in.conllu"}, Stdout: &got, Options: pipeline.Options{Workers: workers}}
		if err := nlp.Annotate(t.Context(), script, nil, job); err != nil || got.String() != want.String() {
			t.Errorf("%d workers: got %.200q, %v", workers, got.String(), err)
		}
		script.Close()
	}
}
