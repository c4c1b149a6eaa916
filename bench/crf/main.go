// Crf measures "athanor crfsuite" and "athanor wapiti" beside crfsuite and
// wapiti, if they are on PATH, on the parts of speech of a treebank. It takes
// about four minutes. From the project's root:
//
//	go run ./bench/crf
//
// Times on one core are the CPU time, user and system, of the whole command. The
// gain from two cores compares wall time. Accuracy is on the dev file.
package main

import (
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

var (
	treebank = flag.String("treebank", "../shared/data/ud/en_ewt", "the `start` of the names of -train.conllu.gz and -dev.conllu.gz")
	only     = flag.String("only", "", "run only the rows whose job contains `text`")
)

// devCopies is how often the file to tag repeats the dev sentences.
const devCopies = 20

// The first job of each tool also makes the model whose tagging is timed.
var jobs = []string{
	"crfsuite -a lbfgs",
	"crfsuite -a ap -p max_iterations=20",
	"crfsuite -a pa -p max_iterations=10",
	"crfsuite -a l2sgd -p max_iterations=10",
	"wapiti -a l-bfgs",
	"wapiti -a sgd-l1 -i 8",
}

func main() {
	flag.Parse()
	stopwatch.Main(func(b *stopwatch.Bench) { (&bench{Bench: b}).run() })
}

type bench struct {
	*stopwatch.Bench
	gold []string // the dev file's labels
}

func (b *bench) run() {
	if b.gold, b.Err = writeInputs(b.Path(""), *treebank); b.Err != nil {
		return
	}
	fmt.Println("| Job | Athanor, s | Peer, s | Ratio | Athanor, % | Peer, % | Two cores |\n|---|---|---|---|---|---|---|")
	timed := map[string]bool{}
	for _, job := range jobs {
		if tool := strings.Fields(job)[0]; strings.Contains(job, *only) {
			b.compare(job, !timed[tool])
			timed[tool] = true
		}
	}
}

func (b *bench) compare(job string, alsoTagging bool) {
	tool, flags, _ := strings.Cut(job, " ")
	train, tag := "learn "+flags+" -m model train.crfsuite", "tag -m model dev.crfsuite"
	if tool == "wapiti" {
		train, tag = "train "+flags+" -c -p pattern train.wapiti model", "label -l -m model dev.wapiti"
	}
	ours, peer := []string{b.Athanor, tool}, []string{tool}
	_, err := exec.LookPath(tool)
	hasPeer := err == nil

	two, one := b.time(ours, train, 2), b.time(ours, train, 1)
	accuracy, theirAccuracy := b.accuracy(b.time(ours, tag, 1)), math.NaN()
	theirs := result{cpu: math.NaN()}
	if hasPeer {
		theirs = b.time(peer, train, 1)
		theirAccuracy = b.accuracy(b.time(peer, tag, 1))
	}
	b.row("train: `"+job+"`", one, two, theirs, accuracy, theirAccuracy)
	if alsoTagging { // both with the model that was trained last
		one, two = b.fastest(ours, tag, 1), b.fastest(ours, tag, 2)
		if hasPeer {
			theirs = b.fastest(peer, tag, 1)
		}
		b.row(fmt.Sprintf("tag %d words: `%s`", devCopies*len(b.gold), tool), one, two, theirs, b.accuracy(one), theirAccuracy)
	}
}

func (b *bench) row(job string, one, two, theirs result, accuracy, theirAccuracy float64) {
	row := fmt.Sprintf("| %s | %.2f | %.2f | %.1f× | %.2f | %.2f | %.2f× |", job, one.cpu, theirs.cpu, theirs.cpu/one.cpu, accuracy, theirAccuracy, one.wall/two.wall)
	if b.Err == nil {
		fmt.Println(strings.NewReplacer("NaN×", "", "NaN", "").Replace(row))
	}
}

type result struct {
	cpu, wall float64
	output    string
}

func (b *bench) time(command []string, args string, cores int) result {
	if b.Err != nil {
		return result{}
	}
	cmd := exec.Command(command[0], append(command[1:], strings.Fields(args)...)...)
	var stdout, stderr strings.Builder
	cmd.Dir, cmd.Stdout, cmd.Stderr = b.Path(""), &stdout, &stderr
	cmd.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	start := time.Now()
	if err := cmd.Run(); err != nil {
		b.Err = fmt.Errorf("%s: %w: %s", cmd, err, &stderr)
		return result{}
	}
	return result{(cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), time.Since(start).Seconds(), stdout.String()}
}

// fastest takes the best of three runs.
func (b *bench) fastest(command []string, args string, cores int) result {
	best := b.time(command, args, cores)
	for range 2 {
		r := b.time(command, args, cores)
		best.cpu, best.wall = min(best.cpu, r.cpu), min(best.wall, r.wall)
	}
	return best
}

func (b *bench) accuracy(r result) float64 {
	labels, right := strings.Fields(r.output), 0
	if len(labels) != devCopies*len(b.gold) && b.Err == nil {
		b.Err = fmt.Errorf("got %d labels for %d words", len(labels), devCopies*len(b.gold))
	}
	for i, label := range labels {
		if label == b.gold[i%len(b.gold)] {
			right++
		}
	}
	return 100 * float64(right) / float64(len(labels))
}
