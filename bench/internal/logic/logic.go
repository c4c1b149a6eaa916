// Package logic times the inference engine beside SWI-Prolog (Debian's
// swi-prolog-core), on one core each.
//
// Both programs of a pair must print the same. A time is the least, over three
// runs, of the CPU time of the whole command. The join's includes asserting its facts.
package logic

import (
	"embed"
	"os"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

//go:embed *.atn *.pl
var programs embed.FS

// Run prints the table.
func Run(b *stopwatch.Bench) {
	b.Check(os.CopyFS(b.Path(""), programs))
	b.Heading("Program", "Athanor, s", "SWI-Prolog, s", "Times as fast")
	compare(b, "reverse", "Naive reverse of 30 items, 40,000 times (20 million inferences)")
	compare(b, "join", "Three-way join of 100,000 facts, 10 times")
}

func compare(b *stopwatch.Bench, name, title string) {
	runs := b.Best(b.Ours("run", name+".atn"), stopwatch.Peer("swipl", "-O -q -g main -t halt", name+".pl"))
	ours, peer := runs[0], runs[1]
	if !peer.Absent && ours.Output != peer.Output {
		b.Fail("%s: athanor printed %q, and swipl %q", name, ours.Output, peer.Output)
	}
	b.Row(title, ours.CPU, peer.CPU, stopwatch.Ratio(peer.CPU, ours.CPU))
}
