package main

import (
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/cmd/athanor/internal/hits"
	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/pipeline"
)

type searchFlags struct {
	treeFlags
	count, json bool
	fields      []string
	color       colorFlag
}

func newSearchCommand() *cobra.Command {
	var flags searchFlags
	cmd := &cobra.Command{
		Use:   "search QUERY [INPUT...]",
		Short: "Find sentences by their syntax",
		Long: `Find the sentences that match a query, and show them with the matched words marked.
Raw text is parsed on the way. With no input, or with -, standard input is read.

A query is the condition of a dependency rule:

  nsubj(#1,#2)              word #2 is the subject of word #1; root(#1) has no head
  nsubj:pass(#1,#2)         a subtype; nsubj:* is nsubj with any subtype or none
  obj|iobj(#1,#_)           either relation; _ is any relation, and #_ any word
  #1[lemma:give|send]       a feature: form, lemma, upos, xpos, deprel, ner, Number...
  #1[upos~:VERB, Case]      not that value; has the feature (Case:~ lacks it)
  #1[form-:"%C%c+ing"]      matches a pattern
  #1 < #2, #2 - #1 <= 3     word order and distance; #1 != #2; #1[Case] == #2[Case]
  A and B, A or B, ~A       with parentheses to group
  A and ?advmod(#1,#3)      #3 is optional`,
		Example: `  athanor search 'nsubj(#1[lemma:give],#2) and obj(#1,#3)' corpus.conllu
  athanor search --count 'amod(#1,#2) and #1 < #2' corpus.conllu
  athanor search --freq 1.lemma,2.lemma 'obj(#1,#2[upos:NOUN])' novel.txt`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			query, err := depparse.CompileQuery(args[0])
			if err != nil {
				return usageError{fmt.Errorf("in the query, %w", err)}
			}
			fields, err := hits.ParseFields(query, flags.fields)
			if err != nil {
				return usageError{fmt.Errorf("--freq: %w", err)}
			}
			names := hits.WatchNames(query)
			err = flags.run(cmd, args[1:], func(out io.Writer) (report, error) {
				switch search := hits.NewSearch(cmd.Context(), query, out); {
				case flags.count:
					return search.Count(), nil
				case fields != nil:
					return search.Frequencies(fields), nil
				case flags.format() == corpora.JSONL:
					return search.JSONL(), nil
				case flags.format() == corpora.CoNLLU:
					return search.CoNLLU()
				default:
					return search.Lines(flags.colored(out)), nil
				}
			}, pipeline.Func("names", names.See), pipeline.Matching(query))
			if err == nil {
				names.WarnOfUnseen(warnTo(cmd.ErrOrStderr()))
			}
			return err
		},
	}
	flags.add(cmd, "text, jsonl (an object for each match) or conllu (default: as the name after -o says, else text)", "text", "jsonl", "conllu")
	cmd.Flags().BoolVarP(&flags.count, "count", "c", false, "print only the number of matches")
	cmd.Flags().BoolVar(&flags.json, "json", false, "the same as --to jsonl")
	cmd.Flags().StringSliceVar(&flags.fields, "freq", nil, "print how often each combination of `fields` occurs, such as 1.lemma,2.upos")
	flags.color.add(cmd, "`when` to mark words in colour and not in brackets: auto, always or never")
	cmd.MarkFlagsMutuallyExclusive("count", "freq", "json", "to")
	return cmd
}

func (f *searchFlags) format() corpora.Format {
	switch named := corpora.FormatOf(f.output); {
	case f.to.Format != "":
		return f.to.Format
	case f.json || named == corpora.JSONL:
		return corpora.JSONL
	case named == corpora.CoNLLU:
		return corpora.CoNLLU
	}
	return corpora.Text
}

func (f *searchFlags) colored(out io.Writer) bool {
	file, ok := out.(*os.File)
	return f.color.wanted(ok && term.IsTerminal(int(file.Fd())))
}

// A colorFlag is --color.
type colorFlag struct{ formatFlag }

func (f *colorFlag) add(cmd *cobra.Command, help string) {
	f.choices = []string{"auto", "always", "never"}
	cmd.Flags().Var(f, "color", help)
}

func (f *colorFlag) wanted(atTerminal bool) bool {
	if when := cmp.Or(f.String(), "auto"); when != "auto" {
		return when == "always"
	}
	return atTerminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}
