//go:build unix

package main

import (
	"bufio"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// dawdle holds up the task that reaches file 20, for as long as gate is a FIFO.
const dawdle = `pipeline nlp("en");
function dawdle(sentence s) {
    if (s[1]["form"] == "20" and s[3]["form"] == "0") {
        file tries("tries", "a");
        tries.write("try ");
        tries.close();
        file gate("gate", "w");
    }
}
nlp.add(dawdle);
`

// needCluster returns the command by which .ci/slurm lets a test kill a node.
func needCluster(t *testing.T) (killNode string) {
	t.Helper()
	if killNode = os.Getenv("ATHANOR_KILL_NODE"); killNode == "" {
		t.Skip("this needs a Slurm cluster of its own; run .ci/slurm")
	}
	return killNode
}

func TestSlurmReportsAFailedTask(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	writeCorpus(t, dir, 1, rand.New(rand.NewPCG(2, 2)))
	mustDo(t, os.WriteFile(filepath.Join(dir, "corpus", "bad.conllu"), []byte("1\tNo\t_\n"), 0o666))
	said, err := annotateIn(dir, "-o", "out/", "--slurm", "2").CombinedOutput()
	for _, want := range []string{"bad.conllu:1: ", "all shards: 2 files: 1 done, 1 failed", "not every task"} {
		if err == nil || !strings.Contains(string(said), want) {
			t.Errorf("got %v and no %q in\n%s", err, want, said)
		}
	}
}

func TestSlurmJobIsCancelledByCtrlC(t *testing.T) {
	needCluster(t)
	dir := t.TempDir()
	writeCorpus(t, dir, 1, rand.New(rand.NewPCG(2, 2)))
	submit := annotateIn(dir, "-o", "out/", "--slurm", "2", "--slurm-option=--hold")
	stderr, err := submit.StderrPipe()
	mustDo(t, err)
	mustDo(t, submit.Start())
	_, err = bufio.NewReader(stderr).ReadString('\n')
	mustDo(t, err)
	before := succeed(t, exec.Command("squeue", "--noheader", "--states=pending"))
	mustDo(t, submit.Process.Signal(os.Interrupt))
	err = submit.Wait()
	if after := succeed(t, exec.Command("squeue", "--noheader", "--states=pending")); before == "" || after != "" || submit.ProcessState.ExitCode() != 130 {
		t.Errorf("got %v; the queue went from %q to %q", err, before, after)
	}
}

func TestSlurmSurvivesANode(t *testing.T) {
	killNode := needCluster(t)
	const files = 60
	dir := filepath.Join(t.TempDir(), `it's 100%j "$HOME" \n`)
	writeCorpus(t, dir, files, rand.New(rand.NewPCG(2, 2)))
	mustDo(t, os.WriteFile(filepath.Join(dir, "dawdle.atn"), []byte(dawdle), 0o666))
	mustDo(t, syscall.Mkfifo(filepath.Join(dir, "gate"), 0o666))
	const comment = `a "b" #c \d 'e'`
	submit := annotateIn(dir, "-s", "dawdle.atn", "-o", "out/", "--slurm", "4", "--slurm-option", "--comment="+comment)
	var said strings.Builder
	submit.Stdout, submit.Stderr = &said, &said
	mustDo(t, submit.Start())
	ended := make(chan error, 1)
	go func() { ended <- submit.Wait() }()

	// The task that is held up is the last in the queue.
	var node string
	for held := false; !held; {
		select {
		case err := <-ended:
			t.Fatalf("the job ended too soon: %v\n%s", err, &said)
		case <-time.After(time.Second):
		}
		_, err := os.Stat(filepath.Join(dir, "tries"))
		queue := succeed(t, exec.Command("squeue", "--noheader", "--format=%N %k"))
		if held = err == nil && strings.Count(queue, "\n") == 1; held && !strings.Contains(queue, comment) {
			t.Errorf("the site's option arrived as %s", queue)
		}
		node, _, _ = strings.Cut(queue, " ")
	}
	time.Sleep(2 * time.Second) // for it to commit the files before
	mustDo(t, os.Remove(filepath.Join(dir, "gate")))
	succeed(t, exec.Command(killNode, node))
	if err := <-ended; err != nil || !strings.Contains(said.String(), "all shards: 60 files: 60 done") {
		t.Fatalf("got %v\n%s", err, &said)
	}
	t.Logf("node %s was killed:\n%s", node, &said)
	if tries, _ := os.ReadFile(filepath.Join(dir, "tries")); string(tries) != "try try " || !strings.Contains(said.String(), "up to date") {
		t.Errorf("the task was not requeued and resumed; file 20 saw %q", tries)
	}

	succeed(t, annotateIn(dir, "-o", "calm/"))
	if got := readTree(t, filepath.Join(dir, "out")); len(got) != files || !maps.Equal(got, readTree(t, filepath.Join(dir, "calm"))) {
		t.Errorf("the cluster made %d files, which are not those of one machine", len(got))
	}
}
