//go:build unix

package python

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/lang"
)

func run(ctx context.Context, source string, args ...string) (stdout, stderr string, err error) {
	var out, errs strings.Builder
	program, err := lang.Compile("test.atn", source, Library())
	if err == nil {
		err = program.Run(ctx, lang.Config{Args: args, Stdout: &out, Stderr: &errs})
	}
	return out.String(), errs.String(), err
}

// Python and a process that it starts hold a connection, which ends when both have.
func TestNoProcessOutlivesTheRun(t *testing.T) {
	needPython(t)
	const begin = `python p; p.run(@"
import os, socket, subprocess, time
def begin(port):
    global line
    line = socket.create_connection(("127.0.0.1", int(port)))
    subprocess.Popen(["sleep", "60"], stdin=line)
"@); p.execute("begin", _args[0]);`
	for name, c := range map[string]struct{ rest, want string }{
		"the end":   {"", ""},
		"a failure": {`raise("oops");`, "oops"},
		"a crash":   {`p.run("os.kill(os.getpid(), 9)");`, "the Python process has ended (signal: killed)"},
		"cancelled": {`try { p.run("line.send(b'!'); time.sleep(60)"); } catch {}`, "context canceled"},
	} {
		t.Run(name, func(t *testing.T) {
			listener, err := net.Listen("tcp", "127.0.0.1:0")
			if err != nil {
				t.Fatal(err)
			}
			defer listener.Close()
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			ended := make(chan error, 1)
			go func() {
				conn, err := listener.Accept()
				if err == nil {
					defer conn.Close()
					_ = conn.SetDeadline(time.Now().Add(30 * time.Second))
					if _, err = conn.Read(make([]byte, 1)); err == nil {
						cancel()
						_, err = conn.Read(make([]byte, 1))
					}
				}
				ended <- err
			}()
			_, _, err = run(ctx, begin+c.rest, strconv.Itoa(listener.Addr().(*net.TCPAddr).Port))
			if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
				t.Fatalf("got %v, want %q", err, c.want)
			}
			if err := <-ended; !errors.Is(err, io.EOF) {
				t.Errorf("a process lives on: %v", err)
			}
		})
	}
}

func TestOtherInterpreters(t *testing.T) {
	needPython(t)
	for wrapper, want := range map[string]string{
		`echo banner; exec python3 "$@"`: "2\nbanner\n",
		`echo broken >&2; exit 7`:        "broken\n(exit status 7)",
	} {
		path := filepath.Join(t.TempDir(), "wrapper")
		if err := os.WriteFile(path, []byte("#!/bin/sh\n"+wrapper), 0o700); err != nil {
			t.Fatal(err)
		}
		stdout, stderr, err := run(t.Context(), `python p(_args[0]); println(p.execute("abs", -2));`, path)
		if err != nil {
			_, cause, _ := strings.Cut(errors.Unwrap(err).Error(), "has ended ")
			stderr += cause
		}
		if stdout+stderr != want {
			t.Errorf("%s: got %q and %q, %v", wrapper, stdout, stderr, err)
		}
	}
}
