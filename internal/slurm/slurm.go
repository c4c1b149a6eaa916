// Package slurm runs the shards of a batch as a Slurm job array.
//
// Slurm starts a task again if its node fails. That is safe because a batch
// writes each output atomically and resumes where it was.
package slurm

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/athanor-nlp/athanor/internal/lazy"
)

// An Array is a job with one task for each shard. Task I runs
//
//	Command... --shard=I/Tasks -- Inputs...
//
// The nodes must see the command, the inputs and the folders under the same names.
type Array struct {
	Tasks   int
	Command []string
	Inputs  []string
	Options []string // for sbatch, one each: "--partition=long"

	Dir  string // the absolute path of the folder in which the tasks run
	Logs string // the folder for what they print, as JOB_TASK.out and JOB_TASK.err
}

// Run submits the array, tells submitted the job's ID, and waits for all the
// tasks. It then copies what they printed to stdout and stderr, in the order of
// the shards. If ctx is cancelled, so is the job.
func (a *Array) Run(ctx context.Context, stdout, stderr io.Writer, submitted func(id string)) error {
	script, err := a.Script()
	if err != nil {
		return err
	}
	sbatch := exec.CommandContext(ctx, "sbatch", "--wait", "--parsable")
	sbatch.Dir, sbatch.Stdin, sbatch.Stderr = a.Dir, strings.NewReader(script), stderr
	answer, err := sbatch.StdoutPipe()
	if err == nil {
		err = sbatch.Start()
	}
	if errors.Is(err, exec.ErrNotFound) {
		return errors.New("sbatch is not on PATH; run this on a machine that can submit jobs to Slurm")
	} else if err != nil {
		return err
	}
	var id, cluster string
	for lines := bufio.NewScanner(answer); lines.Scan(); {
		if match := jobID().FindStringSubmatch(lines.Text()); match != nil && id == "" {
			id, cluster = match[1], match[2]
			submitted(id)
		} else {
			fmt.Fprintln(stderr, lines.Text()) // a site's wrapper may have things to say
		}
	}
	err = sbatch.Wait()
	switch {
	case ctx.Err() != nil:
		return cmp.Or(cancel(id, cluster), fmt.Errorf("the Slurm job is cancelled (%w)", context.Cause(ctx)))
	case id == "":
		return errors.New("sbatch submitted no job")
	case err != nil:
		err = fmt.Errorf("not every task of Slurm job %s succeeded (%w); sacct -j %[1]s tells how they ended", id, err)
	}
	return errors.Join(a.relay(id, stdout, stderr), err)
}

var jobID = lazy.Regexp(`^(\d+)(?:;(\S+))?$`)

func cancel(id, cluster string) error {
	if id == "" {
		return nil
	}
	args := []string{id}
	if cluster != "" {
		args = []string{"--clusters=" + cluster, id}
	}
	if said, err := exec.Command("scancel", args...).CombinedOutput(); err != nil {
		return fmt.Errorf("the Slurm job %s may still be running: scancel: %w %s", id, err, said)
	}
	return nil
}

func (a *Array) relay(id string, stdout, stderr io.Writer) error {
	logs := a.Logs
	if !filepath.IsAbs(logs) {
		logs = filepath.Join(a.Dir, logs)
	}
	for task := 1; task <= a.Tasks; task++ {
		log := filepath.Join(logs, fmt.Sprintf("%s_%d", id, task))
		err := errors.Join(copyFile(stdout, log+".out"), copyFile(stderr, log+".err"))
		if errors.Is(err, os.ErrNotExist) {
			fmt.Fprintf(stderr, "shard %d/%d left no log: it never started, or its node does not share %s\n", task, a.Tasks, logs)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func copyFile(w io.Writer, name string) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = io.Copy(w, f)
	return err
}
