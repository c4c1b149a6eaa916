//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

const ctrlC, ctrlD, arrowUp = "\x03", "\x04", "\x1b[A"

// A typist uses the command through a pseudo-terminal.
type typist struct {
	t      *testing.T
	cmd    *exec.Cmd
	tty    *os.File
	chunks chan string
	unread string
}

func sitDown(t *testing.T, dir string, args ...string) *typist {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "athanor", args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "TERM=xterm", "ATHANOR_HISTORY="+filepath.Join(dir, "history"), "VISUAL=cp edited.txt")
	tty, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 100})
	if err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	t.Cleanup(func() { tty.Close() })
	p := &typist{t: t, cmd: cmd, tty: tty, chunks: make(chan string, 1<<12)}
	go func() {
		defer close(p.chunks)
		for buf := make([]byte, 4096); ; {
			n, err := tty.Read(buf)
			if p.chunks <- string(buf[:n]); err != nil {
				return
			}
		}
	}()
	return p
}

// await waits until the texts have appeared, in order.
func (p *typist) await(texts ...string) {
	p.t.Helper()
	for _, text := range texts {
		for !strings.Contains(p.unread, text) {
			select {
			case chunk, open := <-p.chunks:
				if p.unread += chunk; !open {
					p.t.Fatalf("it ended without %q, after %q", text, p.unread)
				}
			case <-time.After(time.Minute):
				p.t.Fatalf("no %q in %q", text, p.unread)
			}
		}
		_, p.unread, _ = strings.Cut(p.unread, text)
	}
}

func (p *typist) press(keys string, then ...string) {
	p.t.Helper()
	if _, err := p.tty.WriteString(keys); err != nil {
		p.t.Fatal(err)
	}
	p.await(then...)
}

// leave ends the input, and checks that the terminal is as it was.
func (p *typist) leave() {
	p.t.Helper()
	p.press(ctrlD)
	if err := p.cmd.Wait(); err != nil {
		p.t.Error(err)
	}
	if mode, err := unix.IoctlGetTermios(int(p.tty.Fd()), unix.TCGETS); err != nil || mode.Lflag&unix.ECHO == 0 {
		p.t.Error("the terminal is left without echo", err)
	}
}

func writeFiles(t *testing.T, files map[string]string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestConsoleAtATerminal(t *testing.T) {
	t.Parallel()
	const prompt = "\n> "
	dir := writeFiles(t, map[string]string{"edited.txt": "println(6 * 9);"})
	p := sitDown(t, dir, "repl")
	p.await(":help", prompt)
	p.press("string wörd = 'été'\r", prompt)
	p.press("wö\t.uppe\t()\r", "'ÉTÉ'", prompt)
	p.press("function f(int n) {\r", "\n… ")
	p.press("\treturn n * 7;\r}\rf(6)\r", "42", prompt)
	p.press(arrowUp+" + 1\r", "43", prompt)
	p.press("if (false) {\r}\relse print(8 * 8);\r", "64", prompt)
	p.press("f(1, 2)\r", "does not take 2 arguments", prompt)

	// Ctrl-C drops an entry, or stops a loop, a thread, a wait, a read or a stage.
	p.press("[1,\r2", "\n… ", "2")
	p.press(ctrlC, prompt)
	p.press("int spins; bool stuck = true; function spin() { println(11 * 11); while (stuck) spins++; }\r", prompt)
	p.press("thread aside() { spin(); }\rfunction stage(sentence s) { spin(); }\rpipeline nlp('en'); nlp.add(stage); 9 * 9\r", "81", prompt)
	for _, endless := range []string{"spin()", "aside()", "println(11 * 11); pause(1000)", "nlp.apply('Hi.')"} {
		p.press(endless+"\r", "121\r\n")
		p.press(ctrlC, "interrupted", prompt)
	}
	p.press("stuck = false; nlp.apply('Hi.').size() + 500\r", "501", prompt)
	p.press("print(12 * 12); wörd.get()\r", "144", "144")
	p.press("x", "x")
	p.press(ctrlC, "interrupted", prompt)
	p.press("print(12 * 12); wörd.get()\r", "144", "144")
	p.press("secret\r", "'secret'", prompt)
	p.press(":edit new.atn\r", "54", prompt)
	p.press("1000 + 1\r", "1001", prompt)
	p.leave()

	if history, err := os.ReadFile(filepath.Join(dir, "history")); err != nil || strings.Contains(string(history), "secret") {
		t.Errorf("the history is %q, %v", history, err)
	}
	p = sitDown(t, dir, "-console")
	p.await(prompt)
	p.press(arrowUp+"\r", "1001", prompt)
	p.leave()
}

func TestDebuggerAtATerminal(t *testing.T) {
	t.Parallel()
	const prompt = "\ndebug> "
	p := sitDown(t, writeFiles(t, map[string]string{"a.atn": "int passes;\nprintln(5 * 5);\nwhile (true)\n  passes++;\n"}), "run", "--debug", "a.atn")
	p.await("a.atn:1", prompt)
	p.press("n\r", "a.atn:2", "passes = 0", prompt)
	p.press("pass\t + 77\r", "\n77", prompt)
	p.press("c\r", "25\r\n")
	p.press(ctrlC, "a.atn:", prompt)
	p.leave()
}
