// Package search measures "athanor search --count" on one core, beside an awk
// program written for the one query, whose count must agree. The corpus is copies
// of EWT train. Times are the CPU time of the whole command.
package search

import (
	"regexp"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/sample"
	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

const (
	query    = "nsubj(#1,#2) and obj(#1,#3)"
	awkQuery = `BEGIN { FS = "\t" }
$8 == "nsubj" { subjects[$7]++ }
$8 == "obj" { objects[$7]++ }
$0 == "" { for (head in subjects) n += subjects[head] * objects[head]; split("", subjects); split("", objects) }
END { print n }`
)

// Run prints the table.
func Run(b *stopwatch.Bench) {
	corpus := b.Unzip(b.Data(sample.Train))
	b.Write("corpus.conllu", corpus)
	words := len(regexp.MustCompile(`\n\d+\t`).FindAllIndex(corpus, -1))
	b.Say("Query: `%s`", query)
	b.Heading("Words", "Matches", "Words/s", "Against awk", "Peak memory, MB")
	for _, copies := range []int{b.Size(1, 5, 5), b.Size(2, 50, 50)} {
		inputs := slices.Repeat([]string{"corpus.conllu"}, copies)
		command := b.Ours("search -j 1 --count", append([]string{query}, inputs...)...)
		command.Weigh = true
		ours, peer := b.Run(command), b.Run(stopwatch.Peer("awk", "", append([]string{awkQuery}, inputs...)...))
		if !peer.Absent && ours.Output != peer.Output {
			b.Fail("athanor counts %q, and awk %q", ours.Output, peer.Output)
		}
		b.Row(copies*words, strings.TrimSpace(ours.Output), stopwatch.Cell("%.1f million", float64(copies*words)/ours.CPU/1e6),
			stopwatch.Ratio(peer.CPU, ours.CPU), stopwatch.Cell("%.0f", ours.Megabytes))
	}
}
