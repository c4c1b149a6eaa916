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

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "athanor",
		Short:         "Annotate corpora, look words up, train taggers, and script it all",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		newAnnotateCommand(),
		newRunCommand(),
		newLexiconCommand(),
		newCorpusCommand(),
		newCRFsuiteCommand(),
		newEvalCommand(),
		newSearchCommand(),
		newViewCommand(),
		newLiblinearCommand(),
		newTaggerCommand(),
		newTrainCommand(),
		newWapitiCommand(),
		newWord2vecCommand(),
	)
	shareEncodings(root)
	return root
}

// version is the module's, which "go install" records.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string) int {
	root := newRootCommand()
	root.SetArgs(withImpliedRun(root, args))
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
// how a #! line calls us.
func withImpliedRun(root *cobra.Command, args []string) []string {
	if len(args) == 0 || args[0] == "help" || args[0] == "completion" {
		return args
	}
	if cmd, _, err := root.Find(args[:1]); err == nil && cmd != root {
		return args
	}
	if info, err := os.Stat(args[0]); (err == nil && !info.IsDir()) || filepath.Ext(args[0]) == ".atn" {
		return append([]string{"run"}, args...)
	}
	return args
}
