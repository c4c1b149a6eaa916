package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/athanor-nlp/athanor/pipeline"
)

// untilInterrupted returns a context that Ctrl-C ends. A second one ends the process.
func untilInterrupted(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// runJob runs a job until it is done or interrupted.
func runJob(ctx context.Context, job *pipeline.Job, p *pipeline.Pipeline) error {
	return interruptibly(ctx, job, func(ctx context.Context) error { return job.Run(ctx, p) })
}

// interruptibly lets Ctrl-C cancel run, so that it can discard the job's output file.
func interruptibly(ctx context.Context, job *pipeline.Job, run func(context.Context) error) error {
	if job.Output == "" {
		return run(ctx) // a signal may simply end the process
	}
	ctx, stop := untilInterrupted(ctx)
	defer stop()
	err := run(ctx)
	switch {
	case err == nil || ctx.Err() == nil:
		return err
	case job.Mirrors():
		fmt.Fprintf(os.Stderr, "athanor: interrupted; run the same command again to finish %s\n", job.Output)
	default:
		fmt.Fprintf(os.Stderr, "athanor: interrupted; %s is not written\n", job.Output)
	}
	return exitStatus(130)
}
