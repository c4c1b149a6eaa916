package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/lang/lib"
	"github.com/athanor-nlp/athanor/lang/workshop"
)

func newCheckCommand() *cobra.Command {
	var strict bool
	cmd := &cobra.Command{
		Use:   "check [PATH...]",
		Short: "Find the faults of scripts without running them",
		Long: `List all the errors and warnings of scripts, without running anything.
A folder stands for the *.atn files within it. With no script, or with -, standard input is read.
The exit status is 1 if there is an error.`,
		Example: `  athanor check tally.atn
  athanor check --strict scripts/`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return eachScript(cmd, args, func(out io.Writer, name, text string) (ok bool, err error) {
				ok = true
				for _, finding := range workshop.Check(name, text, lib.All()...) {
					fmt.Fprintln(out, finding)
					ok = ok && finding.Warning && !strict
				}
				return ok, nil
			})
		},
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "fail on warnings too")
	return cmd
}
