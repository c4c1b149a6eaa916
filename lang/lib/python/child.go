package python

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib/internal/message"
)

// The child runs two of pyatan's modules, so that pyatan need not be installed.
var (
	//go:embed pyatan/pyatan/_wire.py
	wireSource string
	//go:embed pyatan/pyatan/_host.py
	hostSource string
)

// bootstrap reads those from standard input. The working folder is off the path
// meanwhile, or a user's queue.py would be taken for Python's.
const bootstrap = `import sys
sys.version_info >= (3, 9) or sys.exit("Athanor needs Python 3.9 or later")
path, sys.path = sys.path, [p for p in sys.path if p]
sys.modules["_athanor"] = type(sys)("_athanor")
for name, size in ("_wire", %d), ("_host", %d):
    m = sys.modules["_athanor." + name] = type(sys)("_athanor." + name)
    m.__package__ = "_athanor"
    exec(compile(sys.stdin.buffer.read(size), "<athanor>", "exec"), vars(m))
sys.path = path
m.main()
`

// grace is how long Python may take to end, once it has been asked to.
const grace = 5 * time.Second

// A child is a Python process, with those that it starts.
type child struct {
	cmd      *exec.Cmd
	requests *os.File
	events   chan message.Message // closed once the process has ended, and death says how
	death    error
	forget   func()

	mu     sync.Mutex
	reaped bool // so its number may be another's
}

func findInterpreter(named string) (string, error) {
	path, err := exec.LookPath(cmp.Or(named, "python3"))
	if err != nil && named == "" {
		if path, err := exec.LookPath("python"); err == nil {
			return path, nil
		}
	}
	return path, err
}

func start(t *lang.Thread, interpreter string) (*child, error) {
	path, err := findInterpreter(interpreter)
	var p *child
	if err == nil {
		p, err = launch(path)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot start Python: %w", err)
	}
	p.forget = t.OnClose(func() error {
		p.finish(t, func(wait func()) { wait() })
		return nil
	})
	// It answers once it has read its source, and is ready.
	if _, err := p.exchange(t, []byte(wireSource+hostSource)); err != nil {
		p.forget()
		return nil, fmt.Errorf("cannot start %s: %w", path, err)
	}
	return p, nil
}

func launch(path string) (*child, error) {
	var reads, writes [3]*os.File
	var err error
	for i := 0; i < len(reads) && err == nil; i++ {
		reads[i], writes[i], err = os.Pipe()
	}
	cmd := exec.Command(path, "-c", fmt.Sprintf(bootstrap, len(wireSource), len(hostSource)))
	cmd.Stdin, cmd.Stdout, cmd.Stderr = reads[0], writes[1], writes[2]
	if ownGroup(cmd); err == nil {
		err = cmd.Start()
	}
	if closeAll(reads[0], writes[1], writes[2]); err != nil {
		closeAll(writes[0], reads[1], reads[2])
		return nil, err
	}
	p := &child{cmd: cmd, requests: writes[0], events: make(chan message.Message, 64)}
	go p.watch(reads[1], reads[2])
	return p, nil
}

func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close()
	}
}

// watch turns all that the process does into events.
func (p *child) watch(replies, stderr *os.File) {
	var readers sync.WaitGroup
	var garbled error
	readers.Go(func() {
		garbled = p.readMessages(replies)
		p.kill() // it can answer no more
	})
	readers.Go(func() { _, _ = io.Copy(strayText(p.events), stderr) })

	_ = p.cmd.Wait() // its state says more
	p.kill()         // for what it has started
	p.mu.Lock()
	p.reaped = true
	p.mu.Unlock()
	// A process that has left the group may hold the pipes open.
	giveUp := time.AfterFunc(time.Second, func() { closeAll(replies, stderr) })
	readers.Wait()
	giveUp.Stop()
	closeAll(p.requests, replies, stderr)
	p.death = cmp.Or(garbled, fmt.Errorf("the Python process has ended (%v)", p.cmd.ProcessState))
	close(p.events)
}

func (p *child) readMessages(replies io.Reader) error {
	in := message.NewReader(replies)
	_, _ = strayText(p.events).Write(in.Preamble()) // from a wrapper, or sitecustomize.py
	for {
		m, err := in.Next()
		if errors.Is(err, io.EOF) || errors.Is(err, os.ErrClosed) {
			return nil
		} else if err != nil {
			return fmt.Errorf("the Python process was stopped: %w", err)
		}
		p.events <- m
	}
}

// strayText takes what bypasses Python's sys.stdout and sys.stderr.
type strayText chan<- message.Message

func (events strayText) Write(text []byte) (int, error) {
	if len(text) > 0 {
		events <- message.Message{Kind: message.Stderr, Body: append([]byte(nil), text...)}
	}
	return len(text), nil
}

func (p *child) kill() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.reaped {
		killGroup(p.cmd.Process)
	}
}

func (p *child) ask(t *lang.Thread, request message.Message) (message.Message, error) {
	return p.exchange(t, request.Bytes())
}

func (p *child) exchange(t *lang.Thread, data []byte) (reply message.Message, err error) {
	defer context.AfterFunc(t.Context(), p.kill)()
	answered := false
	defer func() {
		if !answered { // a late answer must not pass for that of the next call
			p.kill()
		}
	}()
	// If this fails the process has ended, and the events tell how.
	go func() { _, _ = p.requests.Write(data) }()
	if reply, answered = p.await(t, t.Blocking); !answered {
		return reply, p.death
	}
	return reply, nil
}

// await passes on what the process prints, until it answers or has ended.
func (p *child) await(t *lang.Thread, blocking func(func())) (m message.Message, alive bool) {
	for {
		blocking(func() { m, alive = <-p.events })
		var err error
		switch m.Kind {
		case message.Stdout:
			_, err = t.Stdout().Write(m.Body)
		case message.Stderr:
			_, err = t.Stderr().Write(m.Body)
		default:
			return m, alive
		}
		if err != nil { // or it might print to a closed pipe for ever
			p.kill()
		}
	}
}

// finish asks the process to end, so that it closes its files, and sees that it does.
func (p *child) finish(t *lang.Thread, blocking func(func())) {
	_ = p.requests.Close()
	defer time.AfterFunc(grace, p.kill).Stop()
	for alive := true; alive; {
		_, alive = p.await(t, blocking)
	}
	p.forget()
}
