package main

import (
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/athanor-nlp/athanor/internal/archive"
)

// completeShell tells the shell what each command's arguments and flags take. It
// reads that from their usage, so that the two cannot drift apart.
func completeShell(cmd *cobra.Command) {
	for _, sub := range cmd.Commands() {
		completeShell(sub)
	}
	if cmd.ValidArgsFunction == nil && !cmd.HasSubCommands() {
		cmd.ValidArgsFunction = argumentCompletion
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if complete := flagCompletion(flag); complete != nil {
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, complete) // it fails only if the command has its own
		}
	})
}

func filesEndingIn(extensions ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}

// scriptFiles offers scripts, and archives too if a command runs those.
func scriptFiles(cmd *cobra.Command, args []string, start string) ([]string, cobra.ShellCompDirective) {
	if cmd.Name() == "run" || cmd.Name() == "annotate" {
		return filesEndingIn("atn", archive.Extension[1:])(cmd, args, start)
	}
	return filesEndingIn("atn")(cmd, args, start)
}

func argumentCompletion(cmd *cobra.Command, args []string, start string) ([]string, cobra.ShellCompDirective) {
	var names []string // as in "lookup [-l LEX.tra] [WORD...]", less the flags
	words := strings.Fields(strings.NewReplacer("[", "", "]", "", ".", "", "…", "").Replace(cmd.Use))
	for i := 1; i < len(words); i++ {
		if strings.HasPrefix(words[i], "-") {
			i++
		} else {
			names = append(names, words[i])
		}
	}
	if names == nil {
		return nil, cobra.ShellCompDirectiveDefault
	}
	switch names[min(len(args), len(names)-1)] {
	case "SCRIPT", "PATH":
		return scriptFiles(cmd, args, start)
	case "LEXtra":
		return filesEndingIn("tra")(cmd, args, start)
	case "WORD", "LEMMA+TAGS", "QUERY", "PATTERN", "COLUMN":
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveDefault
}

func flagCompletion(flag *pflag.Flag) cobra.CompletionFunc {
	takes, usage := pflag.UnquoteUsage(flag)
	listed := regexp.MustCompile(`(?::| of) ((?:[\w-]+, )+[\w-]+(?: or [\w-]+)?)(?: \(|$)`).FindStringSubmatch(usage)
	choice, hasChoices := flag.Value.(interface{ allowed() []string })
	switch {
	case takes == "": // a switch
		return nil
	case hasChoices:
		return choosing(choice.allowed())
	case listed != nil:
		return choosing(strings.Split(strings.ReplaceAll(listed[1], " or ", ", "), ", "))
	case flag.Name == "encoding":
		return choosing(strings.Fields("utf-8 utf-16le utf-16be windows-1250 windows-1251 windows-1252 iso-8859-1 iso-8859-2 iso-8859-15 koi8-r shift_jis euc-jp euc-kr gb18030 big5"))
	case flag.Name == "script":
		return scriptFiles
	case flag.Name == "lexicon":
		return filesEndingIn("tra")
	case takes == "folder":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case strings.Contains(usage, "file") || flag.Name == "output":
		return nil
	}
	return cobra.NoFileCompletions
}

func (f *formatFlag) allowed() []string { return f.choices }

// choosing offers the choices, also after the commas of a list.
func choosing(choices []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, _ []string, start string) (words []string, _ cobra.ShellCompDirective) {
		chosen := start[:strings.LastIndexByte(start, ',')+1]
		for _, choice := range choices {
			if strings.HasPrefix(chosen+choice, start) && !slices.Contains(strings.Split(chosen, ","), choice) {
				words = append(words, chosen+choice)
			}
		}
		return words, cobra.ShellCompDirectiveNoFileComp
	}
}
