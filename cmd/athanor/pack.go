package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/internal/archive"
)

func newPackCommand() *cobra.Command {
	var output string
	var include []string
	cmd := &cobra.Command{
		Use:   "pack SCRIPT",
		Short: "Make one file of a script and all that it loads",
		Long: `Pack makes an archive of a script with the scripts, lexicons, models and other
files that it loads. "athanor run" and "athanor annotate -s" take the archive in
the script's place.

The script is not run. Pack finds the paths that are written out, alone or after
_current, lists what it has packed, and warns of paths that are computed.`,
		Example: `  athanor pack doses.atn
  athanor pack doses.atn --include lexicons/ -o doses-2.atp
  athanor annotate -s doses.atp notes.txt`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			script := args[0]
			if err := refuseEmpty(cmd, "output"); err != nil {
				return err
			}
			if archive.Is(script) {
				return fmt.Errorf("%s is an archive already", script)
			}
			if output == "-" {
				return usageError{errors.New("an archive is written to a file, not to standard output")}
			}
			usual := strings.TrimSuffix(script, filepath.Ext(script)) + archive.Extension
			return newWorkshop(scriptConfig(nil)).Pack(script, cmp.Or(output, usual), include...)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the archive's `file` (default: the script's, ending in "+archive.Extension+")")
	cmd.Flags().StringArrayVar(&include, "include", nil, "also pack this file or folder, whose `path` the script computes; may be repeated")
	return cmd
}

// withScript calls run with the path of a script: the one named or, if that is
// an archive, the one within it, whose files the command's context then leads to.
// The script's arguments go on naming the user's own files.
func withScript(cmd *cobra.Command, name string, args []string, run func(path string) error) error {
	if !archive.Is(name) {
		return paramsAsUsage(run(name))
	}
	unpacked, err := archive.Unpack(name)
	if err != nil {
		return err
	}
	cmd.SetContext(unpacked.Context(cmd.Context(), args))
	err = paramsAsUsage(run(unpacked.Script))
	if kept := unpacked.Close(); kept != "" {
		fmt.Fprintf(os.Stderr, "athanor: the script wrote within _current; its files are kept in %s\n", kept)
	}
	if err != nil && strings.Contains(err.Error(), unpacked.Folder) {
		return reworded{err, strings.ReplaceAll(err.Error(), unpacked.Folder, name)}
	}
	return err
}

// A reworded error keeps its exit status.
type reworded struct {
	cause error
	text  string
}

func (e reworded) Error() string { return e.text }
func (e reworded) Unwrap() error { return e.cause }
