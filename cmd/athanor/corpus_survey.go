package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/corpora/survey"
	"github.com/athanor-nlp/athanor/internal/compress"
	"github.com/athanor-nlp/athanor/internal/table"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/pipeline"
)

const fieldsHelp = `A field is form, lemma, upos, xpos, deprel, ner, a feature such as Number, head.FIELD
(of the word's head), doc, or meta.KEY (a comment of the sentence or its document).

A pattern is a row of words:

  cat   un*able   a|an       a form; * is any characters, and | parts choices
  "[Cc]ats?"                 a form, by a regular expression
  [lemma=go & upos!=NOUN]    tests of fields, joined by & and |; "…" is an expression
  []  [upos=ADJ]*  []{0,3}   any word; ? * + and {least,most} repeat`

// surveyFlags are the flags of a command that prints a table about a corpus.
type surveyFlags struct {
	treeFlags
	json bool
}

// A chore is one of those of package survey.
type chore interface {
	Check() error
	Open(survey.Output) (survey.Report, error)
}

func (f *surveyFlags) add(cmd *cobra.Command) {
	f.treeFlags.add(cmd, strings.Join(table.Formats(), ", ")+" (default: by the output's name, else text at a terminal and tsv elsewhere)", table.Formats()...)
	cmd.Flags().Lookup("model").Usage = "annotate raw text with the model in `file` (default: built-in English)"
	cmd.Flags().BoolVar(&f.json, "json", false, "the same as --to jsonl")
	cmd.MarkFlagsMutuallyExclusive("json", "to")
}

func (f *surveyFlags) format(cmd *cobra.Command) string {
	name, _ := compress.Split(f.output)
	switch extension := strings.TrimPrefix(strings.ToLower(filepath.Ext(name)), "."); {
	case f.to.Format != "":
		return f.to.String()
	case f.json:
		return "jsonl"
	case slices.Contains(table.Formats(), extension):
		return extension
	case extension == "txt" || f.columns(cmd) > 0:
		return "text"
	}
	return "tsv"
}

// columns returns the width of the terminal that the output goes to, or 0 if there is none.
func (f *surveyFlags) columns(cmd *cobra.Command) int {
	file, ok := cmd.OutOrStdout().(*os.File)
	if !ok || cmp.Or(f.output, "-") != "-" || !term.IsTerminal(int(file.Fd())) {
		return 0
	}
	width, _, _ := term.GetSize(int(file.Fd()))
	return cmp.Or(max(width, 0), 80)
}

// survey runs a chore, after as much of a model as its fields need.
func (f *surveyFlags) survey(cmd *cobra.Command, args []string, c chore, fields []survey.Field) error {
	if err := c.Check(); err != nil {
		return usageError{err}
	}
	layers := pipeline.Words
	for _, field := range fields {
		feature, ofHead := field.Feature()
		if layers |= pipeline.LayerOf(feature); ofHead {
			layers |= pipeline.Tree
		}
	}
	return f.runWith(cmd, args, layers, func(out io.Writer) (report, error) {
		return c.Open(survey.Output{To: out, Format: f.format(cmd), Warn: warnTo(cmd.ErrOrStderr())})
	})
}

func asFields(names []string) (fields []survey.Field) {
	for _, name := range names {
		fields = append(fields, survey.Field(strings.TrimSpace(name)))
	}
	return fields
}

func newStatsCommand() *cobra.Command {
	var flags surveyFlags
	var stats survey.Stats
	cmd := &cobra.Command{
		Use:   "stats [INPUT...]",
		Short: "Count documents, sentences, words and types",
		Long: `Count documents, sentences, words and types. Raw text is tokenised on the way.
With no input, or with -, standard input is read.`,
		Example: `  athanor corpus stats novels/
  athanor corpus stats --by meta.genre treebank.conllu -o genres.csv`,
		RunE: func(cmd *cobra.Command, args []string) error { return flags.survey(cmd, args, stats, nil) },
	}
	flags.add(cmd)
	cmd.Flags().StringVar((*string)(&stats.By), "by", "", "a row for each value of `field`: doc, or meta.KEY for a comment")
	return cmd
}

type freqFlags struct {
	surveyFlags
	list                      survey.Frequencies
	by, where                 []string
	match, near, window, stop string
}

