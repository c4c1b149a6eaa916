package main

import (
	"flag"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/athanor-nlp/athanor/internal/promise"
	"github.com/athanor-nlp/athanor/internal/textfile"
)

var update = flag.Bool("update", false, "add what is new to the listing of commands")

func TestPromisedCommands(t *testing.T) {
	defer func(before textfile.Options) { textfile.Default = before }(textfile.Default)
	promise.Keep(t, "commands.txt", offeredBy(t, newRootCommand("")), *update)
}

// offeredBy lists the names and flags of a command and of those below it.
func offeredBy(t *testing.T, cmd *cobra.Command) []string {
	name := cmd.CommandPath()
	lines := []string{name}
	for _, alias := range cmd.Aliases {
		lines = append(lines, name+" is also "+alias)
	}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		line := name + " --" + f.Name
		if f.NoOptDefVal == "" {
			line += " VALUE"
		}
		if lines = append(lines, line); f.Shorthand != "" {
			lines = append(lines, name+" --"+f.Name+" is also -"+f.Shorthand)
		}
	})
	if cmd.DisableFlagParsing {
		lines = append(lines, flagsInHelp(name, cmd.Long)...)
	}
	// These have commands of their own, which their usage line lists: "wapiti train|label".
	if _, rest, _ := strings.Cut(cmd.Use, " "); cmd.DisableFlagParsing && cmd.Long == "" {
		for sub := range strings.SplitSeq(rest, "|") {
			var help strings.Builder
			cmd.SetOut(&help)
			if err := cmd.RunE(cmd, []string{sub, "--help"}); err != nil {
				t.Errorf("%s %s: %v", name, sub, err)
			}
			lines = append(append(lines, name+" "+sub), flagsInHelp(name+" "+sub, help.String())...)
		}
	}
	for _, sub := range cmd.Commands() {
		lines = append(lines, offeredBy(t, sub)...)
	}
	return lines
}

// flagsInHelp serves the commands that read another tool's flags by themselves.
func flagsInHelp(name, help string) (lines []string) {
	for _, found := range regexp.MustCompile(`(?m)^ {1,6}(-[-\w]+(?:, -[-\w]+)*)`).FindAllStringSubmatch(help, -1) {
		for spelling := range strings.SplitSeq(found[1], ", ") {
			lines = append(lines, name+" "+spelling)
		}
	}
	return lines
}
