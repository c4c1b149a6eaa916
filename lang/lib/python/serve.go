package python

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib/internal/message"
	"github.com/athanor-nlp/athanor/lang/lib/internal/remote"
)

// Serve runs a script for pyatan.load, and then answers calls of its public
// functions until requests ends, which also stops a call that is under way.
// The script's faults go to replies; the error is that of the connection.
func Serve(ctx context.Context, path string, args []string, libraries []*lang.Library, requests io.Reader, replies io.Writer) error {
	ctx, hangUp := context.WithCancelCause(ctx)
	defer hangUp(nil)
	incoming := make(chan message.Message)
	go func() { hangUp(receive(ctx, requests, incoming)) }()

	out := &outbox{w: replies}
	program, err := lang.CompileFile(path, libraries...)
	var script *lang.Script
	if err == nil {
		script, err = program.Start(ctx, lang.Config{
			Args: args, Stdout: printer{out, message.Stdout}, Stderr: printer{out, message.Stderr},
		})
	}
	if err == nil {
		err = errors.Join(answer(ctx, script.Thread(), incoming, out), script.Close())
	}
	if cause := context.Cause(ctx); cause != nil && !errors.Is(cause, errHungUp) {
		return cause
	} else if err != nil {
		return out.send(message.Message{Kind: message.Failure, Body: []byte(err.Error())})
	}
	return nil
}

var errHungUp = errors.New("the script was closed")

func receive(ctx context.Context, requests io.Reader, incoming chan<- message.Message) error {
	for in := message.NewReader(requests); ; {
		m, err := in.Next()
		if errors.Is(err, io.EOF) {
			return errHungUp
		} else if err != nil {
			return err
		}
		select {
		case incoming <- m:
		case <-ctx.Done():
			return nil
		}
	}
}

func answer(ctx context.Context, t *lang.Thread, incoming <-chan message.Message, out *outbox) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case request := <-incoming:
			reply, err := remote.Answer(t, request, (*lang.Error).Error)
			if err == nil {
				// Within a turn, since a thread of the script may be printing.
				err = t.Do(func() { _ = t.Flush() })
			}
			if err == nil {
				err = out.send(reply)
			}
			if err != nil {
				return err
			}
		}
	}
}

// An outbox sends whole messages, from any goroutine.
type outbox struct {
	mu sync.Mutex
	w  io.Writer
}

func (o *outbox) send(m message.Message) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	_, err := o.w.Write(m.Bytes())
	return err
}

// A printer is one of the script's standard streams.
type printer struct {
	out  *outbox
	kind message.Kind
}

func (p printer) Write(text []byte) (int, error) {
	for part := range slices.Chunk(text, message.MaxSize) {
		if err := p.out.send(message.Message{Kind: p.kind, Body: part}); err != nil {
			return 0, err
		}
	}
	return len(text), nil
}
