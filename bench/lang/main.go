// Lang runs the same programs in Athanor, Lua 5.4 and CPython, and times the
// start of an empty script. From the project's root:
//
//	go run ./bench/lang
//
// Each figure is the CPU time, user and system, of the whole command, and the
// best of several runs that take turns with the peers'. Athanor is confined to
// one core, garbage collection included. Every run must print NAME.out.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

var (
	programs = flag.String("programs", "../shared/bench/lang", "the `folder` of NAME.atn, NAME.lua, NAME.py and NAME.out")
	rounds   = flag.Int("rounds", 3, "how many times each program runs")
	python   = flag.String("python", "python3", "the `command` that runs CPython")
)

// An interpreter runs the programs whose names end in its extension.
type interpreter struct{ name, command, extension string }

func main() {
	flag.Parse()
	stopwatch.Main(func(b *stopwatch.Bench) { b.Err = run(b.Athanor, b.Path("")) })
}

func run(athanor, folder string) error {
	all := []interpreter{{"Athanor", athanor, ".atn"}}
	for _, peer := range []interpreter{{"Lua 5.4", "lua5.4", ".lua"}, {"CPython", *python, ".py"}} {
		if _, err := exec.LookPath(peer.command); err != nil {
			log.Printf("%s is not on PATH", peer.command)
			continue
		}
		if peer.extension == ".py" {
			peer.command = realPython(peer.command)
		}
		all = append(all, peer)
	}
	if err := compare(all); err != nil {
		return err
	}
	return startUp(all, folder)
}

// realPython looks past a wrapper script, whose own time would be counted.
func realPython(command string) string {
	out, err := exec.Command(command, "-c", "import sys; print(sys.executable)").Output()
	if err != nil {
		return command
	}
	return strings.TrimSpace(string(out))
}

func compare(all []interpreter) error {
	outputs, _ := filepath.Glob(filepath.Join(*programs, "*.out"))
	if len(outputs) == 0 {
		return fmt.Errorf("there are no programs in %s", *programs)
	}
	fmt.Print("| Program |")
	for _, in := range all {
		fmt.Printf(" %s, s |", in.name)
	}
	for _, peer := range all[1:] {
		fmt.Printf(" Times as fast as %s |", peer.name)
	}
	fmt.Println("\n|---|" + strings.Repeat("--:|", 2*len(all)-1))
	means := slices.Repeat([]float64{1}, len(all))
	for _, output := range outputs {
		stem := strings.TrimSuffix(output, ".out")
		seconds, err := measure(all, stem)
		if err != nil {
			return err
		}
		printRow(filepath.Base(stem), seconds)
		for i, s := range seconds {
			means[i] *= math.Pow(s, 1/float64(len(outputs)))
		}
	}
	printRow("Geometric mean", means)
	return nil
}

func measure(all []interpreter, stem string) ([]float64, error) {
	want, err := os.ReadFile(stem + ".out")
	if err != nil {
		return nil, err
	}
	best := slices.Repeat([]float64{math.Inf(1)}, len(all))
	for range *rounds {
		for i, in := range all {
			cmd := exec.Command(in.command, stem+in.extension)
			cmd.Env = append(os.Environ(), "GOMAXPROCS=1")
			got, err := cmd.Output()
			if err != nil || !bytes.Equal(got, want) {
				return nil, fmt.Errorf("%s printed %q, not %q (%w)", cmd, got, want, err)
			}
			best[i] = min(best[i], (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds())
		}
	}
	return best, nil
}

func printRow(name string, seconds []float64) {
	fmt.Printf("| %s |", name)
	for _, s := range seconds {
		fmt.Printf(" %.2f |", s)
	}
	for _, s := range seconds[1:] {
		fmt.Printf(" %.2f |", s/seconds[0])
	}
	fmt.Println()
}

func startUp(all []interpreter, folder string) error {
	const runs = 31
	fmt.Printf("\n| Empty script | Median wall time of %d runs, ms |\n|---|--:|\n", runs)
	for _, in := range all {
		script := filepath.Join(folder, "empty"+in.extension)
		if err := os.WriteFile(script, nil, 0o600); err != nil {
			return err
		}
		times := make([]time.Duration, runs)
		for i := range times {
			start := time.Now()
			if err := exec.Command(in.command, script).Run(); err != nil {
				return err
			}
			times[i] = time.Since(start)
		}
		slices.Sort(times)
		fmt.Printf("| %s | %.1f |\n", in.name, times[runs/2].Seconds()*1000)
	}
	return nil
}
