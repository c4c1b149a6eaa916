// Pipeline measures "athanor annotate" on the raw text of the English Web
// Treebank's dev set, beside UDPipe 1 if udpipe is on PATH. From the project's root:
//
//	go run ./bench/pipeline
//
// Each rate is for the whole command, in wall time, less the time that the same
// command takes on one sentence, so that loading a model counts for neither side.
package main

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"io"
	"log"
	"os/exec"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/bench/internal/sample"
	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/corpora"
)

var (
	devFile     = flag.String("dev", sample.Treebank, "the gold `treebank`")
	udpipeModel = flag.String("udpipe-model", "../shared/bench/ewt.udpipe", "UDPipe's `model`")
)

// A contender is a command that reads text and writes CoNLL-U.
type contender struct {
	name    string
	command []string
	copies  int // of the text, so that a run takes some seconds
}

func main() {
	flag.Parse()
	stopwatch.Main(func(b *stopwatch.Bench) { b.Err = run(b.Athanor) })
}

func run(athanor string) error {
	gold, err := corpora.ReadFile(*devFile, corpora.CoNLLU)
	if err != nil {
		return err
	}
	text, words := sample.Text(gold)
	var contenders []contender
	if _, err := exec.LookPath("udpipe"); err == nil {
		contenders = append(contenders, contender{"udpipe", []string{"udpipe", "--immediate", "--tokenize", "--tag", "--parse", *udpipeModel}, 1})
	} else {
		log.Print("udpipe is not on PATH, so there is no ratio")
	}
	contenders = append(contenders,
		contender{"athanor -j 1", []string{athanor, "annotate", "-j", "1"}, 10},
		contender{"athanor -j 2", []string{athanor, "annotate", "-j", "2"}, 10})

	fmt.Println("| | Words | Sentences | UPOS | XPOS | UFeats | Lemmas | UAS | LAS | Words/s | Against UDPipe | First sentence |")
	fmt.Println("|---|---|---|---|---|---|---|---|---|---|---|---|")
	udpipeRate := 0.0
	for _, c := range contenders {
		m, err := c.measure(text, gold)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		rate, ratio := float64(c.copies*words)/m.working.Seconds(), ""
		if c.name == "udpipe" {
			udpipeRate = rate
		} else if udpipeRate > 0 {
			ratio = fmt.Sprintf("%.1f×", rate/udpipeRate)
		}
		fmt.Printf("| `%s` |", c.name)
		s := m.scores
		for _, score := range []corpora.Score{s.Words, s.Sentences, s.UPOS, s.XPOS, s.UFeats, s.Lemmas, s.UAS, s.LAS} {
			fmt.Printf(" %.2f |", 100*score.F1())
		}
		fmt.Printf(" %.0f | %s | %d ms |\n", rate, ratio, m.first.Milliseconds())
	}
	return nil
}

type measurement struct {
	scores         *corpora.Scores
	first, working time.Duration
}

func (c contender) measure(text string, gold []*corpora.Sentence) (m measurement, err error) {
	loading, err := c.time("It rains.\n\n")
	if err != nil {
		return m, err
	}
	whole, err := c.time(strings.Repeat(text, c.copies))
	if err != nil {
		return m, err
	}
	m.first, m.working = whole.first, whole.total-loading.total
	if c.copies > 1 {
		if whole, err = c.time(text); err != nil {
			return m, err
		}
	}
	system, err := corpora.ReadAll(corpora.NewReader(bytes.NewReader(whole.output), c.name, corpora.CoNLLU))
	if err != nil {
		return m, err
	}
	m.scores, err = corpora.Evaluate(gold, system)
	return m, err
}

type timing struct {
	first, total time.Duration // from the start of the process
	output       []byte
}

func (c contender) time(input string) (t timing, err error) {
	cmd := exec.Command(c.command[0], c.command[1:]...)
	var stderr strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return t, err
	}
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return t, err
	}
	out := bufio.NewReader(stdout)
	_, _ = out.Peek(1) // Wait reports a command that wrote nothing
	t.first = time.Since(start)
	if t.output, err = io.ReadAll(out); err != nil {
		return t, err
	}
	if err := cmd.Wait(); err != nil {
		return t, fmt.Errorf("%w: %s", err, &stderr)
	}
	t.total = time.Since(start)
	return t, nil
}
