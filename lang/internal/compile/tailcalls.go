package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A callPlan has the parts of a call, so that it can be made as a tail call too.
type callPlan struct {
	receiver valueFn
	args     []argument
	code     *vm.Code // if it is known now
	target   func(*frame, *vm.Call) vm.Target
	// invoke makes the call if target finds nothing that a tail call can run.
	invoke func(*frame, *vm.Call) vm.Value
}

// planned returns the operand of an ordinary call that follows a plan.
func (c *compiler) planned(at syntax.Node, plan *callPlan) operand {
	x := c.dynamic(at, withArguments(plan.receiver, plan.args, plan.invoke))
	x.plan = plan
	return x
}

// pin has the current function make no tail calls until its result is called,
// because something is left to do after a return.
func (c *compiler) pin() func() {
	fn := c.fn
	fn.pins++
	return func() { fn.pins-- }
}

// markTails notes the calls and blocks in e whose value is that of e.
func (fn *function) markTails(e syntax.Expr) {
	switch e := e.(type) {
	case *syntax.Call, *syntax.Apply, *syntax.Block:
		if fn.tails == nil {
			fn.tails = map[syntax.Node]bool{}
		}
		fn.tails[e] = true
	case *syntax.Paren:
		fn.markTails(e.X)
	case *syntax.Conditional:
		fn.markTails(e.Then)
		fn.markTails(e.Else)
	case *syntax.Case:
		for _, result := range e.Results {
			fn.markTails(result)
		}
		fn.markTails(e.Otherwise)
	case *syntax.Formula:
		if e.Result == nil && !slices.ContainsFunc(e.Qualifiers, isGenerator) {
			fn.markTails(e.Body)
		}
	}
}

// returning compiles "return e".
func (c *compiler) returning(e syntax.Expr) stmt {
	fn, before := c.fn, c.fn.tailCalls
	if fn != c.main && fn.pins == 0 && !c.hasFinals() {
		fn.markTails(e)
	}
	x := c.argument(e, fn.result)
	if fn.tailCalls == before || fn.result == vm.AnyType {
		return c.result(x)
	}
	c.escapes(x, fn.result, false)
	value, site := x.values(), x.site
	return func(f *frame) vm.Value {
		v := value(f)
		if vm.IsTailCall(v) {
			return v
		}
		return vm.Pass(f.On(site), v, fn.result)
	}
}

// hasFinals reports whether leaving the current function may run a _final.
func (c *compiler) hasFinals() bool {
	for s := c.scope; s != nil; s = s.parent {
		if s.finals != nil && s.finals[0].owner == c.fn {
			return true
		}
	}
	return false
}

// tailCall returns x, the operand of the call e, as a tail call if it can be one.
func (c *compiler) tailCall(e syntax.Expr, x operand) operand {
	fn, plan := c.fn, x.plan
	if plan == nil || !fn.tails[e] {
		return x
	}
	if fn.tailCalls++; !fn.thread {
		fn.code.TailResult = fn.result
	}
	site := &vm.TailSite{Site: x.site, Result: fn.result}
	for _, arg := range plan.args {
		site.Sources = append(site.Sources, fn.sourceOf(arg))
	}
	ordinary, deep := x.values(), withArguments(plan.receiver, plan.args, func(f *frame, call *vm.Call) vm.Value {
		if to := plan.target(f, call); site.Allows(to.Code) {
			return vm.TailCall(f.T, to, call.Args, site)
		}
		return plan.invoke(f, call)
	})
	return operand{typ: vm.AnyType, site: x.site, shared: x.shared, v: func(f *frame) vm.Value {
		if plan.code != nil && plan.code.TailResult == nil || vm.Shallow(f.T) {
			return ordinary(f)
		}
		return deep(f)
	}}
}

// sourceOf returns an argument's entry in vm.TailSite.Sources.
func (fn *function) sourceOf(arg argument) int {
	v := arg.variable
	switch {
	case arg.putBack == nil:
		return vm.Unseen
	case v == nil || v.owner != fn || v.monitor != nil || v.typ != vm.AnyType && !vm.IsScalar(v.typ):
		return vm.Seen
	}
	if i := v.slot - fn.code.Receiver; v.typ == vm.AnyType && i >= 0 && i < len(fn.code.Params) {
		return i
	}
	return vm.Unseen
}

// target returns the frame's function that a dynamic call would run, if any.
func (d *dispatcher) target(t *vm.Thread, call *vm.Call) vm.Target {
	in := vm.InstanceOf(call.Recv)
	if in == nil || in.Class().Methods[d.name] == nil {
		return vm.Target{}
	}
	code := visible(t, in.Class(), d.name, d.from).Choose(t, call.Args)
	return vm.Target{Code: code, Recv: call.Recv, Module: vm.ModuleOf(t, in.Class().Program)}
}
