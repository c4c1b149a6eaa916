package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/lang/lib"
	"github.com/athanor-nlp/athanor/lang/lib/python"
)

func newPyatanCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:    "pyatan SCRIPT [ARG…]",
		Short:  "Run a script for Python's pyatan.load, and answer its calls",
		Hidden: true, // only programs run it
		Args:   cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, stop := untilInterrupted(cmd.Context())
			defer stop()
			return python.Serve(ctx, args[0], args[1:], lib.All(), os.Stdin, os.Stdout)
		},
	}
	cmd.Flags().SetInterspersed(false)
	return cmd
}
