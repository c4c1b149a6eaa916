package mirror

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

func TestPlanNamesOutputs(t *testing.T) {
	for _, c := range []struct{ files, arguments, want string }{
		{"c/a.txt c/d/b.html.gz c/README c/wsj.0001", "c", "README.x a.x d/b.x wsj.0001.x"},
		{"c/a.txt d/a.txt", "c d", "c/a.x d/a.x"},
		{"c/d/a.txt c/dd/a.txt", "c/d/a.txt c/dd/a.txt", "d/a.x dd/a.x"},
		{"c/d/a.txt c/e/a.md", "c/*/*.txt", "d/a.x"},
		{"c/a.txt", "c/a.txt ./c/a.txt c", "a.x"},
		{"c/a.md c/a.txt c/a.txt.gz c/a.md.txt c/b.txt", "c", "a.md.x a.md.txt.x a.txt.x a.txt.gz.x b.x"},
		{"c/a c/a.txt", "c", "a.x a.txt.x"},
		{"c/a.txt c/a.x/b.txt", "c", "a.txt.x a.x/b.x"},
		{"a.txt out/a.x out/d/b.x", ".", "a.x"},
		{"out/raw/a.txt", "out/raw", "a.x"},
	} {
		t.Chdir(t.TempDir())
		for name := range strings.FieldsSeq(c.files) {
			if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
				t.Fatal(err)
			} else if err := os.WriteFile(name, nil, 0o666); err != nil {
				t.Fatal(err)
			}
		}
		inputs, err := corpora.List(strings.Fields(c.arguments)...)
		if err != nil {
			t.Fatal(err)
		}
		files, err := Plan(inputs, "out", ".x")
		var got []string
		for _, f := range files {
			got = append(got, f.Output)
		}
		if err != nil || strings.Join(got, " ") != c.want {
			t.Errorf("%s of %s: got %v, %v; want %s", c.arguments, c.files, got, err, c.want)
		}
	}
}

func TestSharesAreCompleteBalancedAndStable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		files, count := make([]File, random.IntN(40)), 1+random.IntN(9)
		largest := int64(0)
		for i := range files {
			files[i].Name, files[i].Size = fmt.Sprintf("%02d", i), 1<<random.IntN(16)-1
			largest = max(largest, files[i].Size+fileCost)
		}
		backwards := slices.Clone(files)
		slices.Reverse(backwards)
		var all []File
		loads := make([]int64, count)
		for i := range loads {
			share, again := Share(files, i+1, count), Share(backwards, i+1, count)
			if slices.Reverse(again); !slices.Equal(share, again) {
				t.Fatalf("shard %d/%d depends on the order of the inputs", i+1, count)
			}
			for _, f := range share {
				all, loads[i] = append(all, f), loads[i]+f.Size+fileCost
			}
		}
		slices.SortFunc(all, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
		if !slices.Equal(all, files) || slices.Max(loads)-slices.Min(loads) > largest {
			t.Fatalf("%d shards have %d of %d files, and the loads %v", count, len(all), len(files), loads)
		}
	}
}
