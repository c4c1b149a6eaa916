//go:build linux

// Search measures "athanor search --count" on one core, beside an awk program
// written for the one query, whose count must agree. From the project's root:
//
//	go run ./bench/search
//
// The corpus is copies of a treebank. Times are user plus system CPU time of the
// whole command.
package main

import (
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

var treebank = flag.String("treebank", "../shared/data/ud/en_ewt-train.conllu.gz", "the gzipped CoNLL-U `file` to repeat")

const (
	query    = "nsubj(#1,#2) and obj(#1,#3)"
	awkQuery = `$8 == "nsubj" { subjects[$7]++ }
$8 == "obj" { objects[$7]++ }
$0 == "" { for (head in subjects) n += subjects[head] * objects[head]; split("", subjects); split("", objects) }
END { print n }`
)

func main() {
	flag.Parse()
	stopwatch.Main(func(b *stopwatch.Bench) { b.Err = run(b.Athanor, b.Path("corpus.conllu")) })
}

func run(athanor, corpus string) error {
	if err := unzip(*treebank, corpus); err != nil {
		return err
	}
	words, err := measure("awk", "-F\t", "$1 ~ /^[0-9]+$/ { n++ } END { print n }", corpus)
	if err != nil {
		return err
	}
	fmt.Printf("Query: `%s`\n\n| Words | Matches | Words/s | Against awk | Peak memory |\n|---|---|---|---|---|\n", query)
	for _, copies := range []int{5, 50} {
		inputs := slices.Repeat([]string{corpus}, copies)
		ours, err := measure(append([]string{athanor, "search", "-j", "1", "--count", query}, inputs...)...)
		if err != nil {
			return err
		}
		peer, err := measure(append([]string{"awk", "-F\t", awkQuery}, inputs...)...)
		if err != nil {
			return err
		}
		if ours.count != peer.count {
			return fmt.Errorf("athanor counts %d matches, and awk %d", ours.count, peer.count)
		}
		total := copies * words.count
		fmt.Printf("| %d | %d | %.1f million | %.1f× | %d MB |\n",
			total, ours.count, float64(total)/ours.seconds/1e6, peer.seconds/ours.seconds, ours.kilobytes>>10)
	}
	return nil
}

func unzip(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	text, err := gzip.NewReader(in)
	if err != nil {
		return err
	}
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	defer out.Close()
	_, err = io.Copy(out, text)
	return err
}

// A measurement is of a command that prints a count.
type measurement struct {
	count     int
	seconds   float64
	kilobytes int64
}

func measure(command ...string) (measurement, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return measurement{}, fmt.Errorf("%s: %w", command[0], err)
	}
	count, err := strconv.Atoi(strings.TrimSpace(string(out)))
	state := cmd.ProcessState
	return measurement{count, (state.UserTime() + state.SystemTime()).Seconds(), state.SysUsage().(*syscall.Rusage).Maxrss}, err
}
