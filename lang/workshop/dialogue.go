package workshop

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"golang.org/x/text/encoding/unicode"

	"github.com/athanor-nlp/athanor/internal/table"
	"github.com/athanor-nlp/athanor/lang"
)

var errInterrupted = errors.New("interrupted")

type completer = func(before string) (head string, words []string)

// A dialogue shares the standard streams between a tool and the script that it runs.
type dialogue struct {
	ctx      context.Context
	terminal *Terminal // or nil, for a pipe
	config   lang.Config
	// interrupt is called if the person gives up a line that the script asks for.
	interrupt func()

	reading  sync.Mutex
	piped    *bufio.Reader
	decoding sync.Once
	held     []string // lines that were given back
	lines    int      // how many have been read
	rest     []byte   // of the line that the script is reading

	writing    sync.Mutex
	unfinished []byte // the line on the screen, so far
}

func (w Workshop) newDialogue(ctx context.Context) *dialogue {
	d := &dialogue{ctx: ctx, terminal: w.Terminal, config: w.config()}
	d.piped, d.config.Stdin = bufio.NewReader(d.config.Stdin), d
	if d.terminal != nil {
		d.config.Stdout, d.config.Stderr = onScreen{d, d.config.Stdout}, onScreen{d, d.config.Stderr}
	}
	return d
}

// ask returns the next line, without its end. Only a terminal shows the prompt.
func (d *dialogue) ask(prompt string, complete completer) (string, error) {
	d.endLine()
	return d.readLine(prompt, complete)
}

func (d *dialogue) readLine(prompt string, complete completer) (line string, err error) {
	d.reading.Lock()
	defer d.reading.Unlock()
	switch {
	case len(d.held) > 0:
		line, d.held = d.held[0], d.held[1:]
	case d.terminal != nil:
		line, err = d.terminal.ReadLine(prompt, complete)
	default:
		line, err = d.readPiped()
	}
	if err == nil {
		d.lines++
	}
	return line, err
}

func (d *dialogue) readPiped() (string, error) {
	if err := d.ctx.Err(); err != nil {
		return "", err
	}
	var line string
	done := make(chan error, 1)
	go func() {
		d.decoding.Do(d.decodeMarkedUTF16)
		var err error
		line, err = d.piped.ReadString('\n')
		done <- err
	}()
	select {
	case <-d.ctx.Done():
		return "", d.ctx.Err()
	case err := <-done:
		if line == "" {
			return "", err
		}
		return strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"), nil
	}
}

func (d *dialogue) decodeMarkedUTF16() {
	if mark, _ := d.piped.Peek(2); string(mark) == "\xff\xfe" || string(mark) == "\xfe\xff" {
		d.piped = bufio.NewReader(unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM).NewDecoder().Reader(d.piped))
	}
}

// giveBack has the line that was just read come again.
func (d *dialogue) giveBack(line string) {
	d.reading.Lock()
	defer d.reading.Unlock()
	d.held, d.lines = append(d.held, line), d.lines-1
}

// Read is the script's standard input. It takes no more than a line at a time,
// and leaves the others to the tool.
func (d *dialogue) Read(p []byte) (int, error) {
	if len(d.rest) == 0 {
		// A line editor redraws the whole line, so the script's question becomes its prompt.
		question := d.takeUnfinished()
		if question != "" {
			fmt.Fprint(d.config.Stdout, "\r")
		}
		line, err := d.readLine(table.Printable(question), nil)
		d.takeUnfinished()
		if errors.Is(err, context.Canceled) {
			d.interrupt()
		}
		if err != nil {
			return 0, err
		}
		d.rest = []byte(line + "\n")
	}
	n := copy(p, d.rest)
	d.rest = d.rest[n:]
	return n, nil
}

// onScreen notes where the cursor is left.
type onScreen struct {
	*dialogue
	to io.Writer
}

func (s onScreen) Write(text []byte) (int, error) {
	const longest = 200
	s.writing.Lock()
	defer s.writing.Unlock()
	if end := bytes.LastIndexByte(text, '\n'); end >= 0 {
		s.unfinished = append(s.unfinished[:0], text[end+1:]...)
	} else if len(s.unfinished) < longest {
		s.unfinished = append(s.unfinished, text...)
	}
	return s.to.Write(text)
}

func (d *dialogue) takeUnfinished() string {
	d.writing.Lock()
	defer d.writing.Unlock()
	line := string(d.unfinished)
	d.unfinished = nil
	return line
}

func (d *dialogue) endLine() {
	if d.takeUnfinished() != "" {
		fmt.Fprintln(d.config.Stdout)
	}
}

// say writes a line of results, and warn one about the tool or an error.
func (d *dialogue) say(format string, args ...any) {
	d.endLine()
	fmt.Fprintf(d.config.Stdout, format+"\n", args...)
}

func (d *dialogue) warn(format string, args ...any) {
	d.endLine()
	fmt.Fprintf(d.config.Stderr, format+"\n", args...)
}

// onInterrupt calls react for each Ctrl-C from now until stop is called.
func (d *dialogue) onInterrupt(react func()) (stop func()) {
	var interrupts <-chan os.Signal
	if d.terminal != nil {
		interrupts = d.terminal.Interrupts
	}
	for len(interrupts) > 0 {
		<-interrupts
	}
	done := make(chan struct{})
	go func() {
		for {
			select {
			case <-interrupts:
				react()
			case <-done:
				return
			}
		}
	}()
	return func() { done <- struct{}{} }
}

// splitCommand parts a line into its first word and the rest.
func splitCommand(line string) (word, rest string) {
	word, rest, _ = strings.Cut(strings.TrimSpace(line), " ")
	return word, strings.TrimSpace(rest)
}
