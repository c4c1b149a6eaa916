// Logic times the inference engine beside SWI-Prolog, on one core each. From the
// project's root, with swipl (Debian's swi-prolog-core) on the PATH:
//
//	go run ./bench/logic
//
// Both programs of a pair must print the same. A time is the least, over three
// runs, of the user plus system CPU time of the whole command. The join's
// includes asserting its facts.
package main

import (
	"embed"
	"errors"
	"fmt"
	"math"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

//go:embed *.atn *.pl
var programs embed.FS

func main() {
	stopwatch.Main(func(b *stopwatch.Bench) {
		b.Heading("Program", "Athanor (s)", "SWI-Prolog (s)", "Ratio")
		compare(b, "reverse", "Naive reverse of 30 items, 40,000 times (20 million inferences)")
		compare(b, "join", "Three-way join of 100,000 facts, 10 times")
	})
}

func compare(b *stopwatch.Bench, name, title string) {
	for _, file := range []string{name + ".atn", name + ".pl"} {
		text, err := programs.ReadFile(file)
		b.Err = errors.Join(b.Err, err)
		b.Write(file, text)
	}
	ours, peer := math.Inf(1), math.Inf(1)
	for range 3 {
		athanor, swipl := b.Run(1, b.Athanor, "run "+name+".atn"), b.Run(1, "swipl", "-O -q -g main -t halt "+name+".pl")
		if b.Err == nil && athanor.Output != swipl.Output {
			b.Err = fmt.Errorf("%s: athanor printed %q, and swipl %q", name, athanor.Output, swipl.Output)
		}
		ours, peer = min(ours, athanor.CPU), min(peer, swipl.CPU)
	}
	b.Row(title, ours, peer, ours/peer)
}
