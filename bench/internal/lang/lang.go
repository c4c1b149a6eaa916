// Package lang runs the same programs in Athanor, Lua 5.4 and CPython, and times
// the start of an empty script.
//
// Each figure is the CPU time of the whole command, and the best of three runs
// that take turns with the peers'. Athanor is confined to one core, garbage
// collection included. Every program must print NAME.out.
package lang

import (
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

// An interpreter runs the programs whose names end in its extension.
type interpreter struct{ name, program, extension string }

// Run prints the tables.
func Run(b *stopwatch.Bench) {
	all := []interpreter{{"Athanor", b.Athanor, ".atn"}, {"Lua 5.4", "lua5.4", ".lua"}, {"CPython", stopwatch.Python(), ".py"}}
	startUp(b, all)
	compare(b, all)
}

func compare(b *stopwatch.Bench, all []interpreter) {
	outputs, _ := filepath.Glob(filepath.Join(b.Data("bench/lang"), "*.out"))
	if len(outputs) == 0 {
		b.Fail("there are no programs in %s", b.Data("bench/lang"))
	}
	if b.Trial {
		outputs = outputs[:1]
	}
	row := func(name string, seconds []float64) {
		b.Row(name, seconds[0], seconds[1], seconds[2], stopwatch.Ratio(seconds[1], seconds[0]), stopwatch.Ratio(seconds[2], seconds[0]))
	}
	b.Heading("Program", "Athanor, s", "Lua 5.4, s", "CPython, s", "Times as fast as Lua", "Times as fast as CPython")
	means := slices.Repeat([]float64{1}, len(all))
	for _, output := range outputs {
		stem, want := strings.TrimSuffix(output, ".out"), string(b.Read(output))
		var commands []stopwatch.Command
		for _, in := range all {
			commands = append(commands, stopwatch.Peer(in.program, "", stem+in.extension))
		}
		var seconds []float64
		for i, run := range b.Best(commands...) {
			if !run.Absent && run.Output != want {
				b.Fail("%s printed %q, not %q", stem+all[i].extension, run.Output, want)
			}
			seconds = append(seconds, run.CPU)
			means[i] *= math.Pow(run.CPU, 1/float64(len(outputs)))
		}
		row(filepath.Base(stem), seconds)
	}
	row("Geometric mean", means)
}

func startUp(b *stopwatch.Bench, all []interpreter) {
	times := make([]float64, b.Size(3, 31, 31))
	b.Heading("Empty script", "Median by the clock, ms")
	for _, in := range all {
		script := "empty" + in.extension
		b.Write(script, nil)
		for i := range times {
			times[i] = b.Run(stopwatch.Peer(in.program, script).On(runtime.NumCPU())).Wall
		}
		slices.Sort(times)
		b.Row(in.name, stopwatch.Cell("%.1f", 1000*times[len(times)/2]))
	}
}
