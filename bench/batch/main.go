// Batch measures how "athanor annotate" scales, on copies of a treebank's raw
// text. From the project's root:
//
//	go run ./bench/batch [-parts memory,files,cores,tokenise] [-full]
//
// Rates are the treebank's words over the wall time of the whole command.
package main

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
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

var (
	devFile       = flag.String("dev", sample.Treebank, "the `treebank` whose text is used")
	parts         = flag.String("parts", "memory,files,cores,tokenise", "what to measure")
	full          = flag.Bool("full", false, "measure memory with the whole model, not the tokeniser alone (slow)")
	memoryWords   = flag.Int("memory-words", 100e6, "words in the long run for memory; the short one has a hundredth")
	fileCount     = flag.Int("files", 50e3, "how many small files")
	fileWords     = flag.Int("file-words", 30, "words after which a small file ends with its sentence")
	coresWords    = flag.Int("cores-words", 500e3, "words for two cores against one")
	tokeniseWords = flag.Int("tokenise-words", 10e6, "words for tokenising alone")
)

type bench struct {
	*stopwatch.Bench
	gold  []*corpora.Sentence
	text  string
	words int
}

func main() {
	flag.Parse()
	stopwatch.Main(func(watch *stopwatch.Bench) {
		b := &bench{Bench: watch}
		b.gold, b.Err = corpora.ReadFile(*devFile, corpora.CoNLLU)
		b.text, b.words = sample.Text(b.gold)
		known := map[string]func(){"memory": b.memory, "files": b.files, "cores": b.cores, "tokenise": b.tokenise}
		for part := range strings.SplitSeq(*parts, ",") {
			if known[part] == nil {
				b.Err = fmt.Errorf("there is no part %q", part)
			}
			if b.Err == nil {
				known[part]()
				fmt.Println()
			}
		}
	})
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
	return b.Run(cores, b.Athanor, "annotate "+args)
}

func rate(words int, run stopwatch.Run) int { return int(float64(words) / run.Wall) }

func (b *bench) memory() {
	stages, args := "tokenise", []string{"annotate", "--stages=tokenise"}
	if *full {
		stages, args = "all", args[:1]
	}
	b.Heading("Stages", "Words", "Peak memory (MB)")
	for _, words := range []int{*memoryWords / 100, *memoryWords} {
		megabytes, err := b.peakMemory(exec.Command(b.Athanor, args...), b.copies(words))
		b.Err = cmp.Or(b.Err, err)
		b.Row(stages, b.copies(words)*b.words, megabytes)
	}
}

// peakMemory needs Linux. It asks while the command still waits for the end of
// its input, because the figure that a parent gets afterwards includes its own size.
func (b *bench) peakMemory(cmd *exec.Cmd, copies int) (megabytes float64, err error) {
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return 0, err
	}
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	for i := 0; i < copies && err == nil; i++ {
		// Each copy has spellings of its own, so a table that kept them would grow.
		_, err = io.WriteString(stdin, strings.ReplaceAll(b.text, "ing ", "ing"+strconv.Itoa(i)+" "))
	}
	status, statusErr := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
	stdin.Close()
	if err := cmp.Or(cmd.Wait(), err, statusErr); err != nil {
		return 0, err
	}
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	_, err = fmt.Sscan(peak, &kilobytes)
	return kilobytes * 1024 / 1e6, err
}

func (b *bench) files() {
	var whole []byte
	words, next := 0, 0
	for i := range *fileCount {
		var sentences []*corpora.Sentence
		for n := 0; n < *fileWords; next++ {
			s := b.gold[next%len(b.gold)]
			sentences, n = append(sentences, s), n+len(s.Words)
		}
		text, n := sample.Text(sentences)
		name := fmt.Sprintf("small/%03d/%03d.txt", i/1000, i%1000)
		b.Err = cmp.Or(b.Err, os.MkdirAll(filepath.Dir(b.Path(name)), 0o777))
		b.Write(name, []byte(text))
		whole, words = append(whole, text...), words+n
	}
	b.Write("big.txt", whole)

	b.Heading("Stages", "Words", "One file (words/s)", fmt.Sprintf("%d files (words/s)", *fileCount), "Ratio", "Ratio by CPU time", "Run again (s)")
	for _, c := range []struct{ stages, flags string }{{"all", ""}, {"tokenise", " --stages=tokenise"}} {
		big := b.annotate(2, "big.txt -o big-"+c.stages+"/"+c.flags)
		args := "small -o small-" + c.stages + "/" + c.flags
		small := b.annotate(2, args)
		again := b.annotate(2, args)
		b.Row(c.stages, words, rate(words, big), rate(words, small), big.Wall/small.Wall, big.CPU/small.CPU, again.Wall)
	}
}

func (b *bench) cores() {
	words := b.writeCopies("cores.txt", *coresWords)
	one, two := b.annotate(1, "cores.txt -o one.conllu"), b.annotate(2, "cores.txt -o two.conllu")
	first, noFirst := os.ReadFile(b.Path("one.conllu"))
	second, noSecond := os.ReadFile(b.Path("two.conllu"))
	if b.Err = cmp.Or(b.Err, noFirst, noSecond); b.Err == nil && !bytes.Equal(first, second) {
		b.Err = errors.New("two cores wrote other bytes than one")
	}
	b.Heading("Words", "One core (words/s)", "Two cores (words/s)", "Ratio", "Output")
	b.Row(words, rate(words, one), rate(words, two), one.Wall/two.Wall, "the same bytes")
}

func (b *bench) tokenise() {
	words := b.writeCopies("tokenise.txt", *tokeniseWords)
	b.Heading("Tokenising on one core, to", "Words", "Words/s", "Words per CPU second")
	for _, format := range []string{"conllu", "none"} {
		run := b.annotate(1, "tokenise.txt --stages=tokenise -o "+os.DevNull+" --to="+format)
		b.Row(format, words, rate(words, run), int(float64(words)/run.CPU))
	}
}
