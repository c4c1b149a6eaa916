// Package linear measures "athanor liblinear" beside LIBLINEAR, whose programs it
// knows by Debian's names.
//
// The task is to tag the words of EWT from 14 features each. Times are of the whole
// command, with reading and writing: CPU time on one core, and then how many times
// faster two cores are than one by the clock. LIBLINEAR's predict, if it is there,
// scores both models on the dev set.
package linear

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/bench/internal/sample"
	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/corpora"
)

const partWords = 30_000 // for the solvers that would take too long on all

// Run prints the table.
func Run(b *stopwatch.Bench) {
	writeInputs(b)
	onAll, onPart := []int{1}, []int{0, 2, 3, 4, 5, 6, 7}
	if b.Full {
		onAll, onPart = []int{0, 1, 2}, onPart[2:]
	}
	b.Heading("Task", "Options", "Athanor, s", "LIBLINEAR, s", "Times as fast", "Two cores", "Dev score", "LIBLINEAR's")
	for _, task := range []struct {
		title, train, dev string
		solvers           []int
	}{
		{"All tags", "tags", "tags", onAll},
		{fmt.Sprintf("All tags, %d words", partWords), "part", "tags", onPart},
		{"Noun or not", "noun", "noun", []int{0, 1}},
		{"The same as a regression", "noun", "noun", []int{11, 12, 13}},
	} {
		for _, solver := range task.solvers {
			args := fmt.Sprintf("-q -s %d %s.train ", solver, task.train)
			ours := b.Ours("liblinear train " + args + "ours")
			theirs, one, two := b.Run(stopwatch.Peer("liblinear-train", args+"theirs")), b.Run(ours), b.Run(ours.On(2))
			theirScore := ""
			if !theirs.Absent {
				theirScore = score(b, task.dev, "theirs")
			}
			b.Row(task.title, fmt.Sprintf("`-s %d`", solver), one.CPU, theirs.CPU, stopwatch.Ratio(theirs.CPU, one.CPU),
				stopwatch.Ratio(one.Wall, two.Wall), score(b, task.dev, "ours"), theirScore)
		}
	}
	b.Run(b.Ours("liblinear train -q part.train ours").On(2))
	const args = "tags.train ours out"
	ours := b.Ours("liblinear predict " + args)
	runs := b.Best(stopwatch.Peer("liblinear-predict", args), ours, ours.On(2))
	theirs, one, two := runs[0], runs[1], runs[2]
	b.Row("Predict the training set", "", one.CPU, theirs.CPU, stopwatch.Ratio(theirs.CPU, one.CPU), stopwatch.Ratio(one.Wall, two.Wall), "", "")
}

// firstFigure is the accuracy, or the mean squared error.
var firstFigure = regexp.MustCompile(`[\d.]+%?`)

func score(b *stopwatch.Bench, task, model string) string {
	args := task + ".dev " + model + " out"
	run := b.Run(stopwatch.Peer("liblinear-predict", args))
	if run.Absent {
		run = b.Run(b.Ours("liblinear predict " + args))
	}
	return firstFigure.FindString(run.Output)
}

func writeInputs(b *stopwatch.Bench) {
	features, tags := map[string]int{}, map[string]int{}
	for _, split := range [][2]string{{"train", sample.Train}, {"dev", sample.Dev}} {
		number := func(numbers map[string]int, name string) int {
			if numbers[name] == 0 && split[0] == "train" {
				numbers[name] = len(numbers) + 1
			}
			return numbers[name]
		}
		var all, part, noun []byte
		words := 0
		for _, s := range sample.Read(b, split[1]) {
			for i, w := range s.Words {
				var indexes []int
				for kind, value := range describe(s.Words, i) {
					if index := number(features, fmt.Sprint(kind, "=", value)); index > 0 {
						indexes = append(indexes, index)
					}
				}
				slices.Sort(indexes)
				var line []byte
				for _, index := range indexes {
					line = fmt.Appendf(line, " %d:1", index)
				}
				all = fmt.Appendf(all, "%d%s\n", number(tags, w.UPOS), line)
				noun = fmt.Appendf(noun, "%d%s\n", map[bool]int{true: 1, false: -1}[w.UPOS == "NOUN"], line)
				if words++; words <= partWords {
					part = all
				}
			}
		}
		b.Write("part."+split[0], part)
		b.Write("tags."+split[0], all)
		b.Write("noun."+split[0], noun)
	}
}

// describe gives a constant, the form, its shape, its affixes and the words around it.
func describe(words []corpora.Word, i int) []string {
	shape := []rune(strings.Map(func(c rune) rune {
		switch {
		case unicode.IsUpper(c):
			return 'X'
		case unicode.IsLetter(c):
			return 'x'
		case unicode.IsDigit(c):
			return 'd'
		}
		return c
	}, words[i].Form))
	values := []string{"", words[i].Form, string(slices.Compact(shape))}
	lower := []rune(strings.ToLower(words[i].Form))
	for n := 1; n <= 3; n++ {
		values = append(values, string(lower[:min(n, len(lower))]), string(lower[max(len(lower)-n, 0):]))
	}
	for j := i - 2; j <= i+2; j++ {
		if j < 0 || j >= len(words) {
			values = append(values, "")
		} else {
			values = append(values, strings.ToLower(words[j].Form))
		}
	}
	return values
}
