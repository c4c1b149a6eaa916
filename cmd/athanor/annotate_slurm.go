package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/athanor-nlp/athanor/internal/slurm"
	"github.com/athanor-nlp/athanor/pipeline"
)

type slurmFlags struct {
	tasks   int
	options []string
	print   bool
}

func (s *slurmFlags) add(cmd *cobra.Command) {
	cmd.Flags().IntVar(&s.tasks, "slurm", 0, "submit `N` shards to Slurm as a job array, and wait for them")
	cmd.Flags().StringArrayVar(&s.options, "slurm-option", nil, "pass an `option` such as --partition=long to sbatch; may be repeated")
	cmd.Flags().BoolVar(&s.print, "slurm-print", false, "print the job script in place of submitting it")
	cmd.MarkFlagsMutuallyExclusive("slurm", "shard")
}

func (s *slurmFlags) check(cmd *cobra.Command, job *pipeline.Job) error {
	switch asked := cmd.Flags().Changed("slurm") || s.print || len(s.options) > 0; {
	case asked && s.tasks < 1:
		return usageError{errors.New("--slurm needs a number of shards, as in --slurm 20")}
	case asked && !job.Mirrors():
		return usageError{errors.New("--slurm needs a folder of outputs, as in -o out/")}
	}
	return nil
}

// run has Slurm run this command line as shards, each on so many cores.
func (s *slurmFlags) run(cmd *cobra.Command, job *pipeline.Job, cores int) error {
	program, noProgram := os.Executable()
	dir, noDir := os.Getwd()
	if err := cmp.Or(noProgram, noDir); err != nil {
		return err
	}
	array := &slurm.Array{
		Tasks: s.tasks, Command: append([]string{program, cmd.Name()}, taskFlags(cmd.Flags())...), Inputs: job.Inputs,
		Dir: dir, Logs: filepath.Join(job.Output, ".athanor", "slurm"),
	}
	if cores > 0 {
		array.Options = []string{fmt.Sprint("--cpus-per-task=", cores)}
	}
	array.Options = append(array.Options, s.options...)
	script, err := array.Script()
	if err != nil {
		return usageError{err}
	}
	if _, err := job.Survey(); err != nil { // or else every task would wait in the queue to say so
		return err
	}
	if s.print {
		_, err := fmt.Fprint(cmd.OutOrStdout(), script)
		return err
	}

	// Only Ctrl-C cancels the job. It outlives a lost connection or a logout.
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGINT)
	defer stop()
	stderr, start := cmd.ErrOrStderr(), time.Now()
	submitted := false
	err = array.Run(ctx, cmd.OutOrStdout(), stderr, func(id string) {
		submitted = true
		fmt.Fprintf(stderr, "athanor: waiting for Slurm job %s, whose logs are in %s; Ctrl-C cancels it\n", id, array.Logs)
	})
	if ctx.Err() != nil {
		fmt.Fprintf(stderr, "athanor: %v; run the same command again to finish %s\n", err, job.Output)
		return exitStatus(130)
	} else if !submitted {
		return err
	}
	found, surveying := job.Survey()
	if surveying != nil {
		return errors.Join(err, surveying)
	}
	missing := found.Files - found.UpToDate - found.Skipped
	found.Done, found.UpToDate, found.Failed = found.UpToDate, 0, missing
	fmt.Fprintf(stderr, "athanor: all shards: %s; in %v\n", tally(found), rounded(time.Since(start)))
	if err == nil && missing > 0 {
		return errors.New("some inputs have no output, perhaps because they changed meanwhile; run the same command again")
	}
	return err
}

// taskFlags returns the flags that were given, without those for Slurm.
func taskFlags(flags *pflag.FlagSet) (args []string) {
	flags.Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if !strings.HasPrefix(flag.Name, "slurm") {
				args = append(args, "--"+flag.Name+"="+value)
			}
		}
	})
	return args
}
