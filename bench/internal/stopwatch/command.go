package stopwatch

import (
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strings"
	"time"
)

// A Command is a program to time. It runs in the scratch folder.
type Command struct {
	Program string
	Args    []string
	Env     []string
	Cores   int    // for a Go program; 0 means 1
	Input   string // a file in the scratch folder
	Discard bool   // standard output goes to the null device
	Weigh   bool   // measure memory too, which needs Linux
}

// Ours is athanor with arguments separated by spaces, and then more, which may hold spaces.
func (b *Bench) Ours(args string, more ...string) Command { return Peer(b.Athanor, args, more...) }

// Peer is the same for a program that may be on PATH.
func Peer(program, args string, more ...string) Command {
	return Command{Program: program, Args: append(strings.Fields(args), more...)}
}

// On returns the command with a number of cores.
func (c Command) On(cores int) Command {
	c.Cores = cores
	return c
}

// Has reports whether a program is on PATH.
func Has(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// Python returns CPython's path past any wrapper script, whose own time would be counted.
func Python() string {
	out, err := exec.Command("python3", "-c", "import sys; print(sys.executable)").Output()
	if err != nil {
		return "python3"
	}
	return strings.TrimSpace(string(out))
}

// A Run is a finished command. What was not measured is NaN, and so stays out of tables.
type Run struct {
	Absent    bool    // the program is not on PATH
	CPU       float64 // seconds of user and system time
	Wall      float64 // seconds by the clock
	First     float64 // seconds until the first output
	Megabytes float64 // at the peak
	Output    string
}

// Unmeasured stands for a program that is absent.
func Unmeasured() Run {
	nan := math.NaN()
	return Run{Absent: true, CPU: nan, Wall: nan, First: nan, Megabytes: nan}
}

// Run runs a command once.
func (b *Bench) Run(c Command) Run {
	if c.Input == "" {
		return b.Feed(c, nil)
	}
	file, err := os.Open(b.Path(c.Input))
	b.Check(err)
	defer file.Close()
	return b.Feed(c, file)
}

// Feed is Run with another standard input.
func (b *Bench) Feed(c Command, input io.Reader) Run {
	run := Unmeasured()
	if !Has(c.Program) {
		return run
	}
	cmd := exec.Command(c.Program, c.Args...)
	cmd.Env = append(append(os.Environ(), c.Env...), fmt.Sprint("GOMAXPROCS=", max(c.Cores, 1)))
	var stdout stampedText
	var stderr strings.Builder
	cmd.Dir, cmd.Stdin, cmd.Stderr = b.folder, input, &stderr
	if !c.Discard {
		cmd.Stdout = &stdout
	}
	start := time.Now()
	b.Check(cmd.Start())
	ended, peak := make(chan struct{}), make(chan float64, 1)
	if c.Weigh {
		go func() { peak <- watchMemory(cmd.Process.Pid, ended) }()
	} else {
		peak <- math.NaN()
	}
	err := cmd.Wait()
	run.Wall = time.Since(start).Seconds()
	close(ended)
	if err != nil {
		b.Fail("%s: %w: %s", cmd, err, &stderr)
	}
	run.Absent, run.Megabytes, run.Output = false, <-peak, stdout.text.String()
	run.CPU = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	if run.Output != "" {
		run.First = stdout.first.Sub(start).Seconds()
	}
	return run
}

// Best has the commands take three turns, and returns the least figures of each.
func (b *Bench) Best(commands ...Command) []Run {
	best := make([]Run, len(commands))
	for round := range b.Size(1, 3, 3) {
		for i, c := range commands {
			run := b.Run(c)
			if round > 0 {
				run = run.Least(best[i])
			}
			best[i] = run
		}
	}
	return best
}

// Least returns the run with the lesser of each figure.
func (r Run) Least(other Run) Run {
	r.CPU, r.Wall = min(r.CPU, other.CPU), min(r.Wall, other.Wall)
	r.First, r.Megabytes = min(r.First, other.First), min(r.Megabytes, other.Megabytes)
	return r
}

// A stampedText remembers when it was first written to.
type stampedText struct {
	text  strings.Builder
	first time.Time
}

func (t *stampedText) Write(p []byte) (int, error) {
	if t.first.IsZero() {
		t.first = time.Now()
	}
	return t.text.Write(p)
}

// watchMemory asks for a process's peak while it runs, because the figure that a
// parent gets afterwards includes the parent's own size.
func watchMemory(pid int, ended <-chan struct{}) float64 {
	megabytes := math.NaN()
	for tick := time.Tick(10 * time.Millisecond); ; {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
		_, peak, _ := strings.Cut(string(status), "VmHWM:")
		var kilobytes float64
		if _, err := fmt.Sscan(peak, &kilobytes); err == nil {
			megabytes = kilobytes * 1024 / 1e6
		}
		select {
		case <-ended:
			return megabytes
		case <-tick:
		}
	}
}
