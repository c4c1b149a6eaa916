package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// boundedValue compiles the first value of "rawstring r(size)" or "rawstring
// r(text)". It also returns the variable for the least size that r refuses,
// which is 0, and refuses nothing, until the declaration has run.
func (c *compiler) boundedValue(item *syntax.Variable) (first operand, bound *variable) {
	bound = c.fn.newVariable("", vm.IntType)
	arg, limit, site := c.expr(item.Args[0], vm.AnyType).values(), c.address(bound), c.site(item)
	first = typed(vm.RawStringType, site, func(f *frame) string {
		v := arg(f)
		text := vm.Construct(f.On(site), vm.RawStringType, []vm.Value{v}, vm.Null()).String()
		if !v.Type().Is(vm.Numbers) {
			v = vm.Int(len(text))
		}
		*limit(f) = vm.Int(v.Int() + 1)
		return text
	})
	if item.Value != nil {
		first = c.after(discard(first), c.within(bound, c.expr(item.Value, vm.RawStringType)))
	}
	return first, bound
}

// within returns x as a rawstring that must keep to a bound.
func (c *compiler) within(bound *variable, x operand) operand {
	value, limit := x.strings(), c.address(bound)
	return typed(vm.RawStringType, x.site, func(f *frame) string {
		text := value(f)
		if refused := *vm.Payload[int64](limit(f)); refused > 0 && int64(len(text)) >= refused {
			f.On(x.site).Failf("this rawstring has room for %s, not %d; call resize first", vm.Count(int(refused-1), "byte"), len(text))
		}
		return text
	})
}

// rebound compiles r.resize(size) for a variable that has a bound.
func (c *compiler) rebound(e *syntax.Member, v *variable, size syntax.Expr) operand {
	p := c.place(e.X)
	bytes, text, set := c.expr(size, vm.IntType).ints(), p.value.strings(), c.setter(p)
	limit, site := c.address(v.bound), c.site(e)
	return c.dynamic(e, func(f *frame) vm.Value {
		n, s := bytes(f), text(f)
		f.On(site).CheckSize(n, 1)
		*limit(f) = vm.Int(n + 1)
		set(f, vm.String(s[:min(int(n), len(s))]))
		return vm.Null()
	})
}
