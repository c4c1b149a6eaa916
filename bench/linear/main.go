// Linear measures "athanor liblinear" beside LIBLINEAR, whose programs must be on
// PATH as liblinear-train and liblinear-predict. From the project's root:
//
//	go run ./bench/linear
//
// The task is to tag the words of a treebank from 14 features each. Times are of
// the whole command, with reading and writing: CPU time on one core, and then how
// many times faster two cores are than one by the clock. LIBLINEAR's predict
// scores both models on the dev set.
package main

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/corpora"
)

var (
	trainFile = flag.String("train", "../shared/data/ud/en_ewt-train.conllu.gz", "the `treebank` to learn from")
	devFile   = flag.String("dev", "../shared/data/ud/en_ewt-dev.conllu.gz", "the `treebank` to score on")
)

const partWords = 30_000 // for the solvers that would take too long on all

func main() {
	flag.Parse()
	stopwatch.Main(func(b *stopwatch.Bench) {
		writeInputs(b)
		b.Heading("Task", "Options", "Athanor, s", "LIBLINEAR, s", "Ratio", "Two cores", "Dev score", "LIBLINEAR's")
		for _, task := range []struct {
			title, train, dev string
			options           []string
		}{
			{"All tags", "tags", "tags", []string{"-s 0", "-s 1", "-s 2"}},
			{fmt.Sprintf("All tags, %d words", partWords), "part", "tags", []string{"-s 3", "-s 4", "-s 5", "-s 6", "-s 7"}},
			{"Noun or not", "noun", "noun", []string{"-s 0", "-s 1"}},
			{"The same as a regression", "noun", "noun", []string{"-s 11", "-s 12", "-s 13"}},
		} {
			for _, options := range task.options {
				args := fmt.Sprintf("-q %s %s.train ", options, task.train)
				theirs := b.Run(1, "liblinear-train", args+"theirs")
				one, two := b.Run(1, b.Athanor, "liblinear train "+args+"ours"), b.Run(2, b.Athanor, "liblinear train "+args+"ours")
				b.Row(task.title, "`"+options+"`", one.CPU, theirs.CPU, theirs.CPU/one.CPU, one.Wall/two.Wall,
					score(b, task.dev, "ours"), score(b, task.dev, "theirs"))
			}
		}
		b.Run(2, b.Athanor, "liblinear train -q part.train ours")
		const args = "tags.train ours out"
		theirs := b.Run(1, "liblinear-predict", args)
		one, two := b.Run(1, b.Athanor, "liblinear predict "+args), b.Run(2, b.Athanor, "liblinear predict "+args)
		b.Row("Predict the training set", "", one.CPU, theirs.CPU, theirs.CPU/one.CPU, one.Wall/two.Wall, "", "")
	})
}

// firstFigure is the accuracy, or the mean squared error.
var firstFigure = regexp.MustCompile(`[\d.]+%?`)

func score(b *stopwatch.Bench, task, model string) string {
	return firstFigure.FindString(b.Run(1, "liblinear-predict", task+".dev "+model+" out").Output)
}

func writeInputs(b *stopwatch.Bench) {
	features, tags := map[string]int{}, map[string]int{}
	for _, split := range [][2]string{{"train", *trainFile}, {"dev", *devFile}} {
		sentences, err := corpora.ReadFile(split[1], corpora.CoNLLU)
		if err != nil {
			b.Err = err
			return
		}
		number := func(numbers map[string]int, name string) int {
			if numbers[name] == 0 && split[0] == "train" {
				numbers[name] = len(numbers) + 1
			}
			return numbers[name]
		}
		var all, part, noun []byte
		words := 0
		for _, s := range sentences {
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
