package linear

import (
	"strings"
	"testing"
)

func TestBadDataIsNamedWithItsLine(t *testing.T) {
	for line, want := range map[string]string{
		"-1 0:2.5 4:1":               "feature index 0 is not allowed: indexes start at 1",
		"1 2:nan":                    `"2:nan": the value is not a finite number`,
		"1 2:1e999":                  `"2:1e999": the value is not a finite number`,
		"1 2:0,5":                    `"2:0,5": the value is not a finite number`,
		"1 2:":                       `"2:": the value is not a finite number`,
		"NaN 2:1":                    `the label "NaN" is not a finite number`,
		"2:1 3:1":                    `the label "2:1" is not a finite number`,
		"1 7":                        `"7": a feature reads index:value`,
		"1 -3:1":                     `"-3:1": a feature reads index:value`,
		"1 3:1 2:1 3:2":              "feature 3 is given twice",
		"1 99999999999999999999:1":   `"99999999999999999999:1": the index is above the limit`,
		"1 300000000:1":              "feature index 300000000 is above the limit",
		"0.5 1:1":                    "the label 0.5 is no class",
		"1 1:1 caf\xe9 is not UTF-8": "byte 0xE9 is not valid UTF-8",
	} {
		data, err := Format{}.ReadFile(t.Context(), writeFile(t, "1 1:1\n\n"+line+"\n2 2:1\n"))
		if err == nil {
			_, err = Train(t.Context(), data, DefaultOptions())
		}
		wantError(t, err, "f:3: "+want)
	}
	_, err := Format{}.ReadFile(t.Context(), writeFile(t, "# nothing\n"))
	wantError(t, err, "f: the file has no examples")
}

func TestIndexZeroGetsOneErrorEverywhere(t *testing.T) {
	const want = "feature index 0 is not allowed: indexes start at 1"
	name, features := writeFile(t, "-1 0:2.5 4:1\n"), []Feature{{0, 2.5}, {4, 1}}
	m := must(Train(t.Context(), randomData(1, 9, 2), DefaultOptions()))
	_, err := m.PredictFile(t.Context(), Format{}, name, false, nil)
	wantError(t, err, "f:1: "+want)
	_, err = m.Predict(features, false)
	wantError(t, err, want)
	wantError(t, new(Data).Add(-1, features), "example 1: "+want)
	if got := dataFile(must(Format{ZeroBased: true}.ReadFile(t.Context(), name))); got != "-1 1:2.5 5:1\n" {
		t.Errorf("zero-based, it reads as %q", got)
	}
}

func TestDataAsPeopleSaveIt(t *testing.T) {
	got := dataFile(must(Format{}.ReadFile(t.Context(), writeFile(t, "\uFEFF+1\t3:1  1:.5 # why\r\n\r\n -1.0 2:1E0"))))
	if want := "1 1:0.5 3:1\n-1 2:1\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Blocks whose values are all 1 are stored without them.
func TestBlocksWithAndWithoutValuesJoin(t *testing.T) {
	ones := strings.Repeat("1 1:1 2:1\n", 30_000)
	if text := ones + "2 1:0.5\n" + ones; dataFile(must(Format{}.ReadFile(t.Context(), writeFile(t, text)))) != text {
		t.Error("the data changed")
	}
}

const smallModel = "solver_type L2R_LR\nnr_class 3\nlabel 4 5 6\nnr_feature 1\nbias 1\nw\n1 2 3 \n0.25 0.5 0.125 \n"

func TestDamagedModels(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"L2R_LR", "RBF", `m:1: the model's solver_type cannot be "RBF"`},
		{"solver_type", "svm_type", "m:1: this is not a LIBLINEAR model"},
		{"nr_class 3", "nr_class -3", `m:2: the model's nr_class cannot be "-3"`},
		{"nr_class 3", "nr_class 900000000", "m:6: the model's header gives 900000000 classes but 3 labels"},
		{"nr_feature 1", "nr_feature 99999999999", `m:4: the model's nr_feature cannot be "99999999999"`},
		{"nr_feature 1", "nr_feature 200000000", "m:8: the model is truncated: it has 2 of its 200000001 rows"},
		{"nr_feature 1", "nr_feature 0", "m:8: the model has more than the 1 rows"},
		{"bias 1\n", "", "m:5: the model's header lacks bias"},
		{"0.5", "nan", `m:8: the weight "nan" is not a finite number`},
		{"1 2 3", "1 2", "m:7: the line has 2 weights, not 3"},
	} {
		_, err := Read(strings.NewReader(strings.Replace(smallModel, c.old, c.new, 1)), "m")
		wantError(t, err, c.want)
	}
	for end := range len(smallModel) - 1 {
		_, err := Read(strings.NewReader(smallModel[:end]), "m")
		wantError(t, err, "m:")
	}
	for _, whole := range []string{strings.ReplaceAll(smallModel, " \n", "\r\n"), smallModel[:len(smallModel)-1], smallModel + "\n"} {
		var again strings.Builder
		if must(must(Read(strings.NewReader(whole), "m")).WriteTo(&again)); again.String() != smallModel {
			t.Errorf("%q reads as %q", whole, &again)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(smallModel)
	f.Add("solver_type ONECLASS_SVM\nnr_class 2\nnr_feature 1\nbias -1\nrho 1\nw\n2 \n")
	f.Add(strings.Replace(smallModel, "\n", "\n"+pairwiseLine+"\n", 1))
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := Read(strings.NewReader(text), "m"); err == nil {
			must(m.Predict([]Feature{{1, 1}, {9, 1}}, m.solver.logistic()))
		} else if !strings.HasPrefix(err.Error(), "m:") {
			t.Errorf("%v does not name the file", err)
		}
	})
}
