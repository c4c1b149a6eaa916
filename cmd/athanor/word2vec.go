package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/ml/word2vec"
)

func newWord2vecCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "word2vec -train TEXT -output VECTORS [OPTION…]",
		Short: "Train and query word vectors, with word2vec's flags and files",
		Long: `Train word vectors on a text whose words are separated by white space.

  -train FILE       the text; it may be compressed
  -encoding NAME    its encoding, such as windows-1252 (default: detected)
  -output FILE      where to write the vectors
  -binary 0|1       as text (default) or in binary
  -size N           numbers in a vector (default 100)
  -window N         how far a word's context reaches (default 5)
  -cbow 0|1         skip-gram, or continuous bag of words (default)
  -negative N       negative samples for each word (default 5)
  -hs 0|1           hierarchical softmax (default 0)
  -sample F         thin the words more frequent than this (default 1e-3)
  -min-count N      leave out rarer words (default 5)
  -iter N           passes through the text (default 5)
  -alpha F          first learning rate (default 0.05; 0.025 for skip-gram)
  -classes N        write N word classes instead of the vectors
  -save-vocab FILE  write the words and their counts
  -read-vocab FILE  use such a file instead of counting
  -debug 0|1|2      print nothing, the counts, or progress too (default 2)
  -threads N        use at most N cores (default: all); the vectors are the same
  -seed N           the same seed gives the same vectors (default 1)
  -lock-free 0|1    let threads overwrite each other: faster, but never the
                    same vectors twice (default 0)`,
		Example: `  athanor word2vec -train news.txt -output news.bin -binary 1
  athanor word2vec neighbours news.bin 'king - man + woman'`,
		Args:                  cobra.ArbitraryArgs,
		DisableFlagParsing:    true, // the original's long flags have one dash
		DisableFlagsInUseLine: true,
		RunE:                  trainVectors,
	}
	cmd.AddCommand(word2vecQueries()...)
	return cmd
}

func trainVectors(cmd *cobra.Command, args []string) error {
	job, debug := word2vec.Job{Options: word2vec.DefaultOptions()}, 2
	for ; len(args) > 0; args = args[2:] {
		var err error
		switch name := strings.TrimLeft(args[0], "-"); {
		case name == "h" || name == "help":
			return cmd.Help()
		case name == args[0]:
			err = fmt.Errorf("%q is neither a flag nor a command of word2vec", name)
		case len(args) == 1:
			err = fmt.Errorf("%s lacks a value, or is an unknown flag", args[0])
		case name == "debug":
			if debug, err = strconv.Atoi(args[1]); err != nil {
				err = fmt.Errorf("-debug needs 0, 1 or 2, not %q", args[1])
			}
		default:
			err = job.Set(name, args[1])
		}
		if err != nil {
			return usageError{err}
		}
	}
	if err := job.Check(); errors.Is(err, spare.ErrInput) {
		return err
	} else if err != nil {
		return usageError{err}
	}
	if job.Output == "" && job.SaveVocabulary == "" {
		return usageError{errors.New("-output must name a file for the vectors")}
	}
	if job.Workers > 0 {
		runtime.GOMAXPROCS(min(job.Workers, runtime.GOMAXPROCS(0)))
	}
	if debug > 0 {
		job.Progress = vectorProgress(cmd, debug > 1)
	}
	_, err := job.Run(cmd.Context())
	return err
}

// vectorProgress prints the counts, and then if asked a line that it rewrites on
// a terminal and repeats every tenth of the way elsewhere.
func vectorProgress(cmd *cobra.Command, running bool) func(word2vec.Progress) {
	steps, end := int64(10), "\n"
	if term.IsTerminal(int(os.Stderr.Fd())) {
		steps, end = 1000, "\r"
	}
	var start time.Time
	shown := int64(0)
	return func(p word2vec.Progress) {
		if start.IsZero() {
			start = time.Now()
			fmt.Fprintf(cmd.OutOrStdout(), "Vocab size: %d\nWords in train file: %d\n", p.Vocabulary, p.Words)
		}
		share := min(float64(p.Done)/float64(p.Total), 1)
		if step := int64(share * float64(steps)); running && step > shown {
			if shown = step; step == steps {
				end = "\n"
			}
			cmd.PrintErrf("Alpha: %f  Progress: %.2f%%  Words/sec: %.2fk  %s",
				p.Rate, 100*share, float64(p.Done)/1000/time.Since(start).Seconds(), end)
		}
	}
}
