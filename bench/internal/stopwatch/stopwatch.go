// Package stopwatch builds the athanor command and times it beside other programs.
package stopwatch

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// A Bench runs commands in a scratch folder, and nothing more once it has an error.
type Bench struct {
	Athanor string // the path of the command
	Err     error
	folder  string
}

// Main runs a benchmark from the project's root, and exits if it fails.
func Main(run func(*Bench)) {
	log.SetFlags(0)
	folder, err := os.MkdirTemp("", "bench")
	if err != nil {
		log.Fatal(err)
	}
	b := &Bench{Athanor: filepath.Join(folder, "athanor.exe"), folder: folder}
	if out, err := exec.Command("go", "build", "-o", b.Athanor, "./cmd/athanor").CombinedOutput(); err != nil {
		b.Err = fmt.Errorf("%w: %s", err, out)
	} else {
		run(b)
	}
	_ = os.RemoveAll(folder)
	if b.Err != nil {
		log.Fatal(b.Err)
	}
}

// Path returns the path of a file in the scratch folder.
func (b *Bench) Path(name string) string { return filepath.Join(b.folder, name) }

// Write makes a file in the scratch folder.
func (b *Bench) Write(name string, data []byte) {
	if b.Err == nil {
		b.Err = os.WriteFile(b.Path(name), data, 0o644)
	}
}

// A Run is a finished command.
type Run struct {
	CPU, Wall float64 // seconds; the former is user and system time
	Output    string
}

// Run runs a program with arguments separated by spaces. A Go program gets the
// given number of cores.
func (b *Bench) Run(cores int, program, args string) Run {
	if b.Err != nil {
		return Run{}
	}
	cmd := exec.Command(program, strings.Fields(args)...)
	cmd.Dir, cmd.Env = b.folder, append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	start := time.Now()
	out, err := cmd.CombinedOutput()
	if err != nil {
		b.Err = fmt.Errorf("%s: %w: %s", cmd, err, out)
		return Run{}
	}
	return Run{(cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), time.Since(start).Seconds(), string(out)}
}

// Row prints a row of a Markdown table, unless there is an error.
func (b *Bench) Row(cells ...any) {
	if b.Err != nil {
		return
	}
	for _, cell := range cells {
		if x, ok := cell.(float64); ok {
			cell = fmt.Sprintf("%.2f", x)
		}
		fmt.Print("| ", cell, " ")
	}
	fmt.Println("|")
}

// Heading prints the head of a table.
func (b *Bench) Heading(titles ...any) {
	if b.Row(titles...); b.Err == nil {
		fmt.Println(strings.Repeat("|---", len(titles)) + "|")
	}
}
