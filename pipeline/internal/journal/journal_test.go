package journal

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/internal/envelope"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var sample = block{
	recipe: 1 << 63, loaded: []dependency{{"drugs.tra", 5}},
	entries: []Entry{
		{Input: "c/é.txt", Output: "é.conllu", In: Stamp{-1, 2, 3}, Out: Stamp{4, 5, 6}, Faults: 300, FirstFault: "c/é.txt:2: bad"},
		{Input: "c/b.png", Output: "b.conllu", Skipped: true},
	},
}

// The file was written by the first release, and has to open in every later one.
func TestVersion1Opens(t *testing.T) {
	data, err := os.ReadFile("testdata/v1.state")
	must(t, err)
	if blocks, err := decodeLog(data); err != nil || !reflect.DeepEqual(blocks, []block{sample}) {
		t.Errorf("got %+v, %v", blocks, err)
	}
}

func TestLogKeepsWhatPrecedesAFault(t *testing.T) {
	one := sample.encode()
	for i := range one {
		if blocks, err := decodeLog(slices.Concat(one, one[:i])); err != nil || !reflect.DeepEqual(blocks, []block{sample}) {
			t.Fatalf("cut at %d: got %+v, %v", i, blocks, err)
		}
		damaged := slices.Concat(one, one)
		damaged[len(one)+i] ^= 0x10
		if blocks, err := decodeLog(damaged); err == nil || len(blocks) != 1 {
			t.Fatalf("damaged at %d: got %d blocks, %v", i, len(blocks), err)
		}
	}
}

// write makes an output for the input "in", as a run by that recipe would.
func write(t *testing.T, recipe uint64, output, content string) {
	t.Helper()
	j, err := Open(".", Recipe{Settings: recipe}, nil)
	must(t, err)
	must(t, os.WriteFile(output, []byte(content), 0o666))
	stamp := func(name string) Stamp {
		info, err := os.Stat(name)
		must(t, err)
		sum, err := sumFile(name)
		must(t, err)
		return Stamp{Size: info.Size(), Sum: sum}
	}
	must(t, j.Append([]Entry{{Input: "in", Output: output, In: stamp("in"), Out: stamp(output)}}))
	must(t, j.Close())
}

func TestEntriesCountOnlyWhileTrue(t *testing.T) {
	t.Chdir(t.TempDir())
	want := func(when string, recipe uint64, current bool) {
		t.Helper()
		j, err := Open(".", Recipe{Settings: recipe}, nil)
		must(t, err)
		if got := j.Current("in", "out") != nil; got != current {
			t.Errorf("%s: current is %t", when, got)
		}
	}
	must(t, os.WriteFile("in", []byte("text"), 0o666))
	write(t, 1, "out", "one")
	want("at first", 1, true)
	want("by another recipe", 2, false)
	must(t, os.Chtimes("in", time.Time{}, time.Unix(1, 0)))
	want("touched", 1, true)
	must(t, os.WriteFile("out", []byte("two"), 0o666))
	want("replaced by a run that was killed before it could say so", 1, false)

	write(t, 2, "other", "x")
	write(t, 2, "out", "two")
	if logs, _ := os.ReadDir(Folder); len(logs) != 2 {
		t.Errorf("%d logs are left, of which two are of use", len(logs))
	}
	must(t, os.WriteFile("in", []byte("next"), 0o666))
	want("edited", 2, false)
}

func TestNewerStateIsRefusedAndDamagedIsNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir(Folder, 0o777))
	newer, name := format, filepath.Join(Folder, "a"+extension)
	newer.Version++
	must(t, os.WriteFile(name, newer.Seal(nil), 0o666))
	if _, err := Open(".", Recipe{}, nil); !errors.Is(err, envelope.ErrNewer) {
		t.Errorf("got %v", err)
	}
	must(t, os.WriteFile(name, format.Seal([]byte("nonsense")), 0o666))
	warnings := 0
	if _, err := Open(".", Recipe{}, func(string) { warnings++ }); err != nil || warnings != 1 {
		t.Errorf("got %v and %d warnings", err, warnings)
	}
}
