package socket

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib/internal/message"
)

var (
	errTimeout      = errors.New("timed out")
	errClosed       = errors.New("the socket is closed")
	errHungUp       = errors.New("the other side has closed the connection")
	errClientNumber = errors.New("only a server takes the number of a client")
)

// A link is one connection. Its locks keep the messages of several threads
// whole; they are taken only while other threads may run.
type link struct {
	socket           *socket
	conn             net.Conn
	in               *message.Reader
	reading, writing sync.Mutex
	forget           func()
}

func newLink(t *lang.Thread, s *socket, conn net.Conn) *link {
	return &link{socket: s, conn: conn, in: message.NewReader(conn), forget: t.OnClose(quietly(conn.Close))}
}

// quietly drops the error of closing twice, the only one that a socket gives.
func quietly(closer func() error) func() error {
	return func() error {
		_ = closer()
		return nil
	}
}

func (l *link) close() {
	l.forget()
	_ = l.conn.Close()
}

// block lets other threads run during work, which it ends by closing what that
// waits on if the run is cancelled.
func block(t *lang.Thread, on io.Closer, work func() error) (err error) {
	defer context.AfterFunc(t.Context(), func() { _ = on.Close() })()
	t.Blocking(func() { err = work() })
	return plain(err)
}

// plain leaves only the cause of a network's error.
func plain(err error) error {
	if e, ok := errors.AsType[net.Error](err); ok && e.Timeout() {
		return errTimeout
	} else if errors.Is(err, net.ErrClosed) {
		return errClosed
	} else if errors.Is(err, io.EOF) {
		return errHungUp
	} else if e, ok := errors.AsType[*os.SyscallError](err); ok {
		return e.Err
	} else if e, ok := errors.AsType[*net.OpError](err); ok {
		return e.Err
	}
	return err
}

// input runs work, which alone reads from l.in meanwhile.
func (l *link) input(t *lang.Thread, work func() error) error {
	deadline := l.socket.deadline()
	err := block(t, l.conn, func() error {
		l.reading.Lock()
		defer l.reading.Unlock()
		_ = l.conn.SetReadDeadline(deadline) // reading fails too if this does
		return work()
	})
	if err != nil {
		return fmt.Errorf("reading from the socket: %w", err)
	}
	return nil
}

func (l *link) output(t *lang.Thread, data []byte) error {
	deadline := l.socket.deadline()
	if err := block(t, l.conn, func() error { return l.transmit(data, deadline) }); err != nil {
		return fmt.Errorf("writing to the socket: %w", err)
	}
	return nil
}

func (l *link) transmit(data []byte, deadline time.Time) error {
	l.writing.Lock()
	defer l.writing.Unlock()
	_ = l.conn.SetWriteDeadline(deadline)
	n, err := l.conn.Write(data)
	if err != nil && n > 0 {
		_ = l.conn.Close() // whatever followed would pass for the rest
	}
	return err
}

func write(t *lang.Thread, l *link, values []lang.Value) (lang.Value, error) {
	var data []byte
	for _, v := range values {
		data = append(data, message.New(t, message.Data, v).Bytes()...)
	}
	return lang.Null(), l.output(t, data)
}

func read(t *lang.Thread, l *link, args []lang.Value) (lang.Value, error) {
	if len(args) > 0 {
		return lang.Null(), errClientNumber
	}
	var m message.Message
	if err := l.input(t, func() (err error) { m, err = l.in.Next(); return err }); err != nil {
		return lang.Null(), err
	}
	if m.Kind != message.Data {
		l.close() // or the caller would wait for ever
		return lang.Null(), errors.New("the other side made a remote call, which only run answers")
	}
	return m.Value(t), nil
}

func send(t *lang.Thread, l *link, args []lang.Value) (lang.Value, error) {
	if len(args) != 1 {
		return lang.Null(), errors.New("send takes the text, and on a server the number of a client before it")
	}
	return lang.Null(), l.output(t, []byte(args[0].String()))
}

func get(t *lang.Thread, l *link, args []lang.Value) (lang.Value, error) {
	if len(args) > 0 {
		return lang.Null(), errClientNumber
	}
	return l.text(t, 1, 1)
}

func receive(t *lang.Thread, l *link, args []lang.Value) (lang.Value, error) {
	switch {
	case len(args) == 0:
		return l.text(t, 1, message.MaxSize)
	case len(args) > 1:
		return lang.Null(), errClientNumber
	}
	count := args[0].Int()
	if count < 0 || count > message.MaxSize {
		return lang.Null(), fmt.Errorf("receive takes from 0 to %d characters, not %d", message.MaxSize, count)
	}
	return l.text(t, int(count), int(count))
}

// text waits for the least number of characters, and takes up to the most of
// those that have arrived. A byte that is not UTF-8 counts as one.
func (l *link) text(t *lang.Thread, least, most int) (lang.Value, error) {
	var taken []byte
	err := l.input(t, func() error {
		size, count := 0, 0
		for arrived, err := l.in.Peek(0); ; arrived, err = l.in.Peek(len(arrived) + 1) {
			ended := errors.Is(err, io.EOF)
			if err != nil && !ended {
				return err
			}
			for ; count < most && size < len(arrived) && (ended || utf8.FullRune(arrived[size:])); count++ {
				_, width := utf8.DecodeRune(arrived[size:])
				size += width
			}
			if count >= least || ended {
				taken = l.in.Take(size)
				return nil
			}
		}
	})
	return lang.String(string(taken)), err
}
