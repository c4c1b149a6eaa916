// Package python joins scripts and Python, in both directions and with no
// linking. The type python drives a python3 process, and [Serve] answers the
// Python package pyatan, whose source is in the folder of that name.
//
// Either way the two processes exchange the messages of a socket, over
// pipes. What the child prints travels in messages too, so it keeps its order
// and cannot be taken for an answer.
package python

import (
	"context"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/filelib"
	"github.com/athanor-nlp/athanor/lang/lib/internal/message"
)

// Library returns the library.
func Library() *lang.Library {
	return &lang.Library{
		Names:  []string{"pyatan", "python"},
		Types:  []*lang.Type{pythonType},
		Tables: []lang.Table{{On: pythonType, Methods: methods}},
	}
}

var pythonType = &lang.Type{
	Name: "python", Params: "string interpreter?",
	Help: "A Python process, started on first use and ended with the script. The interpreter is python3, unless another is named.",
	New: func(c *lang.Call) (any, error) {
		return &session{interpreter: c.Text(c.Arg(0)), turn: make(chan struct{}, 1)}, nil
	},
}

var methods = []lang.Method{
	{Name: "run", Params: "string code", Effects: true, Fn: forward("run"),
		Help: "Runs Python statements. What they define stays for later calls."},
	{Name: "import", Params: "string module", Effects: true, Fn: importModule,
		Help: `Imports a module by its name, or by the path of its ".py" file.`},
	{Name: "setpath", Params: "string folders...", Effects: true, Fn: forward("setpath"),
		Help: "Puts folders at the front of the path on which import looks."},
	{Name: "execute", Params: "string function, self arguments...", Result: "self", Effects: true, Fn: forward("call"),
		Help: `Calls a function that run has defined, one of an imported module, or a built-in one. The name may have dots, as in "math.sqrt".`},
	{Name: "close", Effects: true, Fn: closeSession,
		Help: "Ends the process. A later call starts a new one."},
}

// A session is the value of a python variable.
type session struct {
	interpreter string
	turn        chan struct{} // full while a thread is using the child
	child       *child
}

// enter waits until no other thread is using the session.
func enter(c *lang.Call) (s *session, leave func()) {
	s = c.Recv.Data().(*session)
	select {
	case s.turn <- struct{}{}:
	default:
		c.Blocking(func() {
			select {
			case s.turn <- struct{}{}:
			case <-c.Context().Done():
			}
		})
	}
	return s, func() { <-s.turn }
}

func forward(operation string) func(*lang.Call) (lang.Value, error) {
	return func(c *lang.Call) (lang.Value, error) {
		request := message.NewRequest(c.Thread, operation, c.Args...)
		s, leave := enter(c)
		defer leave()
		if s.child == nil {
			child, err := start(c.Thread, s.interpreter)
			if err != nil {
				return lang.Null(), err
			}
			s.child = child
		}
		filelib.Files(c.Thread).Flush() // Python may read what the script has written
		reply, err := s.child.ask(c.Thread, request)
		if err != nil {
			return lang.Null(), err
		}
		return reply.Outcome(c.Thread)
	}
}

func importModule(c *lang.Call) (lang.Value, error) {
	file, err := forward("import")(c)
	if !file.IsNull() {
		c.DependOn(file.String())
	}
	return lang.Null(), err
}

func closeSession(c *lang.Call) (lang.Value, error) {
	s, leave := enter(c)
	defer leave()
	child := s.child
	if s.child = nil; child != nil {
		defer context.AfterFunc(c.Context(), child.kill)()
		child.finish(c.Thread, c.Blocking)
	}
	return lang.Null(), nil
}
