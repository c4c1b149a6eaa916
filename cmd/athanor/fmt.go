package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/lang/workshop"
)

func newFmtCommand() *cobra.Command {
	var write, list, check bool
	cmd := &cobra.Command{
		Use:   "fmt [PATH...]",
		Short: "Lay scripts out in one way",
		Long: `Print scripts in the one layout. Only white space changes.
A folder stands for the *.atn files within it. With no script, or with -, standard input is read.`,
		Example: `  athanor fmt -w tally.atn
  athanor fmt --check scripts/`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if write && (len(args) == 0 || slices.Contains(args, "-")) {
				return usageError{errors.New("-w needs files; it cannot write to standard input")}
			}
			return eachScript(cmd, args, func(out io.Writer, name, text string) (ok bool, err error) {
				formatted, err := workshop.Format(name, text)
				if err != nil {
					return false, err
				}
				if !write && !list && !check {
					fmt.Fprint(out, formatted)
				}
				if formatted == text {
					return true, nil
				}
				if list || check {
					fmt.Fprintln(out, name)
				}
				if write {
					err = atomicfile.WriteFile(name, []byte(formatted))
				}
				return !check, err
			})
		},
	}
	cmd.Flags().BoolVarP(&write, "write", "w", false, "replace each file whose layout differs, and print nothing")
	cmd.Flags().BoolVarP(&list, "list", "l", false, "print only the names of the files whose layout differs")
	cmd.Flags().BoolVar(&check, "check", false, "like -l, and fail if there are any")
	cmd.MarkFlagsMutuallyExclusive("write", "check")
	return cmd
}
