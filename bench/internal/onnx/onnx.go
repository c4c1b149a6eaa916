//go:build linux && cgo

// Package onnx measures what the ONNX stage adds to the runtime's own time, on one
// core, and the command's memory on a growing input.
//
// The graphs have MiniLM's size and random weights, and the sentences are those of
// EWT dev. Times are CPU time.
package onnx

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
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

// batchSize is about how many sentences the pipeline gives a stage at once.
const batchSize = 200

// Run prints the tables.
func Run(b *stopwatch.Bench) {
	if os.Getenv("ATHANOR_ONNX_LIB") == "" {
		b.Skip("`ATHANOR_ONNX_LIB` set to the ONNX Runtime's library")
	}
	sentences := sample.Read(b, sample.Dev)
	timed := sentences[:min(b.Size(5, 200, 1000), len(sentences))]
	encoder := onnxtest.Design{Head: onnxtest.Encoder, Width: 384, Heads: 12, Layers: 6, Positions: 512, Words: vocabulary(sentences)}
	tagger := encoder
	tagger.Head, tagger.Labels = onnxtest.Tagger, strings.Fields("O B-PER I-PER B-LOC I-LOC B-ORG I-ORG B-MISC I-MISC")
	b.Say("%d sentences, on one core:", len(timed))
	b.Heading("Task", "Stage, s", "Runtime alone, s", "The stage adds", "Words/s", "Runtime on padded batches of 32, s", "Runtime on single sentences, s")
	overhead(b, onnxtest.New(tagger), timed)
	overhead(b, onnxtest.New(encoder), timed)
	encoder.Layers = b.Size(1, 1, 6)
	memory(b, onnxtest.New(encoder), sentences)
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
func overhead(b *stopwatch.Bench, network *onnxtest.BERT, sentences []*corpora.Sentence) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that collecting garbage counts
	b.Check(network.Write(b.Path("model")))
	model, err := onnx.Open(b.Path("model"), onnx.Options{})
	b.Check(err)
	defer model.Close()
	task, _ := model.Task()
	stage, err := pipeline.ONNX(model, "")
	b.Check(err)
	bare, err := openBare(b.Path("model/model.onnx"), model.Outputs()[0].Name, cmp.Or(len(network.Labels), network.Width))
	b.Check(err)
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
		_, err := work(context.Background(), batch)
		b.Check(err)
		staged += cpuTime() - start
		alike += bare.time(ofOneLength(texts))
		padded += bare.time(slices.Collect(slices.Chunk(texts, 32)))
		single += bare.time(slices.Collect(slices.Chunk(texts, 1)))
	}
	b.Row(task, staged.Seconds(), alike.Seconds(), fmt.Sprintf("%.1f%%", 100*(staged.Seconds()/alike.Seconds()-1)),
		int(float64(words)/staged.Seconds()), padded.Seconds(), single.Seconds())
	b.Check(cmp.Or(bare.err, bare.session.Destroy()))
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

func memory(b *stopwatch.Bench, network *onnxtest.BERT, sentences []*corpora.Sentence) {
	b.Check(network.Write(b.Path("model")))
	b.Say("Sentence embedding, with %d of MiniLM's 6 layers, on two cores:", network.Layers)
	b.Heading("Sentences", "Peak memory, MB")
	c := b.Ours("annotate --stages tokenise --onnx model --from lines --to none in.txt").On(2)
	c.Weigh = true
	most := b.Size(100, 100e3, 100e3)
	for _, n := range []int{most / 10, most} {
		var lines strings.Builder
		for i := range n {
			lines.WriteString(sentences[i%len(sentences)].Text + "\n")
		}
		b.Write("in.txt", []byte(lines.String()))
		b.Row(n, stopwatch.Cell("%.0f", b.Run(c).Megabytes))
	}
}
