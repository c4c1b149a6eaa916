package socket

import (
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.Run(t, "testdata/*.txt", Library()) }

// server starts a script whose socket s listens, and returns its address.
func server(ctx context.Context, t *testing.T, functions string) (*lang.Script, *net.TCPAddr) {
	t.Helper()
	program, err := lang.Compile("server.atn", "socket s; s.createserver(0, 1);\n"+functions, Library())
	if err != nil {
		t.Fatal(err)
	}
	script, err := program.Start(ctx, lang.Config{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = script.Close() })
	s, _ := script.Lookup("s")
	return script, s.Data().(*socket).listener.Addr().(*net.TCPAddr)
}

func dial(t *testing.T, address *net.TCPAddr) *net.TCPConn {
	t.Helper()
	conn, err := net.DialTCP("tcp", nil, address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func TestServerIsOnLoopbackAndEndsWithTheRun(t *testing.T) {
	script, address := server(t.Context(), t, "function accept() { s.wait(); }")
	if !address.IP.IsLoopback() {
		t.Fatalf("listens on %v", address)
	}
	conn := dial(t, address)
	if _, err := script.Call("accept"); errors.Join(err, script.Close()) != nil {
		t.Fatal(err)
	}
	if _, err := conn.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("the client's connection gives %v", err)
	}
	client, _ := server(t.Context(), t, `function join(int port) { socket c; c.connect("127.0.0.1", port); }`)
	if _, err := client.Call("join", lang.Int(address.Port)); err == nil || !strings.Contains(err.Error(), "refused") {
		t.Errorf("connecting after the end gives %v", err)
	}
}

func TestHalfClosedPeers(t *testing.T) {
	for _, c := range []struct{ sent, code, want string }{
		{"né\xc3", `s.send(id, s.receive(id, 100).size());`, "3"},
		{"", `s.run(id, "END"); s.send(id, "bye");`, "bye"},
		{"\xffATN\x01D\x09\x00\x00\x00i", `s.read(id);`, "closed in the middle of a message"},
		{"\xffATN\x01D\xff\xff\xff\xff", `s.read(id);`, "over the limit of 64 MiB"},
		{"\xffATN\x01Q\xff\xff\xff\xff", `s.run(id, "END");`, "over the limit of 64 MiB"},
		{"\xffATN\x01Q\x01\x00\x00\x00?", `s.run(id, "END");`, "\xffATN\x01F\x24\x00\x00\x00a value that was received is damaged"},
		{"\xffATN\x01Q\x01\x00\x00\x00n", `s.run(id, "END");`, "the request lacks a name"},
		{"\xffATN\x01D\x01\x00\x00\x00t", `s.run(id, "END");`, `run takes only calls and "END"`},
	} {
		script, address := server(t.Context(), t,
			"function talk() { int id = s.wait(); string e; try {"+c.code+"} catch (e) { s.send(id, e); } s.close(); }")
		conn := dial(t, address)
		_, written := io.WriteString(conn, c.sent)
		shut := conn.CloseWrite()
		_, called := script.Call("talk")
		answer, err := io.ReadAll(conn)
		if err = errors.Join(written, shut, called, err); err != nil || !strings.HasSuffix(string(answer), c.want) {
			t.Errorf("%q: got %q, %v; want %q", c.sent, answer, err, c.want)
		}
	}
}

func TestCancellingEndsEveryWait(t *testing.T) {
	for _, code := range []string{
		`s.wait()`, `s.read(id)`, `s.receive(id, 5)`, `s.run(id, "END")`, `while (true) s.write(id, [1..10000])`,
	} {
		ctx, cancel := context.WithCancel(t.Context())
		script, address := server(ctx, t, `function talk() { int id = s.wait(); s.send(id, "!"); try {`+code+`;} catch {} }`)
		conn := dial(t, address)
		go func() {
			_, _ = conn.Read(make([]byte, 1))
			time.AfterFunc(20*time.Millisecond, cancel)
		}()
		if _, err := script.Call("talk"); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", code, err)
		}
	}
}
