// Package crf measures "athanor crfsuite" and "athanor wapiti" beside crfsuite
// and wapiti, on the parts of speech of EWT, with the same files and options.
//
// Times on one core are the CPU time of the whole command, and those of tagging
// the best of three. The gain from two cores is by the clock. Accuracy is on the dev set.
package crf

import (
	"fmt"
	"math"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

// devCopies is how often the file on which tagging is timed repeats the dev sentences.
const devCopies = 20

type job struct {
	tool, options string
	tagging       bool // is timed too, with the model that was trained last
	full          bool // only with -full
}

var jobs = []job{
	{tool: "crfsuite", options: "-a lbfgs", tagging: true},
	{tool: "crfsuite", options: "-a ap -p max_iterations=20"},
	{tool: "crfsuite", options: "-a pa -p max_iterations=10", full: true},
	{tool: "crfsuite", options: "-a l2sgd -p max_iterations=10", full: true},
	{tool: "wapiti", options: "-a l-bfgs", tagging: true},
	{tool: "wapiti", options: "-a sgd-l1 -i 8", full: true},
}

// Run prints the table.
func Run(b *stopwatch.Bench) {
	gold := writeInputs(b)
	b.Heading("Job", "Athanor, s", "Peer, s", "Times as fast", "Athanor, %", "Peer, %", "Two cores")
	for _, j := range jobs {
		if b.Full || !j.full {
			j.compare(b, gold)
		}
	}
}

func (j job) compare(b *stopwatch.Bench, gold []string) {
	train, tag := "learn "+j.options+" -m model train.crfsuite", "tag -m model "
	if j.tool == "wapiti" {
		train, tag = "train "+j.options+" -c -p pattern train.wapiti model", "label -l -m model "
	}
	ours := func(args string) stopwatch.Command { return b.Ours(j.tool + " " + args) }
	peer := func(args string) stopwatch.Command { return stopwatch.Peer(j.tool, args) }
	row := func(title string, one, two, theirs, ourTags, theirTags stopwatch.Run, copies int) {
		b.Row(title, one.CPU, theirs.CPU, stopwatch.Ratio(theirs.CPU, one.CPU),
			accuracy(b, gold, copies, ourTags), accuracy(b, gold, copies, theirTags), stopwatch.Ratio(one.Wall, two.Wall))
	}

	two, one, ourTags := b.Run(ours(train).On(2)), b.Run(ours(train)), b.Run(ours(tag+"dev."+j.tool))
	theirs, theirTags := b.Run(peer(train)), b.Run(peer(tag+"dev."+j.tool))
	row("train: `"+j.tool+" "+j.options+"`", one, two, theirs, ourTags, theirTags, 1)
	if j.tagging {
		tag += "long." + j.tool
		runs := b.Best(ours(tag), ours(tag).On(2), peer(tag))
		row(fmt.Sprintf("tag %d words: `%s`", devCopies*len(gold), j.tool), runs[0], runs[1], runs[2], runs[0], runs[2], devCopies)
	}
}

func accuracy(b *stopwatch.Bench, gold []string, copies int, tagging stopwatch.Run) float64 {
	if tagging.Absent {
		return math.NaN()
	}
	labels, right := strings.Fields(tagging.Output), 0
	if len(labels) != copies*len(gold) {
		b.Fail("got %d labels for %d words", len(labels), copies*len(gold))
	}
	for i, label := range labels {
		if label == gold[i%len(gold)] {
			right++
		}
	}
	return 100 * float64(right) / float64(len(labels))
}
