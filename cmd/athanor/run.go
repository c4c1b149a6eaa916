package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib"
)

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run SCRIPT [ARG…]",
		Short: "Run a script",
		Long: `Run a script. All that follows its name reaches it, untouched, in _args.

"athanor SCRIPT" does the same, so a script can start with #!/usr/bin/env athanor.`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			program, err := lang.CompileFile(args[0], lib.All()...)
			if err != nil {
				return err
			}
			// Ctrl-C cancels the script, so that what it has written is not lost.
			ctx, stop := untilInterrupted(cmd.Context())
			defer stop()
			err = program.Run(ctx, lang.Config{
				Args:  args[1:],
				Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr,
				Unbuffered: term.IsTerminal(int(os.Stdout.Fd())),
			})
			if status, ok := errors.AsType[lang.Exit](err); ok {
				return exitStatus(status)
			}
			if err != nil && ctx.Err() != nil {
				fmt.Fprintln(os.Stderr, "athanor: interrupted")
				return exitStatus(130)
			}
			return err
		},
	}
	addONNXLibFlag(cmd)
	cmd.Flags().SetInterspersed(false)
	return cmd
}
