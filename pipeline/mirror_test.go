package pipeline_test

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline"
)

// Files share batches, so each sentence and each fault has to find its way back
// to its own file, though a stage drops all that some files have.
func TestMirrorSortsSharedBatches(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("in", 0o777); err != nil {
		t.Fatal(err)
	}
	const files = 120
	want := make([]string, files)
	var wantFaults []string
	for i := range files {
		var text strings.Builder
		for j := range i % 5 * i {
			form := []string{"keep", "drop", "keep", "fail"}[(i+j/3)%4]
			sentence := fmt.Sprintf("1\t%s\t%d\t_\t_\t_\t_\t_\t_\t_\n\n", form, i)
			if text.WriteString(sentence); form == "keep" {
				want[i] += sentence
			} else if name := fmt.Sprintf("in/%03d.conllu", i); form == "fail" && !slices.Contains(wantFaults, name) {
				wantFaults = append(wantFaults, name)
			}
		}
		if err := os.WriteFile(fmt.Sprintf("in/%03d.conllu", i), []byte(text.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	p, err := pipeline.New(pipeline.Func("sieve", func(s *corpora.Sentence) (bool, error) {
		if s.Words[0].Form == "fail" {
			return true, errors.New("no")
		}
		return s.Words[0].Form == "keep", nil
	}))
	if err != nil {
		t.Fatal(err)
	}
	var last pipeline.Progress
	var faults []string
	job := &pipeline.Job{
		Inputs: []string{"in"}, Output: "out", Recipe: new(pipeline.Recipe), Options: pipeline.Options{Workers: 4},
		Skip: func(err error) {
			faults = append(faults, strings.ReplaceAll(err.Error()[:len("in/000.conllu")], `\`, "/"))
		},
		Progress: func(p pipeline.Progress) { last = p },
	}
	for _, upToDate := range []int{0, files} {
		if faults = nil; job.Run(t.Context(), p) != nil || last.UpToDate != upToDate || last.Done != files-upToDate || last.Bytes != last.TotalBytes {
			t.Fatalf("the run ended at %+v", last)
		}
		if !slices.Equal(slices.Compact(faults), wantFaults) {
			t.Errorf("faults were found in %v", faults)
		}
		for i := range files {
			if got, err := os.ReadFile(fmt.Sprintf("out/%03d.conllu", i)); err != nil || string(got) != want[i] {
				t.Fatalf("file %d: got %q, %v", i, got, err)
			}
		}
	}
	// Only the files with faults are tried again by a run that does not keep going.
	if job.Skip = nil; job.Run(t.Context(), p) == nil || last.UpToDate != files-len(wantFaults) {
		t.Errorf("the strict run ended at %+v", last)
	}
}
