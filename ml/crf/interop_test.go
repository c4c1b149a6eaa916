package crf_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/ml/crf/crfsuite"
	"github.com/athanor-nlp/athanor/ml/crf/wapiti"
)

// arguments splits a command line, in which @NAME is a fixture of its tool.
func arguments(t *testing.T, line string) (tool string, args []string) {
	args = strings.Fields(line)
	for i, arg := range args {
		if name, ok := strings.CutPrefix(arg, "@"); ok {
			args[i] = testenv.Shared(t, "interop/"+args[0]+"/"+name)
		}
	}
	return args[0], args[1:]
}

// run runs our version of a command line.
func run(t *testing.T, line string) (stdout, stderr string) {
	t.Helper()
	tool, args := arguments(t, line)
	command := crfsuite.Run
	if tool == "wapiti" {
		command = wapiti.Run
	}
	var out, log strings.Builder
	if err := command(t.Context(), args, strings.NewReader(""), &out, &log); err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return out.String(), log.String()
}

func readFile(t *testing.T, name string) string {
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func fixture(t *testing.T, name string) string {
	return readFile(t, testenv.Shared(t, "interop/"+name))
}

func sameLines(t *testing.T, what, got, want string) {
	t.Helper()
	gotLines, wantLines := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Errorf("%s: line %d is %q, want %q", what, i+1, gotLines[i], wantLines[i])
			return
		}
	}
}

func TestFixtureModelsGiveTheRealToolsOutput(t *testing.T) {
	for line, models := range map[string]string{
		"crfsuite tag -m @M.model @input.txt > M.tags":                   "l2 l1l2 ap",
		"crfsuite tag -p -i -m @M.model @input.txt > M.marginals":        "l2 l1l2 ap",
		"crfsuite tag -m @M.model @M-input.txt > M.tags":                 "edge",
		"crfsuite tag -pi --model @M.model @M-input.txt > M.marginals":   "edge",
		"crfsuite tag -p -l -m @M.model @input.txt > M.all-marginals":    "l2",
		"crfsuite tag -qt -m @M.model @input.txt > M.eval":               "l2",
		"crfsuite dump @M.model > M.dump":                                "l1l2 edge",
		"wapiti label -l -m @M.model @input.txt > M.labels":              "plain rich maxent",
		"wapiti label -l --score -m @M.model @input.txt > M.score":       "plain rich maxent",
		"wapiti label -l --post --score -m @M.model @input.txt > M.post": "plain rich maxent",
		"wapiti label -l -s --nbest 3 -m @M.model @input.txt > M.nbest":  "plain rich",
		"wapiti dump -p 12 @M.model > M.dump":                            "plain rich",
		"wapiti label -c -m @M.model @input-gold.txt > M.full":           "plain",
	} {
		for model := range strings.FieldsSeq(models) {
			line, file, _ := strings.Cut(strings.ReplaceAll(line, "M", model), " > ")
			got, log := run(t, line)
			got, _, _ = strings.Cut(got, "Elapsed time")
			sameLines(t, line, got, fixture(t, strings.Fields(line)[0]+"/"+file))
			if file == "plain.full" {
				sameLines(t, line, log, fixture(t, "wapiti/plain.eval"))
			}
		}
	}
}

func TestModelsAreWrittenAsTheRealToolsWriteThem(t *testing.T) {
	for name := range strings.FieldsSeq("crfsuite/l2 crfsuite/l1l2 crfsuite/ap crfsuite/edge wapiti/plain wapiti/rich wapiti/maxent") {
		want := fixture(t, name+".model")
		model, err := crf.Decode(name, []byte(want))
		if err != nil {
			t.Fatal(err)
		}
		var got bytes.Buffer
		if _, err := model.WriteTo(&got); err != nil || got.String() != want {
			t.Errorf("%s is written back differently (%v)", name, err)
		}
	}
}

