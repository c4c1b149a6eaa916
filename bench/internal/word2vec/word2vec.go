// Package word2vec measures "athanor word2vec" beside the original, on GCIDE.
//
// Times are of the whole command for one epoch: CPU time on one core, and then
// how many times faster two cores are than one by the clock. The vectors are scored
// on analogies, and on how often a singular is among the 40 nearest to its plural.
package word2vec

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/ml/word2vec"
)

// Run prints the table.
func Run(b *stopwatch.Bench) {
	questions := b.Data("data/word2vec/questions-words.txt")
	text := b.Unzip(b.GCIDE)
	if b.Trial {
		text = text[:len(text)/200]
	}
	b.Write("text", words(text))
	b.Heading("Options", "Athanor, s", "word2vec, s", "Times as fast", "Two cores", "Two cores, lock-free",
		"Analogies, plurals", "word2vec's")
	for _, options := range []string{"-cbow 1", "-cbow 0", "-cbow 1 -hs 1 -negative 0"} {
		args := options + " -train text -binary 1 -iter 1 -debug 0 -output "
		theirs, theirScore := b.Run(stopwatch.Peer("word2vec", args+"theirs -threads 1")), ""
		if !theirs.Absent {
			theirScore = score(b, "theirs", questions)
		}
		ours := b.Ours("word2vec " + args + "ours")
		one, two := b.Run(ours), b.Run(ours.On(2))
		free := b.Run(b.Ours("word2vec " + args + "free -lock-free 1").On(2))
		b.Row("`"+options+"`", one.CPU, theirs.CPU, stopwatch.Ratio(theirs.CPU, one.CPU),
			stopwatch.Ratio(one.Wall, two.Wall), stopwatch.Ratio(one.Wall, free.Wall), score(b, "ours", questions), theirScore)
	}
}

// words keeps the runs of ASCII letters, in lower case, on one line.
func words(text []byte) []byte {
	for i, c := range text {
		if text[i] = c | 0x20; text[i] < 'a' || text[i] > 'z' {
			text[i] = ' '
		}
	}
	return slices.CompactFunc(text, func(a, b byte) bool { return a == ' ' && b == ' ' })
}

func score(b *stopwatch.Bench, name, questions string) string {
	m, err := word2vec.Load(b.Path(name))
	b.Check(err)
	sections, err := word2vec.ReadAnalogies(questions)
	b.Check(err)
	scores, err := m.Accuracy(context.Background(), sections, 30000)
	b.Check(err)
	var asked, correct, plurals, found float64
	for _, s := range scores {
		asked, correct = asked+float64(s.Asked), correct+float64(s.Correct)
	}
	known := m.Words()
	for _, word := range known[:min(len(known), 12000)] {
		singular, isPlural := strings.CutSuffix(word, "s")
		if _, err := m.Vector(singular); err != nil || !isPlural || len(singular) < 4 {
			continue
		}
		near, _ := m.Neighbours(word, 40) // the word is the model's own
		if plurals++; slices.ContainsFunc(near, func(n word2vec.Neighbour) bool { return n.Word == singular }) {
			found++
		}
	}
	return fmt.Sprintf("%.1f%%, %.1f%%", 100*correct/asked, 100*found/plurals)
}
