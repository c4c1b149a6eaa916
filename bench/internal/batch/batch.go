// Package batch measures how "athanor annotate" scales, on copies of the raw text
// of EWT dev. Rates are the treebank's words over the wall time of the whole command.
package batch

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/sample"
	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/corpora"
)

// fileWords is the number of words after which a small file ends with its sentence.
const fileWords = 30

type bench struct {
	*stopwatch.Bench
	gold  []*corpora.Sentence
	text  string
	words int
}

// Run prints the tables.
func Run(watch *stopwatch.Bench) {
	b := &bench{Bench: watch, gold: sample.Read(watch, sample.Dev)}
	b.text, b.words = sample.Text(b.gold)
	b.memory()
	b.files(b.Size(100, 20e3, 50e3))
	b.cores(b.Size(10e3, 500e3, 500e3))
	b.tokenise(b.Size(10e3, 5e6, 10e6))
}

// copies returns how many copies of the text have at least so many words.
func (b *bench) copies(words int) int { return max(1, (words+b.words-1)/b.words) }

// writeCopies makes a file of at least so many words, and returns how many it has.
func (b *bench) writeCopies(name string, words int) int {
	b.Write(name, bytes.Repeat([]byte(b.text), b.copies(words)))
	return b.copies(words) * b.words
}

func (b *bench) annotate(cores int, args string) stopwatch.Run {
	_ = exec.Command("sync").Run() // so that no run waits for what was written before it
	return b.Run(b.Ours("annotate " + args).On(cores))
}

func rate(words int, run stopwatch.Run) int { return int(float64(words) / run.Wall) }

// flags chooses the stages that a row names.
var flags = map[string]string{"all": "", "tokenise": " --stages=tokenise"}

func (b *bench) memory() {
	b.Heading("Stages", "Words", "Peak memory, MB")
	b.weigh("tokenise", b.Size(10e3, 1e6, 1e6))
	b.weigh("tokenise", b.Size(20e3, 20e6, 100e6))
	b.weigh("all", b.Size(10e3, 1e6, 1e6))
	if b.Full {
		b.weigh("all", b.Size(20e3, 100e6, 100e6))
	}
}

func (b *bench) weigh(stages string, words int) {
	r, w := io.Pipe()
	defer r.Close()
	go func() {
		defer w.Close()
		for i := range b.copies(words) {
			// Each copy has spellings of its own, so a table that kept them would grow.
			if _, err := io.WriteString(w, strings.ReplaceAll(b.text, "ing ", "ing"+strconv.Itoa(i)+" ")); err != nil {
				return
			}
		}
	}()
	c := b.Ours("annotate" + flags[stages]).On(2)
	c.Discard, c.Weigh = true, true
	b.Row(stages, b.copies(words)*b.words, stopwatch.Cell("%.0f", b.Feed(c, r).Megabytes))
}

func (b *bench) files(count int) {
	var whole []byte
	words, next := 0, 0
	for i := range count {
		var sentences []*corpora.Sentence
		for n := 0; n < fileWords; next++ {
			s := b.gold[next%len(b.gold)]
			sentences, n = append(sentences, s), n+len(s.Words)
		}
		text, n := sample.Text(sentences)
		name := fmt.Sprintf("small/%03d/%03d.txt", i/1000, i%1000)
		b.Check(os.MkdirAll(filepath.Dir(b.Path(name)), 0o777))
		b.Write(name, []byte(text))
		whole, words = append(whole, text...), words+n
	}
	b.Write("big.txt", whole)

	b.Heading("Stages", "Words", "One file, words/s", fmt.Sprintf("%d files, words/s", count), "Ratio", "Ratio by CPU time", "Run again, s")
	for _, stages := range []string{"all", "tokenise"} {
		big := b.annotate(2, "big.txt -o big-"+stages+"/"+flags[stages])
		args := "small -o small-" + stages + "/" + flags[stages]
		small := b.annotate(2, args)
		again := b.annotate(2, args)
		b.Row(stages, words, rate(words, big), rate(words, small), big.Wall/small.Wall, big.CPU/small.CPU, again.Wall)
	}
}

func (b *bench) cores(words int) {
	words = b.writeCopies("cores.txt", words)
	one, two := b.annotate(1, "cores.txt -o one.conllu"), b.annotate(2, "cores.txt -o two.conllu")
	if !bytes.Equal(b.Read(b.Path("one.conllu")), b.Read(b.Path("two.conllu"))) {
		b.Fail("two cores wrote other bytes than one")
	}
	b.Heading("Words", "One core, words/s", "Two cores, words/s", "Ratio", "Output")
	b.Row(words, rate(words, one), rate(words, two), one.Wall/two.Wall, "the same bytes")
}

func (b *bench) tokenise(words int) {
	words = b.writeCopies("tokenise.txt", words)
	b.Heading("Tokenising on one core, to", "Words", "Words/s", "Words per CPU second")
	for _, format := range []string{"conllu", "none"} {
		run := b.annotate(1, "tokenise.txt --stages=tokenise -o "+os.DevNull+" --to="+format)
		b.Row(format, words, rate(words, run), int(float64(words)/run.CPU))
	}
}
