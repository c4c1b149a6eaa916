package main

import (
	"bufio"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/internal/scriptfile"
)

// eachScript gives visit the scripts that args name. One that fails does not
// stop the others, but makes the exit status 1.
func eachScript(cmd *cobra.Command, args []string, visit func(out io.Writer, name, text string) (ok bool, err error)) error {
	if len(args) == 0 {
		if args = []string{"-"}; term.IsTerminal(int(os.Stdin.Fd())) {
			fmt.Fprintln(cmd.ErrOrStderr(), "Type or paste a script; Ctrl-D ends.")
		}
	}
	out, failed := bufio.NewWriter(cmd.OutOrStdout()), false
	for script, err := range scriptfile.All(args, cmd.InOrStdin()) {
		ok := false
		if err == nil {
			ok, err = visit(out, script.Name, script.Text)
		}
		if err := out.Flush(); err != nil {
			return err
		}
		if err != nil {
			fmt.Fprintln(cmd.ErrOrStderr(), "athanor:", err)
		}
		failed = failed || !ok || err != nil
	}
	if failed {
		return exitStatus(1)
	}
	return nil
}
