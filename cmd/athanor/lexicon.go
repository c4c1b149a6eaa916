package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/transducer"
)

func newLexiconCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lexicon",
		Short: "Look words up, generate forms, and build lexicons",
		Example: `  athanor lexicon lookup geese
  athanor lexicon lookup --distance 1 recieve
  athanor lexicon generate go+V+Past
  athanor lexicon build analyser.att -o analyser.tra`,
		// Left to itself, cobra answers a mistyped subcommand with help and success.
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return fmt.Errorf("unknown command %q; choose lookup, generate, build, dump or info", args[0])
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newLexiconLookupCommand(), newLexiconGenerateCommand(), newLexiconBuildCommand(),
		newLexiconViewCommand("dump", "Print a lexicon's entries, or its automata as AT&T text", (*transducer.Lexicon).Dump),
		newLexiconViewCommand("info", "Say what a lexicon holds", func(lex *transducer.Lexicon, w io.Writer) error {
			description, err := lex.Describe()
			if err == nil {
				_, err = io.WriteString(w, description)
			}
			return err
		}))
	return cmd
}

// lexiconFlag adds -l to a command. The function it returns opens the lexicon.
func lexiconFlag(cmd *cobra.Command) func() (*transducer.Lexicon, error) {
	name := cmd.Flags().StringP("lexicon", "l", "", "the lexicon `file` (default: the built-in English)")
	_ = cmd.MarkFlagFilename("lexicon", "tra")
	return func() (*transducer.Lexicon, error) {
		switch {
		case !cmd.Flags().Changed("lexicon") || *name == "en":
			return transducer.English()
		case *name == "":
			return nil, usageError{errors.New("the lexicon's file name is empty")}
		}
		return transducer.Open(*name)
	}
}

func newLexiconLookupCommand() *cobra.Command {
	var filter transducer.Filter
	cmd := &cobra.Command{
		Use:   "lookup [-l LEX.tra] [WORD...]",
		Short: "Print the lemma and tags of each reading of a word",
		Long: `Print word, lemma and tags for each reading, or the word and "?" if there is none.
With no words, answer each line of standard input as it comes.`,
		Example: `  athanor lexicon lookup geese "ice cream"
  athanor lexicon lookup --distance 1 --long recieve
  athanor lexicon lookup -l finnish.tra < words.txt`,
		PreRunE: func(*cobra.Command, []string) error {
			if err := filter.Check(); err != nil {
				return usageError{err}
			}
			return nil
		},
	}
	cmd.Flags().Float64VarP(&filter.Distance, "distance", "d", 0, "also find the forms within `N` typing errors, nearest first")
	cmd.Flags().BoolVar(&filter.Long, "long", false, "add three columns: the form found, its distance and its weight")
	return withLexiconFilter(cmd, &filter, "a word")
}

func newLexiconGenerateCommand() *cobra.Command {
	filter := transducer.Filter{Generate: true}
	cmd := &cobra.Command{
		Use:   "generate [-l LEX.tra] [LEMMA+TAGS...]",
		Short: "Print the forms that have a lemma and tags",
		Long: `Print the analysis and the form for each form, or the analysis and "?" if there is none.
With no analyses, answer each line of standard input as it comes.
In a word list, "+*" at the end stands for any further tags.`,
		Example: `  athanor lexicon generate goose+N+Pl
  athanor lexicon generate 'go+V+*'`,
	}
	cmd.Flags().BoolVar(&filter.Long, "long", false, "add a column with the weight")
	return withLexiconFilter(cmd, &filter, "a lemma with its tags")
}

func withLexiconFilter(cmd *cobra.Command, filter *transducer.Filter, query string) *cobra.Command {
	open := lexiconFlag(cmd)
	cmd.Flags().BoolVar(&filter.JSON, "json", false, "print one JSON object on one line for each query")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if filter.Lexicon, err = open(); err != nil {
			return err
		}
		if len(args) > 0 {
			return filter.Answer(cmd.OutOrStdout(), args...)
		}
		if term.IsTerminal(int(os.Stdin.Fd())) {
			cmd.PrintErrf("Type %s on each line, and Ctrl-D to finish.\n", query)
		}
		return filter.Run(cmd.OutOrStdout(), cmd.InOrStdin(), textfile.Stdin)
	}
	return cmd
}

func newLexiconViewCommand(name, short string, show func(*transducer.Lexicon, io.Writer) error) *cobra.Command {
	cmd := &cobra.Command{Use: name + " [LEX.tra]", Short: short, Args: cobra.MaximumNArgs(1)}
	open := lexiconFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			if cmd.Flags().Changed("lexicon") {
				return usageError{errors.New("name the lexicon once, with or without -l")}
			}
			if err := cmd.Flags().Set("lexicon", args[0]); err != nil {
				return err
			}
		}
		lex, err := open()
		if err != nil {
			return err
		}
		return show(lex, cmd.OutOrStdout())
	}
	return cmd
}
