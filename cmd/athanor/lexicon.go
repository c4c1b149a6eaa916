package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/internal/spare"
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
			if err := filter.Validate(); err != nil {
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

func newLexiconBuildCommand() *cobra.Command {
	var (
		builder        transducer.Builder
		output, format string
	)
	cmd := &cobra.Command{
		Use:   "build [SOURCE...] -o LEX.tra",
		Short: "Build a lexicon from word lists, a treebank or AT&T text",
		Long: `Build one lexicon from all the sources, or from standard input. Their formats are detected:

  two-line  a form on one line; its lemma, a tab and its tags on the next
  pairs     form<TAB>lemma+Tags, or form<TAB>lemma<TAB>tags
  unimorph  lemma<TAB>form<TAB>features
  conllu    a treebank
  att       a transducer from foma (write att), hfst-fst2txt or lt-print -H

With --from there are also:

  att3      AT&T text with the forms in column 3
  att4      AT&T text with the forms in column 4
  words     a form on each line, which is its own lemma`,
		Example: `  athanor lexicon build drugs.tsv --fold-case -o drugs.tra
  hfst-fst2txt analyser.hfst | athanor lexicon build -o analyser.tra`,
		RunE: func(cmd *cobra.Command, sources []string) error {
			_, settingsErr := builder.Build()
			if err := cmp.Or(transducer.Format(format).Validate(), settingsErr); err != nil {
				return usageError{err}
			}
			if len(sources) == 0 {
				sources = []string{"-"}
			}
			if err := spare.Inputs(output, sources...); err != nil {
				return err
			}
			for _, name := range sources {
				if err := addLexiconSource(cmd, &builder, name, transducer.Format(format)); err != nil {
					return err
				}
			}
			lex, err := builder.Build()
			if err != nil {
				return err
			}
			return lex.Save(output)
		},
	}
	cmd.RunE = withFilesListed(cmd.RunE)
	cmd.Flags().StringVarP(&output, "output", "o", "", "the lexicon `file` to write")
	cmd.Flags().StringVar(&format, "from", "", "the sources' `format` (default: detected)")
	cmd.Flags().BoolVar(&builder.FoldCase, "fold-case", false, "make look-ups ignore case")
	cmd.Flags().IntVar(&builder.Latin, "latin", 0, "read a source that is not UTF-8 as ISO 8859-`N`")
	_ = cmd.MarkFlagRequired("output")
	return cmd
}

func addLexiconSource(cmd *cobra.Command, builder *transducer.Builder, name string, format transducer.Format) error {
	if err := textfile.Check(name); err != nil {
		return err
	}
	file := os.Stdin
	if name == "-" {
		name = textfile.Stdin
	} else {
		var err error
		if file, err = os.Open(name); err != nil {
			return err
		}
		defer file.Close()
	}
	read, err := builder.AddSource(file, name, format)
	if err == nil && read != format {
		note := map[transducer.Format]string{
			transducer.ATT3: " (AT&T text with the forms in column 3; --from att4 turns it round)",
			transducer.ATT4: " (AT&T text with the forms in column 4; --from att3 turns it round)",
		}
		cmd.PrintErrf("%s: read as %s%s\n", name, read, note[read])
	}
	return err
}
