package linear

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func predictions(t *testing.T, m *Model, input string, probabilities bool) string {
	var out strings.Builder
	must(m.WritePredictions(t.Context(), &out, Format{}, input, probabilities))
	return out.String()
}

func TestFixtureModelsPredictAndWriteAsLIBLINEAR(t *testing.T) {
	folder := testenv.Shared(t, "interop/liblinear")
	paths := must(filepath.Glob(folder + "/out/*.model"))
	if len(paths) == 0 {
		t.Fatal("no fixtures")
	}
	for _, path := range paths {
		m, stem := must(Load(path)), strings.TrimSuffix(path, ".model")
		set, _, _ := strings.Cut(filepath.Base(path), "-")
		input := filepath.Join(folder, set+"-input.svm")
		if predictions(t, m, input, false) != string(must(os.ReadFile(stem+".pred"))) {
			t.Errorf("%s: other predictions", path)
		}
		if m.solver.logistic() && predictions(t, m, input, true) != string(must(os.ReadFile(stem+".prob"))) {
			t.Errorf("%s: other probabilities", path)
		}
		var again bytes.Buffer
		must(m.WriteTo(&again))
		if !bytes.Equal(again.Bytes(), must(os.ReadFile(path))) {
			t.Errorf("%s: written back differently", path)
		}
	}
}

// primal computes the objective of one column straight from its definition.
func primal(m *Model, data *Data, o Options, column int) (objective float64) {
	columns := m.columns()
	for i, w := range m.weights {
		switch {
		case i%columns != column && m.solver != CrammerSinger:
		case m.solver.lasso():
			objective += math.Abs(w)
		default:
			objective += w * w / 2
		}
	}
	for i, y := range data.labels {
		scores := m.score(make([]float64, columns), data.x.row(i))
		z, loss := scores[column], 0.0
		if m.solver.hasClasses() && int(y) != m.labels[column] {
			z = -z
		}
		switch m.solver {
		case Logistic, LassoLogistic, LogisticDual:
			loss = math.Log(1 + math.Exp(-z))
		case HingeDual:
			loss = max(1-z, 0)
		case SquaredHinge, SquaredHingeDual, LassoSquaredHinge:
			loss = math.Pow(max(1-z, 0), 2)
		case AbsoluteRegress:
			loss = max(math.Abs(z-y)-o.Margin, 0)
		case SquaredRegress, SquaredRegressDual:
			loss = math.Pow(max(math.Abs(z-y)-o.Margin, 0), 2)
		case CrammerSinger:
			own, rival := 0.0, math.Inf(-1)
			for class, score := range scores {
				if m.labels[class] == int(y) {
					own = score
				} else {
					rival = max(rival, score)
				}
			}
			loss = max(1+rival-own, 0)
		}
		objective += o.Cost * loss
	}
	return objective
}

// At a tight tolerance, no solver may stop above where LIBLINEAR did, and where
// that was tight too they must agree.
func TestSolversReachTheOptima(t *testing.T) {
	folder := testenv.Shared(t, "interop/liblinear")
	rows := strings.Split(strings.TrimSpace(string(must(os.ReadFile(folder+"/objectives.tsv")))), "\n")[1:]
	var m *Model
	var data *Data
	for i, column := 0, 0; i < len(rows); i, column = i+1, column+1 {
		fields := strings.Split(rows[i], "\t")
		name, want := strings.Split(fields[0]+"-", "-"), must(strconv.ParseFloat(fields[2], 64))
		o := DefaultOptions()
		o.Solver, o.Tolerance = must(parseSolver(name[1][1:])), 1e-8
		if name[2] == "bias" {
			o.Bias, o.Cost = 1, 0.5
		} else if name[0] == "multi" {
			o.Tolerance = 1e-3
		}
		if i == 0 || !strings.HasPrefix(rows[i-1], fields[0]+"\t") {
			data = must(Format{}.ReadFile(t.Context(), filepath.Join(folder, name[0]+"-train.svm")))
			m, column = must(Train(t.Context(), data, o)), 0
		}
		theirs := primal(must(Load(filepath.Join(folder, "out", fields[0]+".model"))), data, o, column)
		if math.Abs(theirs-want) > 1e-7 {
			t.Fatalf("%s: the test computes %.8f for the fixture itself", rows[i], theirs)
		}
		got, floor, ceiling := primal(m, data, o, column), 0.0, want+1e-6
		switch capped := o.Solver == HingeDual || o.Solver == AbsoluteRegress; {
		case name[0] == "multi":
			ceiling = want * 1.0001
		case name[2] == "tight" && !capped:
			floor = want - 1e-6
		}
		if got < floor || got > ceiling {
			t.Errorf("%s: we reach %.8f", rows[i], got)
		}
	}
}

func TestLIBLINEARLoadsOurModels(t *testing.T) {
	peer, err := exec.LookPath("liblinear-predict")
	if err != nil {
		t.Skip("needs liblinear-predict on PATH")
	}
	for _, classes := range []int{2, 4} {
		input := writeFile(t, dataFile(randomData(1, 80, classes)))
		for solver := range solvers {
			o := DefaultOptions()
			if o.Solver = solver; classes > 2 && solver != OneClass {
				o.Bias = 2
			}
			m := must(Train(t.Context(), must(Format{}.ReadFile(t.Context(), input)), o))
			if err := m.Save(input + ".model"); err != nil {
				t.Fatal(err)
			}
			probabilities := map[bool]string{false: "0", true: "1"}[solver.logistic()]
			out, err := exec.Command(peer, "-b", probabilities, input, input+".model", input+".out").CombinedOutput()
			if solver == OneClass && strings.Contains(string(out), "unknown solver type") {
				t.Log("this LIBLINEAR is from before the one-class solver, as Debian's 2.30 is")
				continue
			}
			if err != nil {
				t.Fatalf("%s: %v: %s", solver, err, out)
			}
			if predictions(t, m, input, solver.logistic()) != string(must(os.ReadFile(input+".out"))) {
				t.Errorf("%s, %d classes: LIBLINEAR predicts otherwise", solver, classes)
			}
		}
	}
}
