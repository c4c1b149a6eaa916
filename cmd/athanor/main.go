// Athanor annotates corpora, looks words up in lexicons, trains taggers and
// parsers, and runs scripts that chain them. Run "athanor help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/spf13/cobra"
)

func main() {
	os.Exit(execute(context.Background(), os.Args[1:]))
}

var commands = map[string]func() *cobra.Command{
	"annotate":  newAnnotateCommand,
	"check":     newCheckCommand,
	"corpus":    newCorpusCommand,
	"crfsuite":  newCRFsuiteCommand,
	"doc":       newDocCommand,
	"eval":      newEvalCommand,
	"fmt":       newFmtCommand,
	"lexicon":   newLexiconCommand,
	"liblinear": newLiblinearCommand,
	"pyatan":    newPyatanCommand,
	"pack":      newPackCommand,
	"repl":      newReplCommand,
	"run":       newRunCommand,
	"search":    newSearchCommand,
	"tagger":    newTaggerCommand,
	"test":      newTestCommand,
	"train":     newTrainCommand,
	"view":      newViewCommand,
	"wapiti":    newWapitiCommand,
	"word2vec":  newWord2vecCommand,
}

// newRootCommand builds only the named command, for a quick start, or else all.
func newRootCommand(only string) *cobra.Command {
	root := &cobra.Command{
		Use:           "athanor",
		Short:         "Annotate corpora, look words up, train taggers, and script it all",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	if newCommand, ok := commands[only]; ok {
		root.AddCommand(newCommand())
	} else {
		for _, newCommand := range commands {
			root.AddCommand(newCommand())
		}
	}
	shareEncodings(root)
	if only == cobra.ShellCompRequestCmd || only == cobra.ShellCompNoDescRequestCmd {
		completeShell(root)
	}
	return root
}

// release is set by the linker, in .ci/release.
var release string

// version is the release's, or else the module's, which "go install" records.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string) int {
	args, name := withImpliedRun(args), ""
	if len(args) > 0 {
		name = args[0]
	}
	root := newRootCommand(name)
	root.SetArgs(args)
	// Cobra has checked flags and arguments by the time a command starts.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)

	var status exitStatus
	switch {
	case err == nil:
		return 0
	case errors.As(err, &status):
		return int(status)
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(os.Stderr, "athanor: %v\nUsage: %s\nRun '%s --help' for more.\n", err, cmd.UseLine(), cmd.CommandPath())
		return 2
	default:
		fmt.Fprintf(os.Stderr, "athanor: %v\n", err)
		return 1
	}
}

// withImpliedRun reads "athanor SCRIPT" as "athanor run SCRIPT", which is also
// how a #! line calls us, and "athanor -console" as "athanor repl".
func withImpliedRun(args []string) []string {
	if len(args) == 0 || commands[args[0]] != nil || args[0] == "help" || args[0] == "completion" {
		return args
	}
	if args[0] == "-console" || args[0] == "--console" {
		return append([]string{"repl"}, args[1:]...)
	}
	if info, err := os.Stat(args[0]); (err == nil && !info.IsDir()) || filepath.Ext(args[0]) == ".atn" {
		return append([]string{"run"}, args...)
	}
	return args
}
