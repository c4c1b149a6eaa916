//go:build linux && cgo

// Onnx measures what the ONNX stage adds to the runtime's own time, on one core,
// and the command's memory on a growing input. From the project's root, with
// ATHANOR_ONNX_LIB set:
//
//	go run ./bench/onnx
//
// The graphs have random weights, and the sentences are a treebank's. Times are
// user plus system CPU time.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/athanor-nlp/athanor/bench/internal/sample"
	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/onnxtest"
	"github.com/athanor-nlp/athanor/ml/onnx"
	"github.com/athanor-nlp/athanor/pipeline"
)

var (
	treebank = flag.String("treebank", sample.Treebank, "the CoNLL-U `file` of sentences")
	timed    = flag.Int("timed", 1000, "how many sentences to time")
	streamed = flag.Int("streamed", 100_000, "how many sentences to measure memory on")
	full     = flag.Bool("full", false, "measure memory on the MiniLM-sized graph, not on one with a single layer")
)

// batchSize is about how many sentences the pipeline gives a stage at once.
const batchSize = 200

func main() {
	flag.Parse()
	if len(flag.Args()) > 0 {
		peakOf(flag.Args())
		return
	}
	stopwatch.Main(func(b *stopwatch.Bench) {
		sentences, err := corpora.ReadFile(*treebank, corpora.CoNLLU)
		if b.Err = err; err != nil {
			return
		}
		miniLM := onnxtest.Design{Width: 384, Heads: 12, Layers: 6, Positions: 512, Words: vocabulary(sentences)}
		b.Heading("Task", "Stage, s", "Runtime alone, s", "The stage adds", "Words/s", "Runtime on padded batches of 32, s", "Runtime on single sentences, s")
		for _, head := range []onnxtest.Head{onnxtest.Tagger, onnxtest.Encoder} {
			d := miniLM
			if d.Head = head; head == onnxtest.Tagger {
				d.Labels = strings.Fields("O B-PER I-PER B-LOC I-LOC B-ORG I-ORG B-MISC I-MISC")
			}
			if b.Err == nil {
				b.Err = overhead(b, onnxtest.New(d), sentences[:min(*timed, len(sentences))])
			}
		}
		if miniLM.Head = onnxtest.Encoder; !*full {
			miniLM.Layers = 1
		}
		if b.Err == nil {
			b.Err = memory(b, onnxtest.New(miniLM), sentences)
		}
	})
}

// vocabulary has the words that occur twice and all their endings, so that the
// others fall into a few pieces, as they do with a real one.
func vocabulary(sentences []*corpora.Sentence) []string {
	counts := map[string]int{}
	for _, s := range sentences {
		for _, w := range s.Words {
			form := strings.ToLower(w.Form)
			counts[form]++
			for i := range form {
				counts["##"+form[i:]]++
			}
		}
	}
	maps.DeleteFunc(counts, func(_ string, n int) bool { return n < 2 })
	return slices.Sorted(maps.Keys(counts))
}

// overhead has the stage and the bare runtime take turns at each batch.
func overhead(b *stopwatch.Bench, network *onnxtest.BERT, sentences []*corpora.Sentence) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that collecting garbage counts
	if err := network.Write(b.Path("model")); err != nil {
		return err
	}
	model, err := onnx.Open(b.Path("model"), onnx.Options{})
	if err != nil {
		return err
	}
	defer model.Close()
	task, _ := model.Task()
	stage, err := pipeline.ONNX(model, "")
	if err != nil {
		return err
	}
	bare, err := openBare(b.Path("model/model.onnx"), model.Outputs()[0].Name, cmp.Or(len(network.Labels), network.Width))
	if err != nil {
		return err
	}
	work := stage.NewWorker()
	var staged, alike, padded, single time.Duration
	words := 0
	batches := slices.Collect(slices.Chunk(sentences, batchSize))
	for round, batch := range append(batches[:1:1], batches...) {
		if round == 1 { // the first warms both up
			staged, alike, padded, single, words = 0, 0, 0, 0, 0
		}
		var texts [][]int
		for _, s := range batch {
			text := s.Text
			if words += len(s.Words); task == onnx.Tagging {
				text = ""
				for _, w := range s.Words {
					text += w.Form + " "
				}
			}
			texts = append(texts, network.Pieces(text))
		}
		slices.SortFunc(texts, func(a, b []int) int { return len(a) - len(b) })
		start := cpuTime()
		if _, err := work(context.Background(), batch); err != nil {
			return err
		}
		staged += cpuTime() - start
		alike += bare.time(ofOneLength(texts))
		padded += bare.time(slices.Collect(slices.Chunk(texts, 32)))
		single += bare.time(slices.Collect(slices.Chunk(texts, 1)))
	}
	b.Row(task, staged.Seconds(), alike.Seconds(), fmt.Sprintf("%.1f%%", 100*(staged.Seconds()/alike.Seconds()-1)),
		int(float64(words)/staged.Seconds()), padded.Seconds(), single.Seconds())
	return cmp.Or(bare.err, bare.session.Destroy())
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on wrong arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// ofOneLength groups sorted texts as the stage does.
func ofOneLength(texts [][]int) (groups [][][]int) {
	for i, text := range texts {
		if i == 0 || len(text) != len(texts[i-1]) {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], text)
	}
	return groups
}

func memory(b *stopwatch.Bench, network *onnxtest.BERT, sentences []*corpora.Sentence) error {
	self, err := os.Executable()
	if err := cmp.Or(err, network.Write(b.Path("model"))); err != nil {
		return err
	}
	fmt.Printf("\nSentence embedding, with %d of MiniLM's 6 layers, on two cores:\n\n", network.Layers)
	b.Heading("Sentences", "Peak memory, MB")
	for _, n := range []int{*streamed / 10, *streamed} {
		var lines strings.Builder
		for i := range n {
			lines.WriteString(sentences[i%len(sentences)].Text + "\n")
		}
		b.Write("in.txt", []byte(lines.String()))
		b.Row(n, b.Run(2, self, "-- "+b.Athanor+" annotate --stages tokenise --onnx model --from lines --to none in.txt").Output)
	}
	return b.Err
}

// peakOf prints a command's peak memory. It runs in a fresh process, since Linux
// counts the parent's peak as the child's too.
func peakOf(command []string) {
	cmd := exec.Command(command[0], command[1:]...)
	if out, err := cmd.CombinedOutput(); err != nil {
		fmt.Printf("%v: %s", err, out)
		os.Exit(1)
	}
	fmt.Print(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss >> 10)
}
