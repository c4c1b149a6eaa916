package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/ml/crf/crfsuite"
	"github.com/athanor-nlp/athanor/ml/crf/wapiti"
)

func newCRFsuiteCommand() *cobra.Command {
	return newCRFCommand("crfsuite learn|tag|dump", "Train and apply CRFs with CRFsuite's flags and files", crfsuite.Run)
}

func newWapitiCommand() *cobra.Command {
	return newCRFCommand("wapiti train|label|dump|update", "Train and apply CRFs with Wapiti's flags and files", wapiti.Run)
}

// newCRFCommand leaves the flags to the library, since scripts pass it the same ones.
func newCRFCommand(use, short string, run func(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error) *cobra.Command {
	runE := func(cmd *cobra.Command, args []string) error {
		ctx := cmp.Or(cmd.Context(), context.Background())
		if len(args) > 0 && (args[0] == "learn" || args[0] == "train") { // these have a temporary file to remove
			var stop context.CancelFunc
			ctx, stop = untilInterrupted(ctx)
			defer stop()
		}
		err := run(ctx, args, cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr())
		switch {
		case errors.Is(err, crf.ErrUsage):
			return usageError{err}
		case errors.Is(err, context.Canceled):
			fmt.Fprintln(cmd.ErrOrStderr(), "athanor: interrupted; the model is not written")
			return exitStatus(130)
		}
		return err
	}
	cmd := &cobra.Command{Use: use, Short: short, DisableFlagParsing: true, RunE: runE}
	cmd.SetHelpFunc(func(cmd *cobra.Command, _ []string) { cobra.CheckErr(runE(cmd, []string{"--help"})) })
	return cmd
}
