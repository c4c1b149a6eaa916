package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/transducer"
)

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
			if err := cmp.Or(transducer.Format(format).Check(), settingsErr); err != nil {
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
