package socket

import (
	"errors"
	"fmt"
	"slices"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
	"github.com/athanor-nlp/athanor/lang/lib/internal/message"
	"github.com/athanor-nlp/athanor/lang/lib/internal/remote"
)

// serve answers requests until the client stops it.
func serve(t *lang.Thread, l *link, args []lang.Value) (lang.Value, error) {
	if len(args) != 1 {
		return lang.Null(), errNotServer
	}
	stop := args[0].String()
	for {
		var m message.Message
		stopped := false
		err := l.input(t, func() (err error) {
			if stop != "" {
				stopped, err = l.in.Skip(stop)
			}
			if !stopped && err == nil {
				m, err = l.in.Next()
			}
			return err
		})
		switch {
		case stopped || errors.Is(err, errHungUp):
			return lang.Null(), nil
		case err != nil:
			return lang.Null(), err
		case m.Kind != message.Request:
			if v := m.Value(t); v.Kind() != lang.StringKind || v.String() != stop {
				return lang.Null(), fmt.Errorf("the client wrote %s, where run takes only calls and %q", vm.Describe(v), stop)
			}
			return lang.Null(), nil
		}
		// The cause alone: the rest of an error quotes the server's source.
		reply, err := remote.Answer(t, m, func(e *lang.Error) string { return e.Err.Error() })
		if err == nil {
			err = l.output(t, reply.Bytes())
		}
		if err != nil {
			return lang.Null(), err
		}
	}
}

// ask sends a request and waits for its answer.
func (l *link) ask(t *lang.Thread, operation string, args ...lang.Value) (lang.Value, error) {
	request, deadline := message.NewRequest(t, operation, args...).Bytes(), l.socket.deadline()
	var reply message.Message
	err := l.input(t, func() (err error) {
		if err = l.transmit(request, deadline); err == nil {
			reply, err = l.in.Next()
		}
		if err != nil || reply.Kind != message.Result && reply.Kind != message.Failure {
			l.close() // a late answer must not pass for that of the next call
		}
		return err
	})
	if err != nil {
		return lang.Null(), fmt.Errorf("a remote call failed: %w", errors.Unwrap(err))
	}
	return reply.Outcome(t)
}

func (l *link) mustAsk(t *lang.Thread, operation string, args ...lang.Value) lang.Value {
	result, err := l.ask(t, operation, args...)
	if err != nil {
		t.Fail(err)
	}
	return result
}

func getFunction(t *lang.Thread, l *link, args []lang.Value) (lang.Value, error) {
	name := args[0]
	if _, err := l.ask(t, remote.FindFunction, name); err != nil {
		return lang.Null(), err
	}
	return vm.NativeFunction(name.String(), func(t *lang.Thread, args []lang.Value) lang.Value {
		return l.mustAsk(t, remote.Call, slices.Concat([]lang.Value{name}, args)...)
	}), nil
}

// A frameHandle stands for a global variable of the server.
type frameHandle struct {
	link *link
	name lang.Value
}

var frameType = &lang.Type{
	Name: "remoteframe",
	Help: "A frame on a server, from socket.getframe. Its public functions can be called, and its public fields read.",
	Dispatch: func(c *lang.Call, method string) (lang.Value, error) {
		f := c.Recv.Data().(*frameHandle)
		return f.link.ask(c.Thread, remote.CallMethod, slices.Concat([]lang.Value{f.name, lang.String(method)}, c.Args)...)
	},
}

func (f *frameHandle) ReadField(t *lang.Thread, field string) lang.Value {
	return f.link.mustAsk(t, remote.ReadField, f.name, lang.String(field))
}

func getFrame(t *lang.Thread, l *link, args []lang.Value) (lang.Value, error) {
	_, err := l.ask(t, remote.FindFrame, args[0])
	return frameType.Wrap(&frameHandle{l, args[0]}), err
}
