package crf_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/ml/crf/crfsuite"
	"github.com/athanor-nlp/athanor/ml/crf/wapiti"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// phrases returns "red fox runs" many times, with variations, in which the
// label of "runs" depends on the label before.
func phrases(templates string, count int) *crf.Dataset {
	r := rand.New(rand.NewPCG(5, 5))
	var parsed *crf.Templates
	if templates != "" {
		parsed = must(crf.ParseTemplates("test", templates))
	}
	data := crf.NewDataset(parsed)
	for i := range count {
		words, labels := []string{"red", "fox", "runs", fmt.Sprint(r.IntN(count))}, []string{"ADJ", "NOUN", "VERB", "NUM"}
		if i%3 == 0 {
			words, labels = []string{"red", "runs", "swim"}, []string{"ADJ", "NOUN", "VERB"}
		}
		if i%97 == 50 { // without mistakes to the end, a perceptron may stop at a tie
			labels[1] = "NUM"
		}
		var s crf.Sequence = rows(words...)
		if templates == "" {
			items := items(words...)
			items[0] = append(items[0], crf.Attribute{Name: "noise", Value: r.NormFloat64()})
			s = items
		}
		must(0, data.Add(s, labels))
	}
	return data
}

func rows(words ...string) (rows crf.Rows) {
	for _, word := range words {
		rows = append(rows, []string{word})
	}
	return rows
}

func items(words ...string) (items crf.Items) {
	for _, word := range words {
		items = append(items, []crf.Attribute{{Name: "w=" + word, Value: 1}})
	}
	return items
}

func encode(m *crf.Model) []byte {
	var file bytes.Buffer
	must(m.WriteTo(&file))
	return file.Bytes()
}

const richTemplates = "u:%x[0,0]\n*:%t[0,0,\"^r\"]\nb"

func TestEveryAlgorithmLearnsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	for templates, input := range map[string]crf.Sequence{"": items("red", "runs", "swim"), richTemplates: rows("red", "runs", "swim")} {
		data := phrases(templates, 1100)
		for _, algorithm := range []crf.Algorithm{crf.LBFGS, crf.SGD, crf.SGDL1, crf.BCD, crf.Rprop, crf.Perceptron, crf.PassiveAggressive, crf.AROW} {
			var first []byte
			for _, workers := range []int{1, 8, 3} {
				model := must(crf.Train(t.Context(), data, crf.Options{Algorithm: algorithm, L1: 0.1, L2: 0.1, Iterations: 6, Workers: workers}))
				if first == nil {
					first = encode(model)
				}
				if !bytes.Equal(first, encode(model)) {
					t.Errorf("%s gives another model with %d workers", algorithm, workers)
				}
			}
			if got := must(must(crf.Decode("model", first)).Tag(input)); !slices.Equal(got, []string{"ADJ", "NOUN", "VERB"}) {
				t.Errorf("%s with templates %q tags %v", algorithm, templates, got)
			}
		}
	}
}

func TestGoroutinesShareAModel(t *testing.T) {
	model, input := must(crf.Train(t.Context(), phrases("", 30), crf.Options{L2: 1})), items("ducks", "swim")
	want := must(model.Best(input, 3))
	if len(want) != 3 || want[0].Probability <= want[1].Probability || want[1].Probability <= want[2].Probability {
		t.Fatalf("the three best are %v", want)
	}
	var group sync.WaitGroup
	for range 16 {
		group.Go(func() {
			for range 50 {
				if got := must(model.Best(input, 3)); !reflect.DeepEqual(got, want) {
					t.Errorf("got %v, want %v", got, want)
				}
			}
		})
	}
	group.Wait()

	verb := 0.0
	for _, tagging := range must(model.Best(input, 99)) {
		if tagging.Labels[1] == "VERB" {
			verb += tagging.Probability
		}
	}
	if got := must(model.Marginals(input))[1]["VERB"]; math.Abs(got-verb) > 1e-12 {
		t.Errorf("the marginal is %v, but its paths sum to %v", got, verb)
	}
}

