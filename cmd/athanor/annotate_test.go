//go:build unix

package main

import (
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/pipeline"
)

// writeCorpus makes files of very different lengths in dir/corpus.
func writeCorpus(t *testing.T, dir string, files int, random *rand.Rand) {
	t.Helper()
	for i := range files {
		var text strings.Builder
		for j := range 1 << random.IntN(7) {
			fmt.Fprintf(&text, "Ferry %d carried %d crates of plums. Nobody counted them.\n\n", i, j)
		}
		name := filepath.Join(dir, "corpus", fmt.Sprint(i%7), fmt.Sprint(i, ".txt"))
		mustDo(t, os.MkdirAll(filepath.Dir(name), 0o777))
		mustDo(t, os.WriteFile(name, []byte(text.String()), 0o666))
	}
}

func mustDo(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// readTree returns the files in a folder of outputs, without the state.
func readTree(t *testing.T, folder string) map[string]string {
	t.Helper()
	files := map[string]string{}
	mustDo(t, fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil && name == ".", name == ".athanor":
			return fs.SkipDir
		case err != nil || entry.IsDir():
			return err
		}
		content, err := os.ReadFile(filepath.Join(folder, name))
		files[name] = string(content)
		return err
	}))
	return files
}

func annotateIn(dir string, args ...string) *exec.Cmd {
	cmd := exec.Command("athanor", append([]string{"annotate", "corpus/"}, args...)...)
	cmd.Dir = dir
	return cmd
}

func succeed(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	said, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, said)
	}
	return string(said)
}

// Each round starts shards side by side, and kills them soon after a random
// number of outputs has appeared. Rounds alternate between two recipes, so that
// outputs are replaced as well as made.
func TestKilledRunsResume(t *testing.T) {
	t.Parallel()
	const files = 400
	dir, random := t.TempDir(), rand.New(rand.NewPCG(7, 7))
	writeCorpus(t, dir, files, random)
	recipes := []string{"--from=text", "--from=lines"}
	var want []map[string]string
	for i, recipe := range recipes {
		succeed(t, annotateIn(dir, "--stages=tokenise", recipe, "-o", fmt.Sprint("calm", i)))
		want = append(want, readTree(t, filepath.Join(dir, fmt.Sprint("calm", i))))
	}
	out := filepath.Join(dir, "out")
	killed := 0
	for round := range 8 {
		since, shards := time.Now(), 1+random.IntN(2)
		var running []*exec.Cmd
		ended := make(chan error, shards)
		for i := range shards {
			// Few open files make small groups, and so many moments to be killed in.
			cmd := exec.Command("sh", "-c", `ulimit -n 100 && exec athanor annotate corpus/ -o out/ --stages=tokenise "$@"`,
				"sh", recipes[round/2%2], fmt.Sprintf("--shard=%d/%d", i+1, shards))
			cmd.Dir = dir
			mustDo(t, cmd.Start())
			go func() { ended <- cmd.Wait() }()
			running = append(running, cmd)
		}
		for enough := 1 + random.IntN(files/3); len(ended) < shards && writtenSince(out, since) < enough; {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(time.Duration(random.IntN(3000)) * time.Microsecond)
		for _, cmd := range running {
			_ = cmd.Process.Kill() // it may have finished
		}
		for range shards {
			if err := <-ended; err != nil && err.Error() == "signal: killed" {
				killed++
			} else if err != nil {
				t.Fatalf("round %d: %v", round, err)
			}
		}
		for name, content := range readTree(t, out) {
			if !strings.HasSuffix(name, ".tmp") && content != want[0][name] && content != want[1][name] {
				t.Fatalf("round %d left %s incomplete", round, name)
			}
		}
	}
	if killed == 0 {
		t.Error("no run was killed before its end")
	}
	said := succeed(t, annotateIn(dir, "--stages=tokenise", recipes[1], "-o", "out/"))
	if got := readTree(t, out); !maps.Equal(got, want[1]) || len(got) != files {
		t.Errorf("the resumed run has %d files, which are not those of a calm one", len(got))
	}
	if !strings.Contains(said, "up to date") {
		t.Errorf("nothing was kept of the killed runs: %s", said)
	}
}

func writtenSince(out string, since time.Time) (n int) {
	names, _ := filepath.Glob(filepath.Join(out, "*", "*.conllu"))
	for _, name := range names {
		if info, err := os.Stat(name); err == nil && info.ModTime().After(since) {
			n++
		}
	}
	return n
}

// A limit on the size of files fails a write halfway, as a full disk does.
func TestRunResumesAfterFailedWrite(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeCorpus(t, dir, 20, rand.New(rand.NewPCG(1, 1)))
	mustDo(t, os.WriteFile(filepath.Join(dir, "corpus", "3", "long.txt"), []byte(strings.Repeat("It rains.\n\n", 5000)), 0o666))
	cramped := exec.Command("sh", "-c", `ulimit -f 200 && exec athanor annotate corpus/ -o out/ --stages=tokenise --keep-going`)
	cramped.Dir = dir
	if said, err := cramped.CombinedOutput(); err == nil || !strings.Contains(string(said), "cannot write out/3/long.conllu") {
		t.Fatalf("got %v: %s", err, said)
	}
	if said := succeed(t, annotateIn(dir, "--stages=tokenise", "-o", "out/")); !strings.Contains(said, "9 done, 12 up to date") {
		t.Errorf("the second run said %s", said)
	}
	succeed(t, annotateIn(dir, "--stages=tokenise", "-o", "calm/"))
	if !maps.Equal(readTree(t, filepath.Join(dir, "out")), readTree(t, filepath.Join(dir, "calm"))) {
		t.Error("the resumed run differs from a calm one")
	}
}

func TestBarShowsRateAndTimeLeft(t *testing.T) {
	for want, p := range map[string]pipeline.Progress{
		" 25% [=====               ]  12,000 words/s  30s left  1,005/4,000 files": {Files: 4000, Done: 5, UpToDate: 1000, Words: 120000, Bytes: 1, TotalBytes: 4},
		"120,000 words  12,000 words/s":                                            {Files: 1, Words: 120000, Bytes: 9, TotalBytes: -1},
	} {
		if got := bar(p, 10*time.Second); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
