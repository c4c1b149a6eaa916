// Bench runs the benchmarks beside whichever peers are on PATH, and prints their
// tables in Markdown. From the project's root, on an idle machine:
//
//	go run ./bench [FLAG...] [NAME...]
//
// Each benchmark is a package under internal, whose comment gives its method.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/athanor-nlp/athanor/bench/internal/batch"
	"github.com/athanor-nlp/athanor/bench/internal/crf"
	"github.com/athanor-nlp/athanor/bench/internal/kernels"
	"github.com/athanor-nlp/athanor/bench/internal/lang"
	"github.com/athanor-nlp/athanor/bench/internal/lexicon"
	"github.com/athanor-nlp/athanor/bench/internal/linear"
	"github.com/athanor-nlp/athanor/bench/internal/logic"
	"github.com/athanor-nlp/athanor/bench/internal/onnx"
	"github.com/athanor-nlp/athanor/bench/internal/pipeline"
	"github.com/athanor-nlp/athanor/bench/internal/search"
	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/bench/internal/system"
	"github.com/athanor-nlp/athanor/bench/internal/word2vec"
)

type benchmark struct {
	name, title string
	run         func(*stopwatch.Bench)
	peers       []string // the programs that it looks for
}

var benchmarks = []benchmark{
	{"pipeline", "The trained pipeline", pipeline.Run, []string{"udpipe"}},
	{"treebanks", "Other treebanks", pipeline.Treebanks, []string{"udpipe"}},
	{"kernels", "Kernels", kernels.Run, nil},
	{"batch", "Batches", batch.Run, nil},
	{"lang", "The interpreter", lang.Run, []string{"lua5.4", "python3"}},
	{"logic", "Logic", logic.Run, []string{"swipl"}},
	{"system", "SQLite and XML", system.Run, []string{"python3"}},
	{"lexicon", "Lexicons", lexicon.Run, []string{"foma", "flookup"}},
	{"search", "Searching trees", search.Run, []string{"awk"}},
	{"crf", "CRFs", crf.Run, []string{"crfsuite", "wapiti"}},
	{"linear", "Linear classifiers", linear.Run, []string{"liblinear-train", "liblinear-predict"}},
	{"word2vec", "Word vectors", word2vec.Run, []string{"word2vec"}},
	{"onnx", "ONNX", onnx.Run, nil},
}

func main() {
	log.SetFlags(0)
	var options stopwatch.Options
	flag.StringVar(&options.Shared, "shared", "../shared", "the `folder` that holds data/ and bench/")
	flag.StringVar(&options.GCIDE, "gcide", "/usr/share/dictd/gcide.dict.dz", "the gzipped English `text` of Debian's dict-gcide")
	flag.BoolVar(&options.Full, "full", false, "add the long cases, and use the largest inputs")
	flag.BoolVar(&options.Trial, "trial", false, "use little data, only to see that the benchmarks work")
	flag.StringVar(&options.Model, "model", "", "pipeline: the English model `file` to measure (default: the built-in one)")
	flag.StringVar(&options.Plot, "plot", "", "pipeline: draw accuracy against speed in this SVG `file`")
	flag.StringVar(&options.Models, "models", "", "treebanks: the `folder` of NAME.model and NAME.udpipe, for each data/ud/NAME-dev.conllu.gz")
	flag.Usage = usage
	flag.Parse()

	var chosen []benchmark
	for flag.NArg() > 0 {
		i := slices.IndexFunc(benchmarks, func(b benchmark) bool { return b.name == flag.Arg(0) })
		if i < 0 {
			log.Printf("there is no benchmark %q", flag.Arg(0))
			usage()
			os.Exit(2)
		}
		chosen = append(chosen, benchmarks[i])
		_ = flag.CommandLine.Parse(flag.Args()[1:]) // flags may follow a name; a bad one exits
	}
	if chosen == nil {
		chosen = benchmarks
	}
	if err := run(chosen, options); err != nil {
		log.Fatal(err)
	}
}

func usage() {
	log.Print("Usage: go run ./bench [FLAG...] [NAME...]\n\nBenchmarks (default: all):")
	for _, b := range benchmarks {
		log.Printf("  %-10s %s", b.name, b.title)
	}
	log.Print("\nFlags:")
	flag.PrintDefaults()
}

func run(chosen []benchmark, options stopwatch.Options) error {
	folder, err := os.MkdirTemp("", "bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	options.Athanor = filepath.Join(folder, "athanor.exe")
	if out, err := exec.Command("go", "build", "-o", options.Athanor, "./cmd/athanor").CombinedOutput(); err != nil {
		return fmt.Errorf("building athanor, from what must be the project's root: %w\n%s", err, out)
	}

	describeMachine(chosen)
	if options.Trial {
		fmt.Println("\nThis is a trial on little data: its figures mean nothing.")
	}
	var failed []string
	for _, b := range chosen {
		fmt.Printf("\n## %s\n", b.title)
		start := time.Now()
		if err := stopwatch.Measure(os.Stdout, options, b.run); err != nil {
			fmt.Println("\nFailed.")
			log.Printf("%s: %v", b.name, err)
			failed = append(failed, b.name)
		}
		log.Printf("%s took %s", b.name, time.Since(start).Round(time.Second))
	}
	if failed != nil {
		return fmt.Errorf("failed: %s", list(failed))
	}
	return nil
}
