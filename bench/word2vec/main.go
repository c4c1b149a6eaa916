// Word2vec measures "athanor word2vec" beside the original, which must be on PATH
// as word2vec. The text is Debian's dict-gcide. From the project's root:
//
//	go run ./bench/word2vec
//
// Times are of the whole command for one epoch: CPU time on one core, and then
// how many times faster two cores are than one by the clock. The vectors are scored
// on analogies, and on how often a singular is among the 40 nearest to its plural.
package main

import (
	"compress/gzip"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/ml/word2vec"
)

var (
	textFile      = flag.String("text", "/usr/share/dictd/gcide.dict.dz", "the gzipped English `text`")
	questionsFile = flag.String("questions", "../shared/data/word2vec/questions-words.txt", "the `analogies`")
)

func main() {
	flag.Parse()
	stopwatch.Main(func(b *stopwatch.Bench) {
		var text []byte
		text, b.Err = readWords(*textFile)
		b.Write("text", text)
		b.Heading("Options", "Athanor, s", "word2vec, s", "Ratio", "Two cores", "Two cores, lock-free",
			"Analogies, plurals", "word2vec's")
		for _, options := range []string{"-cbow 1", "-cbow 0", "-cbow 1 -hs 1 -negative 0"} {
			args := options + " -train text -binary 1 -iter 1 -debug 0 -output "
			theirs := b.Run(1, "word2vec", args+"theirs -threads 1")
			args = "word2vec " + args
			one, two := b.Run(1, b.Athanor, args+"ours"), b.Run(2, b.Athanor, args+"ours")
			free := b.Run(2, b.Athanor, args+"free -lock-free 1")
			b.Row("`"+options+"`", one.CPU, theirs.CPU, theirs.CPU/one.CPU, one.Wall/two.Wall, one.Wall/free.Wall,
				score(b, "ours"), score(b, "theirs"))
		}
	})
}

// readWords keeps the runs of ASCII letters, in lower case, on one line.
func readWords(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(r)
	for i, c := range text {
		if text[i] = c | 0x20; text[i] < 'a' || text[i] > 'z' {
			text[i] = ' '
		}
	}
	return slices.CompactFunc(text, func(a, b byte) bool { return a == ' ' && b == ' ' }), err
}

func score(b *stopwatch.Bench, name string) (cell string) {
	if b.Err == nil {
		cell, b.Err = scoreFile(b.Path(name))
	}
	return cell
}

func scoreFile(name string) (string, error) {
	m, err := word2vec.Load(name)
	if err != nil {
		return "", err
	}
	sections, err := word2vec.ReadAnalogies(*questionsFile)
	if err != nil {
		return "", err
	}
	scores, err := m.Accuracy(context.Background(), sections, 30000)
	var asked, correct, plurals, found float64
	for _, s := range scores {
		asked, correct = asked+float64(s.Asked), correct+float64(s.Correct)
	}
	words := m.Words()
	for _, word := range words[:min(len(words), 12000)] {
		singular, isPlural := strings.CutSuffix(word, "s")
		if _, err := m.Vector(singular); err != nil || !isPlural || len(singular) < 4 {
			continue
		}
		near, _ := m.Neighbours(word, 40) // the word is the model's own
		if plurals++; slices.ContainsFunc(near, func(n word2vec.Neighbour) bool { return n.Word == singular }) {
			found++
		}
	}
	return fmt.Sprintf("%.1f%%, %.1f%%", 100*correct/asked, 100*found/plurals), err
}
