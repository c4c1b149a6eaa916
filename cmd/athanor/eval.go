package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/corpora"
)

func newEvalCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "eval GOLD SYSTEM",
		Short: "Score annotation against a gold standard",
		Long: `Score one CoNLL-U file against another, with the measures of the CoNLL 2018
shared task, in percent. The files may divide the text into different tokens
and sentences. One of them may be -, for standard input.

If the gold file has spans, they are scored too. Either file may be IOB, if its
name ends in .iob, .iob2 or .bio.`,
		Example: "  athanor annotate dev.txt | athanor eval dev.conllu -",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == "-" && args[1] == "-" {
				return usageError{errors.New("only one of GOLD and SYSTEM can be standard input")}
			}
			scores, err := evaluateFiles(args[0], args[1])
			if err != nil {
				return err
			}
			report := scoresTable
			if asJSON {
				report = scoresJSON
			}
			_, err = io.WriteString(cmd.OutOrStdout(), report(scores))
			return err
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with the counts behind each score")
	return cmd
}

func evaluateFiles(goldName, systemName string) (*corpora.Scores, error) {
	gold, err := readAnnotated(goldName)
	if err != nil {
		return nil, err
	}
	if len(gold) == 0 {
		return nil, fmt.Errorf("%s: has no sentences to score against", goldName)
	}
	system, err := readAnnotated(systemName)
	if err != nil {
		return nil, err
	}
	return corpora.Evaluate(gold, system)
}

func readAnnotated(name string) ([]*corpora.Sentence, error) {
	sentences, err := corpora.ReadFile(name, corpora.Detect)
	if err == nil && len(sentences) > 0 && sentences[0].Passage {
		return nil, fmt.Errorf("%s: this is not CoNLL-U; if it is IOB, give the file a name that ends in .iob", sentences[0].Place())
	}
	return sentences, err
}

// scoresTable has the official scorer's layout, which people's scripts already read.
func scoresTable(scores *corpora.Scores) string {
	var b strings.Builder
	b.WriteString("Metric     | Precision |    Recall |  F1 Score | AligndAcc\n")
	b.WriteString("-----------+-----------+-----------+-----------+-----------\n")
	for name, s := range scores.All() {
		fmt.Fprintf(&b, "%-11s|%10.2f |%10.2f |%10.2f |", name, 100*s.Precision(), 100*s.Recall(), 100*s.F1())
		if s.Aligned > 0 {
			fmt.Fprintf(&b, "%10.2f", 100*s.AlignedAccuracy())
		}
		b.WriteByte('\n')
	}
	return b.String()
}

func scoresJSON(scores *corpora.Scores) string {
	var members []string
	for name, s := range scores.All() {
		member := fmt.Sprintf(`  %q: {"precision": %.2f, "recall": %.2f, "f1": %.2f, "correct": %d, "gold": %d, "system": %d`,
			name, 100*s.Precision(), 100*s.Recall(), 100*s.F1(), s.Correct, s.Gold, s.System)
		if s.Aligned > 0 {
			member += fmt.Sprintf(`, "aligned": %d, "aligned_accuracy": %.2f`, s.Aligned, 100*s.AlignedAccuracy())
		}
		members = append(members, member+"}")
	}
	return "{\n" + strings.Join(members, ",\n") + "\n}\n"
}
