package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline"
)

// streams are the flags of a command that reads sentences and writes them.
type streams struct {
	from, to formatFlag
	output   string
	jobs     int

	textField string
	encoding  encodingFlag
}

// readOptions returns what the input flags say.
func (s *streams) readOptions(cmd *cobra.Command) corpora.ReadOptions {
	return corpora.ReadOptions{Format: s.from.Format, TextField: s.textField, Encoding: string(s.encoding), Warn: warnTo(cmd.ErrOrStderr())}
}

func warnTo(stderr io.Writer) func(message string) {
	return func(message string) { fmt.Fprintln(stderr, "athanor: warning:", message) }
}

func (s *streams) addInputFlags(cmd *cobra.Command) {
	s.from.choices = formatNames(corpora.ReadFormats())
	cmd.Flags().Var(&s.from, "from", "input `format`: "+strings.Join(s.from.choices, ", ")+" (default: by the name and the first lines)")
	cmd.Flags().StringVar(&s.textField, "text-field", "", "take the text from the JSON key, table column or XML element `name` (default: text)")
	cmd.Flags().Var(&s.encoding, "encoding", encodingHelp)
	cmd.Flags().IntVarP(&s.jobs, "jobs", "j", 0, "use at most `N` cores (default: all)")
}

func (s *streams) addOutputFlags(cmd *cobra.Command) {
	s.to.choices = formatNames(corpora.WriteFormats())
	cmd.Flags().Var(&s.to, "to", "output `format`: "+strings.Join(s.to.choices, ", ")+" (default: by the output's name, else conllu)")
	cmd.Flags().StringVarP(&s.output, "output", "o", "", "write to `file`, which appears only when complete (default: standard output)")
}

// withFilesListed runs a command with its folders and globs replaced by their files.
func withFilesListed(run func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		inputs, err := corpora.List(args...)
		if err != nil {
			return err
		}
		names := make([]string, len(inputs))
		for i, in := range inputs {
			names[i] = in.Name
		}
		return run(cmd, names)
	}
}

func formatNames(formats []corpora.Format) (names []string) {
	for _, format := range formats {
		names = append(names, string(format))
	}
	return names
}

// job checks the flags and files, and sets the process up for streaming. Its
// inputs are args, or else standard input.
func (s *streams) job(cmd *cobra.Command, args []string) (*pipeline.Job, error) {
	if err := refuseEmpty(cmd, "output"); err != nil {
		return nil, err
	}
	if s.jobs < 0 {
		return nil, usageError{fmt.Errorf("-j needs a number of cores, not %d", s.jobs)}
	}
	if s.jobs > 0 && s.jobs < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(s.jobs) // this binds the reader and the garbage collector too
	}
	if len(args) == 0 {
		args = []string{"-"}
	}
	stderr := cmd.ErrOrStderr()
	job := &pipeline.Job{
		Inputs: args, Read: s.readOptions(cmd), Output: s.output, To: s.to.Format, Stdout: cmd.OutOrStdout(),
		Options: pipeline.Options{Warn: warnTo(stderr)},
	}
	if err := job.Check(); err != nil {
		return nil, err
	}
	if slices.Contains(args, "-") && term.IsTerminal(int(os.Stdin.Fd())) {
		hintAtTerminal(stderr, job.Read.Format)
	}
	collectLessOften()
	return job, nil
}

// refuseEmpty keeps an unset shell variable, as in -m "$MODEL", from selecting a default.
func refuseEmpty(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed && flag.Value.String() == "" {
			return usageError{fmt.Errorf("the file name for --%s is empty", name)}
		}
	}
	return nil
}

func hintAtTerminal(w io.Writer, from corpora.Format) {
	if from == corpora.Lines {
		fmt.Fprintln(w, "Type one sentence a line; Ctrl-D ends.")
	} else {
		fmt.Fprintln(w, "Type or paste text; a blank line gets the answer, and Ctrl-D ends.")
	}
}

// collectLessOften spends a little memory on speed. Streaming makes much garbage
// and keeps almost nothing, so by default the collector would run all the time.
func collectLessOften() {
	// Memory that is never touched counts towards the heap but is not resident.
	ballast = make([]byte, 16<<20)
}

var ballast []byte //nolint:unused // being reachable is its use

// A formatFlag takes one of a few formats.
type formatFlag struct {
	corpora.Format
	choices []string
}

func (f *formatFlag) String() string { return string(f.Format) }
func (f *formatFlag) Type() string   { return "format" }

func (f *formatFlag) Set(name string) error {
	if !slices.Contains(f.choices, name) {
		return errors.New("choose from " + strings.Join(f.choices, ", "))
	}
	f.Format = corpora.Format(name)
	return nil
}
