package linear

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// randomData has 20 features, of which one leans towards each class.
func randomData(seed uint64, examples, classes int) *Data {
	r, data := rand.New(rand.NewPCG(seed, 0)), new(Data)
	for range examples {
		class := r.IntN(classes)
		var features []Feature
		for j := range 20 {
			if j == class {
				features = append(features, Feature{j + 1, 1.5 + r.NormFloat64()/2})
			} else if r.IntN(3) == 0 {
				features = append(features, Feature{j + 1, r.NormFloat64() / 2})
			}
		}
		if err := data.Add(float64(class+1), features); err != nil {
			panic(err)
		}
	}
	return data
}

func dataFile(data *Data) string {
	var text strings.Builder
	for i, label := range data.labels {
		fmt.Fprint(&text, label)
		for k, j := range data.x.row(i).index {
			fmt.Fprintf(&text, " %d:%g", j+1, data.x.row(i).at(k))
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func writeFile(t *testing.T, text string) string {
	name := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return name
}

func optionsOf(flags string) Options {
	o := DefaultOptions()
	for pair := range slices.Chunk(strings.Fields(flags), 2) {
		must(0, o.Set(pair[0], pair[1]))
	}
	return o
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

// No small step in any weight may improve the objective.
func TestEverySolverFindsAMinimum(t *testing.T) {
	data := randomData(2, 60, 3)
	for solver := range solvers {
		if solver == OneClass {
			continue
		}
		o := optionsOf("e 1e-7 B 0.5 c 0.7 s " + solver.String())
		m := must(Train(t.Context(), data, o))
		for i, w := range m.weights {
			least := primal(m, data, o, i%m.columns())
			for _, step := range []float64{-1e-3, 1e-3} {
				m.weights[i] = w + step
				if gain := least - primal(m, data, o, i%m.columns()); gain > 1e-6 {
					t.Errorf("%s: moving weight %d gains %g", solver, i, gain)
				}
			}
			m.weights[i] = w
		}
	}
}

func TestAClassWeightIsARepeatedExample(t *testing.T) {
	data := randomData(3, 40, 2)
	text := dataFile(data)
	for line := range strings.Lines(text) {
		if line[0] == '2' {
			text += line + line
		}
	}
	repeated := must(Format{}.ReadFile(t.Context(), writeFile(t, text)))
	for solver := range LogisticDual + 1 {
		flags := "e 1e-8 s " + solver.String()
		got, want := must(Train(t.Context(), data, optionsOf(flags+" w2 3"))), must(Train(t.Context(), repeated, optionsOf(flags)))
		if !slices.EqualFunc(got.weights, want.weights, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
			t.Errorf("%s: %v, want %v", solver, got.weights, want.weights)
		}
	}
}

func TestAFreeBiasIsNotPulledToZero(t *testing.T) {
	data := must(Format{}.ReadFile(t.Context(), writeFile(t, "1\n1\n1\n2\n")))
	for _, solver := range []string{"0", "6"} {
		m := must(Train(t.Context(), data, optionsOf("B 1 R 1 e 1e-8 s "+solver)))
		if p := must(m.Predict(nil, true)).Probabilities[0]; math.Abs(p-0.75) > 1e-6 {
			t.Errorf("solver %s: probability %g, want 0.75", solver, p)
		}
	}
}

func TestOneAgainstOneIsEachPairAlone(t *testing.T) {
	data := randomData(4, 120, 4)
	for _, solver := range []string{"0", "1", "6"} {
		var file strings.Builder
		must(must(Train(t.Context(), data, optionsOf("M 1 B 1 s "+solver))).WriteTo(&file))
		m := must(Read(strings.NewReader(file.String()), "m"))

		// Column 4 is the second class against the fourth.
		pair := ""
		for _, class := range []int{1, 3} {
			for line := range strings.Lines(dataFile(data)) {
				if int(line[0]-'0') == m.labels[class] {
					pair += line
				}
			}
		}
		alone := must(Train(t.Context(), must(Format{}.ReadFile(t.Context(), writeFile(t, pair))), optionsOf("B 1 s "+solver)))
		for j, want := range alone.weights {
			if got := m.weights[j*6+4]; got != want {
				t.Fatalf("solver %s: weight %d is %g, want %g", solver, j, got, want)
			}
		}
		for class, label := range m.labels {
			p := must(m.Predict([]Feature{{label, 2}}, m.solver.logistic()))
			if p.Label != float64(label) || p.Probabilities != nil && p.Probabilities[class] < 0.7 {
				t.Errorf("solver %s: %+v for class %d", solver, p, label)
			}
		}
	}
}

func TestOneClassMarksAboutNuAsOutliers(t *testing.T) {
	name := writeFile(t, dataFile(randomData(5, 400, 1)))
	m := must(Train(t.Context(), must(Format{}.ReadFile(t.Context(), name)), optionsOf("s 21 n 0.2")))
	if outliers := strings.Count(predictions(t, m, name, false), "-1"); outliers < 70 || outliers > 90 {
		t.Errorf("%d outliers of 400", outliers)
	}
}

func TestModelsAndLogsDoNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	check := func(data *Data, flags string) {
		var first string
		for _, workers := range []int{1, 8, 1, 8} {
			var out strings.Builder
			o := optionsOf(flags)
			o.Workers, o.Log = workers, &out
			must(must(Train(t.Context(), data, o)).WriteTo(&out))
			if data.Len() < 1000 {
				fmt.Fprint(&out, must(CrossValidate(t.Context(), data, o, 3)))
			}
			if first == "" {
				first = out.String()
			} else if out.String() != first {
				t.Errorf("%s: another result with %d workers", flags, workers)
			}
		}
	}
	for solver := range solvers {
		check(randomData(5, 100, 5), "s "+solver.String())
	}
	check(randomData(5, 30_000, 2), "s 2") // enough for Newton's method to share one problem out
}

func TestCrossValidationHoldsEachExampleOut(t *testing.T) {
	// Each example has a feature of its own, so only a leak would predict it.
	data := new(Data)
	for i := range 40 {
		must(0, data.Add(float64(1+i%2), []Feature{{i + 1, 1}}))
	}
	if score := must(CrossValidate(t.Context(), data, DefaultOptions(), 4)); score.Total != 40 || score.Accuracy() > 0.7 {
		t.Errorf("%d of %d", score.Correct, score.Total)
	}
	if score := must(CrossValidate(t.Context(), randomData(6, 200, 3), DefaultOptions(), 4)); score.Accuracy() < 0.85 {
		t.Errorf("only %d of %d", score.Correct, score.Total)
	}
}

func TestTuneBeatsAPoorStart(t *testing.T) {
	data, o := randomData(7, 60, 3), optionsOf("s 11 c 0.0001 p 1")
	start := must(CrossValidate(t.Context(), data, o, 3))
	best, score, err := Tune(t.Context(), data, o, 3)
	if err != nil || score.MeanSquaredError() > start.MeanSquaredError()/3 {
		t.Fatal(score.MeanSquaredError(), err)
	}
	if again := must(CrossValidate(t.Context(), data, best, 3)); math.Abs(again.MeanSquaredError()-score.MeanSquaredError()) > 1e-3 {
		t.Errorf("the best options score %g, not %g", again.MeanSquaredError(), score.MeanSquaredError())
	}
}

func TestOddDataEndsWithAModelOrAnError(t *testing.T) {
	for text, mayOverflow := range map[string]bool{
		"1 1:1\n": false, "1\n2 1:1\n3\n": false, "1 1:1\n2 1:1\n": false, "1 1:0\n2 1:0\n": false,
		"1 1:1e300\n2 1:-1e300 2:1e-300\n": true, "1 1:1e-170\n2 2:1e150\n3 1:1e100\n": true,
	} {
		name := writeFile(t, text)
		data := must(Format{}.ReadFile(t.Context(), name))
		for solver := range solvers {
			for _, flags := range []string{"", " w1 0"} {
				m, err := Train(t.Context(), data, optionsOf("s "+solver.String()+flags))
				if err != nil && (!mayOverflow || !strings.Contains(err.Error(), "overflowed")) {
					t.Errorf("%q, %s%s: %v", text, solver, flags, err)
				} else if err == nil && strings.Contains(predictions(t, m, name, solver.logistic()), "NaN") {
					t.Errorf("%q, %s%s: NaN", text, solver, flags)
				}
			}
		}
	}
}

func TestTrainingCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for solver := range solvers {
		if _, err := Train(ctx, randomData(1, 20, 3), optionsOf("s "+solver.String())); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", solver, err)
		}
	}
}
