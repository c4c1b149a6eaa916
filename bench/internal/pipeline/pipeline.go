// Package pipeline measures "athanor annotate" beside UDPipe 1, on the raw text
// of dev sets, with a blank line at each paragraph. Scores are the F1 of "athanor eval".
//
// Each rate is for the whole command, by the clock, less the time that the same
// command takes on one sentence, so that loading a model counts for neither side.
// Both times are the best of three runs, in which the contenders take turns.
package pipeline

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/athanor-nlp/athanor/bench/internal/sample"
	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/corpora"
)

// A contender is a command that reads text and writes CoNLL-U.
type contender struct {
	name    string
	command stopwatch.Command
	words   int    // about how many to time it on, so that a run takes some seconds
	plotted string // its name in the plot, if it is there

	rate, first float64
	output      []*corpora.Sentence // for the dev text; nil if it was timed on a part of that
}

// Run prints the tables for the English Web Treebank.
func Run(b *stopwatch.Bench) {
	gold := sample.Read(b, sample.Dev)
	model := "en"
	if b.Model != "" {
		model = b.Need(b.Model)
	}
	entities := slices.ContainsFunc(annotate(b, athanor(b, model, 2), gold), func(s *corpora.Sentence) bool { return len(s.Spans) > 0 })
	ours := variants(b, model, entities)
	all, peerRate := ours, math.NaN()
	if stopwatch.Has("udpipe") {
		_, words := sample.Text(gold)
		all = append([]*contender{{name: "UDPipe", command: udpipe(b.Data("bench/ewt.udpipe")), words: words, plotted: "UDPipe 1, shortened training"}}, ours...)
	}
	race(b, gold, all)
	peers := all[:len(all)-len(ours)]
	if len(peers) > 0 {
		peerRate = peers[0].rate
	}

	var points []point
	b.Heading("", "Words/s", "Against UDPipe", "First sentence, ms", "LAS")
	for _, c := range all {
		las := math.NaN()
		if c.output != nil {
			las = percent(evaluate(b, gold, c.output).LAS)
		}
		b.Row(c.name, stopwatch.Cell("%.0f", c.rate), stopwatch.Cell("%.1f×", c.rate/peerRate), stopwatch.Cell("%.0f", 1000*c.first), las)
		if c.plotted != "" {
			points = append(points, point{name: c.plotted, rate: c.rate, las: las, ours: !slices.Contains(peers, c)})
		}
	}
	scoreGenres(b, gold, all[:len(peers)+1])
	if b.Plot != "" {
		if len(peers) == 0 {
			b.Fail("the plot needs udpipe on PATH")
		}
		b.Check(os.WriteFile(b.Plot, plot(append(points, published(peerRate)...)), 0o644))
	}
	if entities {
		scoreEntities(b, athanor(b, model, 2))
	} else {
		b.Say("The model marks no entities.")
	}
}

func udpipe(model string) stopwatch.Command {
	return stopwatch.Peer("udpipe", "--immediate --tokenize --tag --parse", model)
}

func athanor(b *stopwatch.Bench, model string, cores int, flags ...string) stopwatch.Command {
	return b.Ours(fmt.Sprint("annotate --from text -j ", cores, " -m"), append([]string{model}, flags...)...).On(cores)
}

// variants returns athanor as it is, and then with less of the model or of the processor.
func variants(b *stopwatch.Bench, model string, entities bool) []*contender {
	without := func(feature string) stopwatch.Command {
		c := athanor(b, model, 1)
		c.Env = []string{"GODEBUG=cpu." + feature + "=off"}
		return c
	}
	var all []*contender
	add := func(applies bool, c contender) {
		if c.words = b.Size(c.words/40, c.words, c.words); applies {
			all = append(all, &c)
		}
	}
	add(true, contender{name: "Athanor", command: athanor(b, model, 1), words: 250e3, plotted: "Athanor"})
	add(true, contender{name: "Two cores", command: athanor(b, model, 2), words: 250e3})
	add(entities, contender{name: "Without entities", command: athanor(b, model, 1, "--stages=tokenise,tag,lemmatise,parse"), words: 250e3})
	add(cpu.X86.HasAMXInt8, contender{name: "AVX-512, without AMX", command: without("amxint8"), words: 200e3})
	add(cpu.X86.HasAVX512F, contender{name: "AVX2 only", command: without("avx512f"), words: 100e3, plotted: "Athanor, AVX2 only"})
	add(cpu.X86.HasAVX2, contender{name: "Plain Go", command: without("avx2"), words: 3e3})
	add(cpu.ARM64.HasASIMDDP, contender{name: "NEON, without dot product", command: without("asimddp"), words: 50e3})
	return all
}

// race fills in the figures of each contender.
func race(b *stopwatch.Bench, gold []*corpora.Sentence, all []*contender) {
	b.Write("sentence", []byte("It rains.\n\n"))
	var commands []stopwatch.Command
	timed := make([][]*corpora.Sentence, len(all))
	for i, c := range all {
		for words := 0; words < c.words; {
			s := gold[len(timed[i])%len(gold)]
			timed[i], words = append(timed[i], s), words+len(s.Words)
		}
		loading, working := c.command, c.command
		loading.Input, working.Input = "sentence", fmt.Sprint("text", i)
		var text string
		text, c.words = sample.Text(timed[i])
		b.Write(working.Input, []byte(text))
		commands = append(commands, loading, working)
	}
	runs := b.Best(commands...)
	for i, c := range all {
		loading, working := runs[2*i], runs[2*i+1]
		c.rate, c.first = float64(c.words)/(working.Wall-loading.Wall), working.First
		switch cmp.Compare(len(timed[i]), len(gold)) {
		case 0:
			c.output = parse(b, working.Output)
		case 1:
			c.output = annotate(b, c.command, gold)
		}
	}
}

// annotate runs a command on the raw text of the sentences.
func annotate(b *stopwatch.Bench, c stopwatch.Command, gold []*corpora.Sentence) []*corpora.Sentence {
	text, _ := sample.Text(gold)
	return parse(b, b.Feed(c, strings.NewReader(text)).Output)
}

func parse(b *stopwatch.Bench, conllu string) []*corpora.Sentence {
	sentences, err := corpora.ReadAll(corpora.NewReader(strings.NewReader(conllu), "output", corpora.CoNLLU))
	b.Check(err)
	return sentences
}
