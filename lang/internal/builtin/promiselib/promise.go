// Package promiselib holds promises: calls that are made when their result is
// first needed, and only once.
package promiselib

import (
	"errors"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library holds the type promise and the function delay.
var Library = &vm.Library{
	Types: []*vm.Type{promiseType},
	Functions: []vm.Method{
		{Name: "delay", Params: "call f, self arguments...", Result: "promise", Fn: delay,
			Help: "Returns a promise to call f with these arguments, but does not call it yet."},
	},
	Tables: []vm.Table{{On: promiseType, Methods: []vm.Method{
		{Name: "force", Result: "self", Mutates: true, Effects: true, Fn: force,
			Help: "Returns the result of the call, which it makes the first time. A call that fails is made again the next time."},
		{Name: "forced", Result: "bool", Effects: true, Help: "Tells whether it has its result.",
			Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(c.Recv.Data().(*promise).done()), nil }},
	}}},
}

var promiseType = &vm.Type{Name: "promise", Help: "A call that delay has put off. Variables share it, and so its result."}

type promise struct {
	vm.Pending
	fn     vm.Value // null once it has given its result
	args   []vm.Value
	result vm.Value
	caller *vm.Thread // the thread that is making the call
}

func (p *promise) done() bool { return p.fn.IsNull() }

func delay(c *vm.Call) (vm.Value, error) {
	if c.Args[0].IsNull() {
		return vm.Null(), errors.New("delay needs a function")
	}
	p := &promise{fn: c.Args[0]}
	for _, arg := range c.Args[1:] {
		p.args = append(p.args, vm.Stored(arg))
	}
	return promiseType.Wrap(p), nil
}

func force(c *vm.Call) (vm.Value, error) {
	p := c.Recv.Data().(*promise)
	if p.caller == c.Thread {
		return vm.Null(), errors.New("a promise needs its own result")
	}
	vm.WaitUntil(c.Thread, func() bool { return p.caller == nil })
	if !p.done() {
		p.caller = c.Thread
		defer func() { p.caller = nil }()
		*p = promise{result: vm.Stored(c.Apply(p.fn, p.args...))}
	}
	return p.result, nil
}
