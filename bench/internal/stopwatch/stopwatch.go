// Package stopwatch times commands beside each other, and prints tables.
package stopwatch

import (
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
)

// Options are the command's flags, and the program that it has built.
type Options struct {
	Athanor             string
	Shared, GCIDE       string
	Model, Models, Plot string
	Full, Trial         bool
}

// A Bench is one benchmark's scratch folder and output. As in a test, a failure
// ends the benchmark at once, so its methods return no errors.
type Bench struct {
	Options
	out    io.Writer
	folder string
	err    error
}

// Measure runs a benchmark. One that is skipped has not failed.
func Measure(out io.Writer, options Options, benchmark func(*Bench)) error {
	folder, err := os.MkdirTemp("", "bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	defer debug.FreeOSMemory() // now, and not while the next one is timed
	b, done := &Bench{Options: options, out: out, folder: folder}, make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				b.err = fmt.Errorf("%v\n%s", cause, debug.Stack())
			}
		}()
		benchmark(b)
	}()
	<-done
	return b.err
}

// Check ends the benchmark if there is an error.
func (b *Bench) Check(err error) {
	if err != nil {
		b.err = err
		runtime.Goexit()
	}
}

// Fail ends the benchmark with an error.
func (b *Bench) Fail(format string, args ...any) { b.Check(fmt.Errorf(format, args...)) }

// Skip ends the benchmark with a line that says what it lacks.
func (b *Bench) Skip(need string) {
	b.Say("Skipped: this needs %s.", need)
	runtime.Goexit()
}

// Need returns the absolute form of a path, and skips the rest of the benchmark if nothing is there.
func (b *Bench) Need(path string) string {
	if _, err := os.Stat(path); err != nil {
		b.Skip(path)
	}
	path, err := filepath.Abs(path)
	b.Check(err)
	return path
}

// Data is Need for a path in the shared folder.
func (b *Bench) Data(path string) string { return b.Need(filepath.Join(b.Shared, path)) }

// Size chooses how much work to do.
func (b *Bench) Size(trial, usual, full int) int {
	switch {
	case b.Trial:
		return trial
	case b.Full:
		return full
	}
	return usual
}

// Path returns the path of a file in the scratch folder.
func (b *Bench) Path(name string) string { return filepath.Join(b.folder, name) }

// Write makes a file in the scratch folder.
func (b *Bench) Write(name string, data []byte) { b.Check(os.WriteFile(b.Path(name), data, 0o644)) }

// Read returns what a file holds.
func (b *Bench) Read(path string) []byte {
	data, err := os.ReadFile(path)
	b.Check(err)
	return data
}

// Unzip returns what a gzipped file holds.
func (b *Bench) Unzip(path string) (data []byte) {
	file, err := os.Open(b.Need(path))
	b.Check(err)
	defer file.Close()
	r, err := gzip.NewReader(file)
	if err == nil {
		data, err = io.ReadAll(r)
	}
	if err != nil {
		b.Fail("%s: %w", path, err)
	}
	return data
}

// Say prints a paragraph.
func (b *Bench) Say(format string, args ...any) { fmt.Fprintf(b.out, "\n"+format+"\n", args...) }

// Heading starts a Markdown table.
func (b *Bench) Heading(titles ...any) {
	fmt.Fprintln(b.out)
	b.Row(titles...)
	fmt.Fprintln(b.out, "|---"+strings.Repeat("|--:", len(titles)-1)+"|")
}

// Row prints a row of the table. A float64 gets two decimals.
func (b *Bench) Row(cells ...any) {
	for _, cell := range cells {
		if x, ok := cell.(float64); ok {
			cell = Cell("%.2f", x)
		}
		fmt.Fprint(b.out, "| ", cell, " ")
	}
	fmt.Fprintln(b.out, "|")
}

// Cell formats a figure, and leaves out one that was not measured.
func Cell(format string, x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return ""
	}
	return fmt.Sprintf(format, x)
}

// Ratio formats how many times a is greater than b.
func Ratio(a, b float64) string { return Cell("%.2f×", a/b) }