func lastMatch(pattern, text string) string {
	matches := regexp.MustCompile(pattern).FindAllString(text, -1)
	if matches == nil {
		return ""
	}
	return matches[len(matches)-1]
}

func TestTrainingReachesTheRealToolsObjective(t *testing.T) {
	const dense = "crfsuite learn -p c2=1 -p feature.possible_states=1 -p feature.possible_transitions=1 -p epsilon=1e-7 -p delta=1e-9 @train.txt"
	for line, want := range map[string][]string{
		dense: {"Number of features: 118888", "Loss: 974.511193"},
		"wapiti train -1 0 -2 2 -e 0 -w 0 -i 150 -p @plain.pattern @train.txt " + os.DevNull: {"nb features: 118888", "obj=974.51"},
		"crfsuite learn -p c2=0.1 @edge-train.txt": {
			lastMatch(`Number of features: \d+`, fixture(t, "crfsuite/edge.log")), lastMatch(`Loss: \d+\.\d{5}`, fixture(t, "crfsuite/edge.log")),
		},
		"crfsuite learn -p c1=0.1 -p c2=0.1 -p feature.possible_transitions=1 @train.txt": {
			"Number of features: 12824", lastMatch(`Loss: \d+\.\d`, fixture(t, "crfsuite/l1l2.log")),
		},
	} {
		stdout, stderr := run(t, line)
		if got := lastMatch(`(Loss: |obj=)\S+`, stdout+stderr); !strings.Contains(stdout+stderr, want[0]) || !strings.HasPrefix(got, want[1]) {
			t.Errorf("%s: ended with %s, want %q", line, got, want)
		}
	}
}

// Each of Wapiti's algorithms should end near the objective at which its l-bfgs
// stops, 987.67, and with a model about as sparse as its 2790 weights.
func TestEveryAlgorithmNearsTheL1Optimum(t *testing.T) {
	for _, algorithm := range []string{"l-bfgs -i 25", "sgd-l1 -i 20", "rprop -i 40", "bcd -i 5"} {
		_, log := run(t, "wapiti train -e 0 -p @plain.pattern -a "+algorithm+" @train.txt "+os.DevNull)
		var objective float64
		var active int
		last := lastMatch(`obj=\S+ +act=\d+`, log)
		if _, err := fmt.Sscanf(last, "obj=%f act=%d", &objective, &active); err != nil || objective > 1.1*987.67 || active > 2*2790 {
			t.Errorf("%s ends with %s", algorithm, last)
		}
	}
}

// The real tools take part only if they are on the PATH.
func TestTheRealToolsAgreeOnOurModels(t *testing.T) {
	model := filepath.Join(t.TempDir(), "model")
	for _, c := range [][]string{
		{"crfsuite learn -p max_iterations=9 -p c1=0.2 -m M @train.txt", "crfsuite tag -pil -m M @input.txt", "crfsuite dump M"},
		{"crfsuite learn -a arow -m M @edge-train.txt", "crfsuite tag -rpi -m M @edge-input.txt"},
		{"wapiti train -i 5 -c -p @rich.pattern @train.txt M", "wapiti label -s -m M @input.txt", "wapiti dump M"},
		{"wapiti train -i 5 -T memm -p @plain.pattern @train.txt M", "wapiti label -s -m M @input.txt"},
		{"wapiti train -i 2 -a sgd-l1 -p @plain.pattern @train.txt M", "wapiti label -s --force -m M @input-gold.txt"},
		{"wapiti train -i 5 --me @train.txt M", "wapiti label -s -p -m M @input.txt"},
	} {
		for i, line := range c {
			line = strings.Replace(line, " M", " "+model, 1)
			tool, args := arguments(t, line)
			if _, err := exec.LookPath(tool); err != nil {
				t.Skip(tool, "is not installed")
			}
			if got, _ := run(t, line); i > 0 {
				want, err := exec.Command(tool, args...).Output()
				if err != nil {
					t.Fatal(line, err)
				}
				sameLines(t, c[0]+"; "+line, got, string(want))
			}
		}
	}
}
