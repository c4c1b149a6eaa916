package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/pipeline"
)

const (
	// A run that ends before barDelay shows no bar.
	barDelay  = time.Second
	barPeriod = 200 * time.Millisecond
	eraseLine = "\r\x1b[K"
)

// A display shows a job on standard error: its messages, a bar below them if
// that is a terminal, and a summary.
type display struct {
	job     *pipeline.Job
	withBar bool

	mutex        sync.Mutex // a script may print while the bar is drawn
	progress     pipeline.Progress
	start, drawn time.Time
	showing      bool // the bar is on the screen
	midLine      bool // a script has printed part of a line
}

func watch(job *pipeline.Job, keepGoing bool) *display {
	d := &display{job: job, start: time.Now()}
	// Annotations that reach the terminal, even through a pager, leave no room for a bar.
	stdout, err := os.Stdout.Stat()
	d.withBar = atTerminal(os.Stderr) && os.Getenv("TERM") != "dumb" && (!job.UsesStdout() || err == nil && stdout.Mode().IsRegular())
	stderr := d.above(os.Stderr)
	job.Warn, job.Progress = warnTo(stderr), d.update
	if keepGoing {
		job.Skip = func(err error) { fmt.Fprintln(stderr, "athanor:", err) }
	}
	return d
}

func atTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// above returns a writer to f that keeps out of the bar's way.
func (d *display) above(f *os.File) io.Writer {
	if !d.withBar || !atTerminal(f) {
		return f
	}
	return aboveBar{d, f}
}

type aboveBar struct {
	*display
	file *os.File
}

func (w aboveBar) Write(p []byte) (int, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.erase(); len(p) > 0 {
		w.midLine = p[len(p)-1] != '\n'
	}
	return w.file.Write(p)
}

func (d *display) erase() {
	if d.showing {
		d.showing = false
		fmt.Fprint(os.Stderr, eraseLine)
	}
}

func (d *display) update(p pipeline.Progress) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.progress = p
	if !d.withBar || d.midLine || time.Since(d.start) < barDelay || time.Since(d.drawn) < barPeriod {
		return
	}
	line := bar(p, time.Since(d.start))
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 {
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprint(os.Stderr, eraseLine, line)
	d.showing, d.drawn = true, time.Now()
}

func bar(p pipeline.Progress, elapsed time.Duration) string {
	rate := grouped(int(float64(p.Words)/elapsed.Seconds())) + " words/s"
	if p.TotalBytes <= 0 || p.Bytes <= 0 {
		return counted(p.Words, "word") + "  " + rate
	}
	const width = 20
	share := min(1, float64(p.Bytes)/float64(p.TotalBytes))
	left := time.Duration(float64(elapsed) * (1 - share) / share).Round(time.Second)
	line := fmt.Sprintf("%3d%% [%-*s]  %s  %v left", int(100*share), width, strings.Repeat("=", int(share*width)), rate, left)
	if finished := p.Done + p.UpToDate + p.Skipped + p.Failed; finished > 0 {
		line += fmt.Sprintf("  %s/%s files", grouped(finished), grouped(p.Files))
	}
	return line
}

// finish sums up a job that has ended with err, and returns the command's error.
func (d *display) finish(err error) error {
	d.erase()
	p := d.progress
	faulty := p.BadRecords+p.Failed > 0
	if p.Files > 0 && d.job.Mirrors() || err == nil && (faulty || !d.drawn.IsZero() || d.job.Mirrors()) {
		shard, elapsed := "", time.Since(d.start)
		if d.job.Shard.Count > 0 {
			shard = fmt.Sprintf("shard %d/%d: ", d.job.Shard.Index, d.job.Shard.Count)
		}
		fmt.Fprintf(os.Stderr, "athanor: %s%s; %s, %s in %v (%s words/s)\n", shard, tally(p),
			counted(p.Sentences, "sentence"), counted(p.Words, "word"), rounded(elapsed), grouped(int(float64(p.Words)/elapsed.Seconds())))
	}
	if err == nil && faulty {
		return exitStatus(1)
	}
	return err
}

// tally says what has become of the files.
func tally(p pipeline.Progress) string {
	text := counted(p.Files, "file") + ": " + grouped(p.Done) + " done"
	add := func(n int, fate string) {
		if n > 0 {
			text += ", " + grouped(n) + " " + fate
		}
	}
	add(p.UpToDate, "up to date")
	add(p.Skipped, "skipped")
	add(p.Failed, "failed")
	add(p.Files-p.Done-p.UpToDate-p.Skipped-p.Failed, "still to do")
	if p.BadRecords > 0 {
		text += "; " + counted(p.BadRecords, "bad record") + " left out"
	}
	return text
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

func rounded(d time.Duration) time.Duration {
	if d < time.Minute {
		return d.Round(10 * time.Millisecond)
	}
	return d.Round(time.Second)
}
