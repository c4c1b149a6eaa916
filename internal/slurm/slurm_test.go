//go:build unix

package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestPathsStayText(t *testing.T) {
	odd := []string{"a b", "it's", `"$(touch x)"`, "`id`;", `\%j*~`, "x\r\n#PBS -q y\n#SBATCH -p z", "", "-o"}
	dir := filepath.Join(t.TempDir(), strings.Join(odd, ""))
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	a := &Array{Tasks: 2, Command: []string{"printf", "[%s]"}, Inputs: odd, Dir: dir, Logs: "-" + strings.Join(odd, "")}
	script, err := a.Script()
	if err != nil || strings.Contains(script, "\r\n") || strings.Contains(script, "\n#PBS") || strings.Contains(script, "\n#SBATCH -p") {
		t.Fatalf("got %v and\n%s", err, script)
	}
	task := exec.Command("sh", "-c", script)
	task.Env = append(os.Environ(), "SLURM_ARRAY_JOB_ID=9", "SLURM_ARRAY_TASK_ID=2")
	if said, err := task.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	var stdout, stderr strings.Builder
	if err := a.relay("9", &stdout, &stderr); err != nil || stdout.String() != "[--shard=2/2][--]["+strings.Join(odd, "][")+"]" {
		t.Errorf("the task got %q, %v", &stdout, err)
	}
	if !strings.HasPrefix(stderr.String(), "shard 1/2 left no log") {
		t.Errorf("of the task that never ran, it says %q", &stderr)
	}
}

func TestDirectives(t *testing.T) {
	for option, want := range map[string]string{
		"--exclusive": "--exclusive", "--time=1:00": "--time=1:00", "--mem 4G": "--mem=4G", "-plong": "-p long", "-p long": "-p long",
		`--comment=a "b" #c\`: `--comment="a \"b\" #c\\"`,
		"long":                "", "--x=a\nb": "", "--array=1": "", "": "",
	} {
		if got, err := directive(option); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v", option, got, err)
		}
	}
}

func TestRunReportsARefusal(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	a := &Array{Tasks: 1, Command: []string{"true"}, Dir: dir}
	var said strings.Builder
	if err := a.Run(t.Context(), &said, &said, nil); err == nil || !strings.Contains(err.Error(), "sbatch is not on PATH") {
		t.Errorf("got %v", err)
	}
	if err := os.WriteFile(filepath.Join(dir, "sbatch"), []byte("#!/bin/sh\necho no such partition >&2; exit 1"), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := a.Run(t.Context(), &said, &said, nil); err == nil || said.String() != "no such partition\n" {
		t.Errorf("got %v and %q", err, &said)
	}
}
