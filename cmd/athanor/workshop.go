package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"time"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib"
	"github.com/athanor-nlp/athanor/lang/workshop"
)

// scriptConfig gives a script its arguments and the process's streams.
func scriptConfig(args []string) lang.Config {
	return lang.Config{Args: args, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Unbuffered: atTerminal(os.Stdout)}
}

func newWorkshop(config lang.Config) workshop.Workshop {
	return workshop.Workshop{Libraries: lib.All(), Config: config}
}

// runningScripts lets Ctrl-C cancel run, so that what a script has written is not lost.
func runningScripts(ctx context.Context, run func(context.Context) error) error {
	ctx, stop := untilInterrupted(ctx)
	defer stop()
	err := run(ctx)
	if err != nil && ctx.Err() != nil && !errors.As(err, new(lang.Exit)) {
		fmt.Fprintln(os.Stderr, "athanor: interrupted")
		return exitStatus(130)
	}
	return scriptStatus(err)
}

func scriptStatus(err error) error {
	if status, ok := errors.AsType[lang.Exit](err); ok {
		return exitStatus(status)
	}
	return err
}

func newReplCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "repl [SCRIPT [ARG…]]",
		Short: "Type statements and see their values",
		Long: `Repl is a console: it runs statements as they are typed or piped in, and shows
the values of expressions. A script runs first, and its variables and functions
stay at hand. Type :help for more. "athanor -console" does the same.

Lines are remembered in ~/.athanor_history, or in the file that ATHANOR_HISTORY
names; set that to nothing to keep none.`,
		Example: `  athanor repl
  athanor repl count.atn novel.txt
  echo '"a b c".split()' | athanor repl`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			config := scriptConfig(nil)
			if config.Params, err = scriptParams(cmd); err != nil {
				return err
			}
			open := func(path string) error {
				return conversing(cmd.Context(), newWorkshop(config), historyFile(), func(ctx context.Context, shop workshop.Workshop) error {
					return shop.Console(ctx, path)
				})
			}
			switch {
			case len(args) > 0:
				config.Args = args[1:]
				return withScript(cmd, args[0], config.Args, open)
			case len(config.Params) > 0:
				return usageError{errors.New("--set needs a script")}
			}
			return open("")
		},
	}
	addONNXLibFlag(cmd)
	addSetFlag(cmd)
	cmd.Flags().SetInterspersed(false)
	return cmd
}

func newTestCommand() *cobra.Command {
	var options workshop.TestOptions
	var pattern string
	cmd := &cobra.Command{
		Use:   "test [PATH…]",
		Short: "Run the test_… functions of scripts",
		Long: `Test calls the functions whose names start with test_, in the given scripts and
in all the files named …_test.atn in and below the given folders, or the working
one. Each test has a run of its own, in which the script's top level comes first.

A test fails by an error, such as that of assert or assertequal, by returning
false, or by calling _exit. What it has printed is then shown.`,
		Example: `  athanor test
  athanor test -v --run 'plural|dual' rules/nouns_test.atn`,
		RunE: func(cmd *cobra.Command, paths []string) (err error) {
			if pattern != "" {
				if options.Run, err = regexp.Compile(pattern); err != nil {
					return usageError{fmt.Errorf("--run: %w", err)}
				}
			}
			if options.Timeout < 0 {
				return usageError{errors.New("--timeout cannot be negative")}
			}
			if len(paths) == 0 {
				paths = []string{"."}
			}
			return runningScripts(cmd.Context(), func(ctx context.Context) error {
				return newWorkshop(scriptConfig(nil)).Test(ctx, paths, options)
			})
		},
	}
	cmd.Flags().StringVar(&pattern, "run", "", "run only the tests whose names match the regular expression `pattern`")
	cmd.Flags().BoolVarP(&options.Verbose, "verbose", "v", false, "also show the tests that pass, and what they print")
	cmd.Flags().DurationVar(&options.Timeout, "timeout", 10*time.Minute, "fail a test that takes longer than `time`, such as 30s; 0 is no limit")
	addONNXLibFlag(cmd)
	return cmd
}

func newDocCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "doc [TOPIC]",
		Short: "Describe a type, function or method of the language",
		Example: `  athanor doc                 the types, functions and variables
  athanor doc transducer      a type and its methods
  athanor doc string.split    one method
  athanor doc sort            all that has this name`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			page, err := newWorkshop(lang.Config{}).Doc(append(args, "")[0])
			if err == nil {
				_, err = io.WriteString(cmd.OutOrStdout(), page)
			}
			return err
		},
		ValidArgsFunction: func(_ *cobra.Command, args []string, start string) (topics []string, _ cobra.ShellCompDirective) {
			if len(args) == 0 {
				topics = newWorkshop(lang.Config{}).Topics(start)
			}
			// A type's name may go on with a dot.
			return topics, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		},
	}
}
