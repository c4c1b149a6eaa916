package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/builtin/logiclib"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// assert compiles assert(x), which stores x if that is a fact, and else tests it.
func (c *compiler) assert(e *syntax.Call, fun *syntax.Name) (operand, bool) {
	native, err := c.env.Choose(c.env.Functions(fun.Name), 1)
	if err != nil || c.holdsFunction(fun.Name) {
		return operand{}, false
	}
	// A misspelt function must not pass for a fact, so the name has to be known.
	arg := e.Args[0]
	if name, args := calledName(arg); c.isPredicate(name, args) || c.lookup(name).typ() != nil {
		arg = c.quoted(arg)
	}
	x, site := c.argument(arg, vm.BoolType), c.site(fun)
	if vm.IsDynamic(x.typ) || x.kind() == vm.ObjectKind {
		c.fn.effects |= touchesWorld
	}
	value := x.values()
	return c.dynamic(fun, func(f *frame) vm.Value {
		if v := value(f); logiclib.IsFact(v) {
			logiclib.Assert(f.On(site), v)
		} else {
			native.Apply(f.On(site), vm.Null(), []vm.Value{v}, vm.AnyType)
		}
		return vm.Null()
	}), true
}
