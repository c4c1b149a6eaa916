package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib"
	"github.com/athanor-nlp/athanor/lang/workshop"
)

func newRunCommand() *cobra.Command {
	var debugging, profiling bool
	cmd := &cobra.Command{
		Use:   "run SCRIPT [ARG…]",
		Short: "Run a script",
		Long: `Run a script, or an archive made by "athanor pack". All that follows its name
reaches it, untouched, in _args.

"athanor SCRIPT" does the same, so a script can start with #!/usr/bin/env athanor.`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			params, err := scriptParams(cmd)
			if err != nil {
				return err
			}
			return withScript(cmd, args[0], args[1:], func(path string) error {
				config := scriptConfig(args[1:])
				config.Params = params
				if debugging {
					return conversing(cmd.Context(), newWorkshop(config), "", func(ctx context.Context, shop workshop.Workshop) error {
						return shop.Debug(ctx, path)
					})
				}
				return runningScripts(cmd.Context(), func(ctx context.Context) error {
					if profiling {
						return newWorkshop(config).Profile(ctx, path)
					}
					program, err := lang.CompileFile(path, lib.All()...)
					if err != nil {
						return err
					}
					return program.Run(ctx, config)
				})
			})
		},
	}
	addSetFlag(cmd)
	addONNXLibFlag(cmd)
	cmd.Flags().BoolVar(&debugging, "debug", false, "stop before the first statement, to step, set breakpoints and look at variables")
	cmd.Flags().BoolVar(&profiling, "profile", false, "at the end, show the time taken by each function and stage")
	cmd.MarkFlagsMutuallyExclusive("debug", "profile")
	cmd.Flags().SetInterspersed(false)
	return cmd
}