func newFreqCommand() *cobra.Command {
	var f freqFlags
	cmd := &cobra.Command{
		Use:   "freq [INPUT...]",
		Short: "List words, n-grams and collocations by frequency",
		Long: `List words, n-grams, matches or collocates by frequency or by a score. Raw text is
annotated as far as the fields need. With no input, or with -, standard input is read.

` + fieldsHelp,
		Example: `  athanor corpus freq --by lemma --where upos=NOUN --top 20 novels/
  athanor corpus freq -i -n 2 --no-punct --score ll,mi --min 5 novels/
  athanor corpus freq --near '[lemma=tea]' --by lemma --score logdice corpus.conllu
  athanor corpus freq --match '[upos=ADJ]+ coffee' corpus.conllu -o coffee.csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.parse(cmd); err != nil {
				return usageError{err}
			}
			if err := f.readStopList(cmd); err != nil {
				return err
			}
			return f.survey(cmd, args, f.list, f.list.Fields())
		},
	}
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&f.by, "by", []string{"form"}, "count each combination of `fields`, such as lemma,upos")
	flags.BoolVarP(&f.list.IgnoreCase, "ignore-case", "i", false, "ignore the case of forms and lemmas")
	flags.IntVarP(&f.list.N, "ngram", "n", 1, "count runs of `N` words")
	flags.StringVar(&f.match, "match", "", "count the matches of `pattern`")
	flags.StringVar(&f.near, "near", "", "count the words around the matches of `pattern`")
	flags.StringVar(&f.window, "window", "4", "how many words --near reaches: `N` on each side, or LEFT,RIGHT")
	flags.StringArrayVar(&f.where, "where", nil, "count only words that pass `tests`, such as upos=NOUN; may be repeated")
	flags.StringVar(&f.stop, "stop", "", "leave out the words in `file`")
	flags.BoolVar(&f.list.NoPunctuation, "no-punct", false, "leave out words that have no letter or digit")
	flags.StringSliceVar(&f.list.Scores, "score", nil, "add `scores` and sort by the first: ll, logdice, mi, mi3, t, z, chi2")
	flags.IntVar(&f.list.Min, "min", 1, "show only what occurs at least `N` times")
	flags.IntVar(&f.list.Top, "top", 0, "show only the first `N` rows")
	cmd.MarkFlagsMutuallyExclusive("ngram", "match", "near")
	return cmd
}

func (f *freqFlags) parse(cmd *cobra.Command) (err error) {
	list, given := &f.list, cmd.Flags().Changed
	list.By = asFields(f.by)
	for _, text := range f.where {
		condition, err := survey.ParseCondition(text, list.IgnoreCase)
		if err != nil {
			return fmt.Errorf("--where: %w", err)
		}
		list.Where = append(list.Where, condition)
	}
	left, right, _ := strings.Cut(f.window, ",")
	if list.Left, err = strconv.Atoi(left); err == nil {
		list.Right, err = strconv.Atoi(cmp.Or(right, left))
	}
	switch {
	case err != nil || given("window") && !given("near"):
		return fmt.Errorf("--window goes with --near, and is written like 4 or 0,2; it is %q", f.window)
	case given("match"):
		list.Match, err = survey.ParsePattern(f.match, list.IgnoreCase)
	case given("near"):
		list.Near, err = survey.ParsePattern(f.near, list.IgnoreCase)
	}
	return err
}

func (f *freqFlags) readStopList(cmd *cobra.Command) error {
	if err := refuseEmpty(cmd, "stop"); err != nil || f.stop == "" {
		return err
	}
	if err := (&pipeline.Job{Output: f.output}).Spare(f.stop); err != nil {
		return err
	}
	text, err := textfile.ReadFile(f.stop)
	f.list.Stop = strings.Fields(text)
	return err
}

func newKWICCommand() *cobra.Command {
	var (
		f          surveyFlags
		lines      survey.Concordance
		show       []string
		ignoreCase bool
		color      colorFlag
	)
	cmd := &cobra.Command{
		Use:   "kwic PATTERN [INPUT...]",
		Short: "Show each match of a pattern in its context",
		Long: `Show each match of a pattern in its context. Raw text is annotated as far as the
fields need. With no input, or with -, standard input is read.

` + fieldsHelp,
		Example: `  athanor corpus kwic -i 'of course' novels/
  athanor corpus kwic '[lemma=give] []{0,2} up' --sort right corpus.conllu
  athanor corpus kwic '*ness' --sample 200 --seed 7 novels/ -o sample.csv`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if lines.Pattern, err = survey.ParsePattern(args[0], ignoreCase); err != nil {
				return usageError{err}
			}
			const roomForPlace = 24
			columns := f.columns(cmd)
			if columns > 0 && !cmd.Flags().Changed("width") {
				lines.Width = min(max((columns-roomForPlace)/2, 20), 100)
			}
			if f.format(cmd) == "text" && !cmd.Flags().Changed("context") {
				lines.Context = lines.Width // enough to fill the line
			}
			lines.Show, lines.Color = asFields(show), color.wanted(columns > 0)
			return f.survey(cmd, args[1:], lines, lines.Fields())
		},
	}
	f.add(cmd)
	color.add(cmd, "`when` to colour the match: auto, always or never")
	flags := cmd.Flags()
	flags.BoolVarP(&ignoreCase, "ignore-case", "i", false, "ignore the case of forms and lemmas")
	flags.IntVarP(&lines.Context, "context", "C", 10, "`N` words on each side; text takes as many as fit")
	flags.IntVarP(&lines.Width, "width", "w", 40, "`N` columns of text on each side; a terminal is filled")
	flags.StringSliceVar(&show, "show", nil, "put `fields` after each word, as in books/NOUN")
	flags.StringVar(&lines.Sort, "sort", "", "sort by the words at `side`: left, match or right")
	flags.IntVar(&lines.Sample, "sample", 0, "show only `N` matches, drawn at random")
	flags.Uint64Var(&lines.Seed, "seed", 1, "the same `number` draws the same sample")
	return cmd
}