func TestColonsAndBackslashesStayInNames(t *testing.T) {
	data := crf.NewDataset(nil)
	must(0, errors.Join(data.Add(items("9"), []string{"NUM"}), data.Add(items("9:45"), []string{"TIME"}), data.Add(items(`a\b`), []string{"PATH"})))
	file := filepath.Join(t.TempDir(), "model")
	must(0, must(crf.Train(t.Context(), data, crf.Options{L2: 0.1})).Save(file))
	var out strings.Builder
	text := "?\tw=9\\:45\n?\tw=9:45\n?\tw=a\\\\b\n?\tw=a\\b\n"
	must(0, must(crfsuite.NewTagger([]string{"-m", file})).Tag(t.Context(), strings.NewReader(text), "text", &out))
	if want := "TIME\nNUM\nPATH\nPATH\n\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestBadSequencesAreRefused(t *testing.T) {
	plain, templated := crf.NewDataset(nil), crf.NewDataset(must(crf.ParseTemplates("test", "u:%x[0,1]")))
	_, empty := crf.Train(t.Context(), plain, crf.Options{})
	for want, err := range map[string]error{
		`item 1: the value of "x" is NaN`:                          plain.Add(crf.Items{{{Name: "x", Value: math.NaN()}}}, []string{"A"}),
		"there are 2 labels for 1 items":                           plain.Add(items("a"), []string{"A", "B"}),
		"a model without templates takes Items, not Rows":          plain.Add(rows("a"), []string{"A"}),
		"item 1: the templates need 2 columns, but this row has 1": templated.Add(rows("a"), []string{"A"}),
		`item 1: a model cannot store the line end or NUL in "\n"`: templated.Add(crf.Rows{{"a", "\n"}}, []string{"A"}),
		"there are no sequences to learn from":                     empty,
	} {
		if err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Each cut is refused by name. Each changed byte is either refused or leaves a
// model that works, since neither format has a checksum.
func TestDamagedModels(t *testing.T) {
	for templates, input := range map[string]crf.Sequence{"": items("red", "fox"), richTemplates: rows("red", "fox")} {
		file := encode(must(crf.Train(t.Context(), phrases(templates, 3), crf.Options{L2: 1})))
		for i := range file {
			if _, err := crf.Decode("cut", file[:i]); err == nil || !strings.HasPrefix(err.Error(), "cut:") {
				t.Fatalf("a model cut at byte %d of %d gives %v", i, len(file), err)
			}
			for _, mask := range []byte{0x01, 0xff} {
				file[i] ^= mask
				if model, err := crf.Decode("changed", file); err == nil {
					_, _ = model.Best(input, 2)
				}
				file[i] ^= mask
			}
		}
	}
}

func TestSizesInAHeaderAreCheckedFirst(t *testing.T) {
	suite := encode(must(crf.Train(t.Context(), phrases("", 3), crf.Options{L2: 1})))
	copy(suite[24:], "\xff\xff\xff\x7f")
	const labels = "#rdr#0/0/0\n#qrk#1\n1:A,\n"
	for file, want := range map[string]string{
		string(suite): "m: the model is damaged in its attributes",
		"#mdl#2#0\n" + labels + "#qrk#2000000000\n":       "m:5: the model is truncated or damaged: it is too short for its 2000000000 observations",
		"#mdl#2#2000000000\n" + labels + "#qrk#0\n":       "m:5: the model is truncated or damaged: it is too short for its 2000000000 weights",
		"#mdl#2#1\n" + labels + "#qrk#1\n1:u,\n1=0x1p0\n": "m:7: this is weight 1, but the model has only 1",
		"#mdl#2#1\n" + labels + "#qrk#1\n1:u,\n0=nan\n":   `m:7: a weight should follow as NUMBER=VALUE, with a finite value, not "0=nan"`,
	} {
		if _, err := crf.Decode("m", []byte(file)); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// An interrupter cancels a training once its log shows an iteration.
type interrupter func()

func (cancel interrupter) Write(log []byte) (int, error) {
	if bytes.Contains(log, []byte("Loss")) || bytes.Contains(log, []byte("obj=")) {
		cancel()
	}
	return len(log), nil
}

func TestAnInterruptedTrainingLeavesTheOldModel(t *testing.T) {
	model := filepath.Join(t.TempDir(), "model")
	must(0, os.WriteFile(model, []byte("old"), 0o600))
	for _, line := range []string{"learn -a lbfgs -m", "learn -a l2sgd -m", "learn -a ap -m", "train -a l-bfgs -", "train -a bcd -", "train -a rprop -", "train -a sgd-l1 -"} {
		ctx, cancel := context.WithCancel(t.Context())
		run := wapiti.Run
		if strings.HasPrefix(line, "learn") {
			run = crfsuite.Run
		}
		data := strings.NewReader(strings.Repeat("ua\tub\n\nuc\tud\n\n", 9))
		err := run(ctx, append(strings.Fields(line), model), data, interrupter(cancel), interrupter(cancel))
		if !errors.Is(err, context.Canceled) || readFile(t, model) != "old" {
			t.Errorf("%s gave %v, and left %.20q", line, err, readFile(t, model))
		}
	}
}
