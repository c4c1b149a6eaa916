package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/internal/scriptfile"
	"github.com/athanor-nlp/athanor/lang"
)

// addSetFlag adds --set, which scriptParams reads.
func addSetFlag(cmd *cobra.Command) {
	cmd.Flags().StringArray("set", nil, "give the script's param a value, as `NAME=VALUE`; may be repeated")
}

// scriptParams returns what --set gives, or nil. The last value of a name wins.
func scriptParams(cmd *cobra.Command) (map[string]string, error) {
	settings, err := cmd.Flags().GetStringArray("set")
	if err != nil || len(settings) == 0 {
		return nil, err
	}
	params := map[string]string{}
	for _, setting := range settings {
		name, value, ok := strings.Cut(setting, "=")
		if !ok {
			return nil, usageError{fmt.Errorf("--set takes NAME=VALUE, not %q", setting)}
		}
		params[name] = value
	}
	return params, nil
}

// checkParams refuses what the program, which is nil if there is no script, cannot take.
func checkParams(program *lang.Program, params map[string]string) error {
	if params == nil {
		return nil
	}
	if program == nil {
		return usageError{errors.New("--set needs a script, as in -s count.atn")}
	}
	return paramsAsUsage(program.CheckParams(params))
}

// paramsAsUsage makes a refused --set a mistake of the command line.
func paramsAsUsage(err error) error {
	if errors.As(err, new(scriptfile.ParamError)) && !errors.As(err, new(usageError)) {
		return usageError{err}
	}
	return err
}
