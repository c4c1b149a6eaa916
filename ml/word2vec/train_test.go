package word2vec

import (
	"bytes"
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

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func writeFile(t *testing.T, text string) string {
	name := filepath.Join(t.TempDir(), "f")
	must(0, os.WriteFile(name, []byte(text), 0o644))
	return name
}

func jobOf(flags string) *Job {
	j := &Job{Options: DefaultOptions()}
	for pair := range slices.Chunk(strings.Fields(flags), 2) {
		must(0, j.Set(pair[0], pair[1]))
	}
	return j
}

func bytesOf(m *Model, format Format) string {
	var file strings.Builder
	must(0, m.Write(&file, format))
	return file.String()
}

// topicLines keeps each line to one of twenty topics, a to t, of thirty words each.
func topicLines(count int) []string {
	r := rand.New(rand.NewPCG(1, 2))
	lines := make([]string, count)
	for i := range lines {
		topic := 'a' + r.IntN(20)
		for range 8 {
			lines[i] += fmt.Sprintf("%c%d ", topic, r.IntN(1+r.IntN(30)))
		}
	}
	return lines
}

func TestEveryModeLearnsTopics(t *testing.T) {
	lines := topicLines(22_000)
	for _, c := range []struct {
		flags  string
		phased bool
	}{
		{"cbow 1", true}, {"cbow 0 window 2", true}, {"hs 1 negative 0", true}, {"cbow 0 hs 1 window 1", true},
		{"lock-free 1", false}, {"cbow 0 hs 1 negative 0 iter 1", false},
	} {
		o := jobOf("size 16 iter 3 sample 0 " + c.flags).Options
		v := must(countWords(t.Context(), Lines(lines), &o))
		probe := &trainer{Options: o, vocabulary: v}
		if probe.sizeBatches(); probe.phased != c.phased {
			t.Errorf("%s: training in phases is %v", c.flags, probe.phased)
		}
		m, astray := must(train(t.Context(), Lines(lines), v, o)), 0
		for _, word := range m.words[1:] {
			if must(m.Neighbours(word, 1))[0].Word[0] != word[0] {
				astray++
			}
		}
		if astray > len(m.words)/50 {
			t.Errorf("%s: %d of %d words are nearest to another topic", c.flags, astray, len(m.words))
		}
	}
}

func TestVectorsDependOnTheSeedAlone(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	run := func(lines []string, flags string) string {
		return bytesOf(must(Train(t.Context(), Lines(lines), jobOf(flags).Options)), Binary)
	}
	fox := slices.Repeat([]string{"red fox runs"}, 500)
	first := run(fox, "seed 5 threads 1")
	for _, threads := range []string{"1", "8", "8"} {
		if run(fox, "seed 5 threads "+threads) != first {
			t.Errorf("other vectors with %s threads", threads)
		}
	}
	if run(fox, "seed 6") == first {
		t.Error("the seed changes nothing")
	}
	if run(slices.Repeat([]string{" red\tfox runs \r", "\r"}, 500), "seed 5") != first {
		t.Error("the spacing changes the vectors")
	}
	lines := topicLines(66_000) // enough to train in phases
	for _, flags := range []string{"hs 1", "cbow 0 window 2"} {
		flags += " size 8 iter 1 negative 2 threads "
		if run(lines, flags+"1") != run(lines, flags+"3") {
			t.Errorf("%s: other vectors with 3", flags)
		}
	}
}

// The second phase must hand each error to just the words that made it.
func TestErrorsGoBackToTheirContexts(t *testing.T) {
	for _, flags := range []string{"cbow 1", "cbow 0"} {
		o := jobOf(flags + " size 1 window 3 min-count 1 iter 1000 threads 1").Options
		text := strings.Join(topicLines(300), "\n")
		tr := newTrainer(must(countWords(t.Context(), Lines([]string{text}), &o)), o)
		b := &batch{pieces: [][]int32{tr.encode(nil, []byte(text))}, rate: 1e-3}
		tr.workers[0].plan(b)
		tr.learnInPhases(b)
		tr.crew.Close()

		want := make([]float32, len(tr.words))
		for i, c := range b.contexts {
			for k, word := range neighbours(b, i) {
				row := int(c.firstError) + min(k, tr.workers[0].errorsOf(c)-1)
				tr.errors.Row(row)[0] = float32(row)
				want[word] += float32(row)
			}
		}
		tr.inputs.Clear()
		tr.workers[0].passBack(b, slices.Concat(b.shares...))
		for word := range want {
			if got := tr.inputs.Row(word)[0]; got != want[word] {
				t.Fatalf("%s: word %d gets %g, want %g", flags, word, got, want[word])
			}
		}
	}
}

func zipf(size int) *vocabulary {
	all := tallies{}
	for i := range size {
		all.merge(&tally{fmt.Sprint("w", i), int64(100_000 / (i + 1)), int64(i)})
	}
	return must(all.vocabulary("", 1))
}

func TestNegativesFollowFrequencyInAnyGrouping(t *testing.T) {
	const count, batches, draws = 5, 4000, 20
	v, word := zipf(300), int32(200)
	total := 0.0
	for _, n := range v.counts {
		total += math.Pow(float64(n), 0.75)
	}
	for _, groups := range []int{1, 4} {
		s, drawn := newNegativeSampling(v, count, groups), make([]float64, len(v.words))
		for i := range batches {
			r := newRandom(1, i)
			task := &task{batch: &batch{seed: r.next()}, random: r}
			task.group = s.groupOf(task.batch, int(word))
			s.begin(task)
			for range draws {
				s.draw(task, word)
			}
			for k, row := range task.rows {
				if s.groupOf(task.batch, int(row)) != task.group {
					t.Fatalf("word %d is drawn outside its group", row)
				}
				drawn[row] += float64(1 - task.labels[k])
			}
		}
		for _, other := range []int{1, 2, 10, 40, 150, 300} {
			want := count * batches * draws * math.Pow(float64(v.counts[other]), 0.75) / total
			if math.Abs(drawn[other]/want-1) > 0.15 {
				t.Errorf("%d groups: word %d is drawn %g times, want %.0f", groups, other, drawn[other], want)
			}
		}
	}
}

func TestTheTreeIsAShortCodeInSeparateBranches(t *testing.T) {
	v := zipf(300)
	tree := newTree(v, 8, 0)
	kraft, length, entropy := 0.0, 0.0, 0.0
	codes, owner := map[string]bool{}, map[int32]int{}
	for word, p := range tree.paths[1:] {
		share := float64(v.counts[word+1]) / float64(v.total)
		kraft += math.Exp2(float64(p.start - p.end))
		length, entropy = length+share*float64(p.end-p.start), entropy-share*math.Log2(share)
		codes[fmt.Sprint(tree.turns.labels[p.start:p.end])] = true
		for i := p.start; i < p.end; i++ {
			row := tree.turns.rows[i]
			if branch, seen := owner[row]; (row < 7) != (i < p.inBranch) || row >= 7 && seen && branch != p.branch || p.branch >= 8 {
				t.Fatalf("fork %d is in the wrong part of the tree", row)
			}
			owner[row] = p.branch
		}
	}
	if kraft != 1 || len(codes) != 300 || length > entropy+0.1 {
		t.Errorf("%d codes, Kraft sum %g, %g bits for an entropy of %g", len(codes), kraft, length, entropy)
	}
}

func TestChunksCutNoWord(t *testing.T) {
	long := strings.Repeat("ŋ", 100_000)
	text := strings.Repeat("ab cde\r\n", 50_000) + long + " " + strings.Repeat("ab ", 50_000) + long
	var got strings.Builder
	must(0, must(countWords(t.Context(), File(writeFile(t, text)), &Options{})).write(&got))
	if want := "</s> 50000\nab 100000\ncde 50000\n" + long[:maxWordLength] + " 2\n"; got.String() != want {
		t.Errorf("got %.200q", got.String())
	}
}

func TestAFailedJobLeavesTheOldFile(t *testing.T) {
	output, text := writeFile(t, "old"), writeFile(t, strings.Join(topicLines(500), "\n"))
	for flags, want := range map[string]string{
		"min-count 9999": "fewer than two words occur at least 9999 times",
		"alpha 1e30":     "the vectors overflowed",
		"size 0":         "size must be from 1",
		"negative 0":     "nothing to learn",
		"sample NaN":     "sample must be a finite number",
		"read-vocab " + writeFile(t, "a 9\nb many\n"): "f:2: a line of a vocabulary is a word and its count",
		"read-vocab " + writeFile(t, "x 9\ny 9\n"):    "no word of the text is in the vocabulary",
		"train " + writeFile(t, "a\nb \xff\n"):        "f:2: byte 0xFF is not valid UTF-8",
		"train " + output:                             "is both an input and the output",
	} {
		_, err := jobOf("train " + text + " output " + output + " " + flags).Run(t.Context())
		wantError(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	job := jobOf("train " + text + " output " + output)
	job.Progress = func(p Progress) {
		if p.Done > 0 {
			cancel()
		}
	}
	if _, err := job.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("interrupted, it returns %v", err)
	}
	if !bytes.Equal(must(os.ReadFile(output)), []byte("old")) || len(must(os.ReadDir(filepath.Dir(output)))) != 1 {
		t.Error("the old file is not alone and intact")
	}
}
