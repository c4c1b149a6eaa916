package compile

import "github.com/athanor-nlp/athanor/lang/internal/vm"

// A transfer puts one argument in the slot of its parameter; one of its
// closures is set.
type transfer struct {
	to vm.Offset
	i  intFn
	f  floatFn
	s  stringFn
	v  valueFn
}

func transferOf(x operand, typ *vm.Type, slot int) transfer {
	off := vm.SlotOffset(slot)
	number := off + vm.Offset(vm.PayloadOffset[int64]())
	switch typ.Kind() {
	case vm.BoolKind, vm.IntKind:
		return transfer{to: number, i: x.wrapped(typ)}
	case vm.FloatKind:
		return transfer{to: number, f: x.floats()}
	case vm.StringKind:
		return transfer{to: off, s: x.strings()}
	}
	if vm.IsDynamic(typ) {
		typ = vm.AnyType
	}
	return transfer{to: off, v: x.converted(typ).values()}
}

// directCall calls a function that is known now. Its arguments go straight
// into its frame, unboxed.
func directCall(site *vm.Site, code *vm.Code, recv *operand, outer func(*frame) *frame, args []argument) valueFn {
	var transfers []transfer
	if recv != nil {
		transfers = append(transfers, transfer{to: vm.SlotOffset(0), v: instanceOf(*recv, site, code.Name)})
	}
	var putBack []int
	for i, arg := range args {
		transfers = append(transfers, transferOf(arg.operand, code.Params[i].Type, code.Receiver+i))
		if arg.putBack != nil && code.Params[i].Type == vm.AnyType {
			putBack = append(putBack, i)
		}
	}
	plain := outer == nil && putBack == nil && len(args) == len(code.Params)
	if plain {
		if call := shortCall(site, code, transfers); call != nil {
			return call
		}
	}
	return func(f *frame) vm.Value {
		t := f.T
		g, ready := vm.TryPush(t, code)
		if !ready {
			g = vm.FinishPush(t, code)
		}
		g.From = nil
		for i := range transfers {
			switch arg := &transfers[i]; {
			case arg.i != nil:
				*vm.At[int64](g, arg.to) = arg.i(f)
			case arg.v != nil:
				*vm.At[vm.Value](g, arg.to) = arg.v(f)
			case arg.s != nil:
				*vm.At[string](g, arg.to) = arg.s(f)
			default:
				*vm.At[float64](g, arg.to) = arg.f(f)
			}
		}
		g.From = site
		if plain {
			result := code.Body(g)
			vm.Pop(t)
			return result
		}
		if outer != nil {
			g.Outer = outer(f)
		}
		return finishCall(f, g, code, args, putBack)
	}
}

// finishCall supplies default arguments, runs the function in its frame g, and
// puts back the "self" parameters that it changed.
func finishCall(f, g *frame, code *vm.Code, args []argument, putBack []int) vm.Value {
	params := g.Slots(code.Receiver + len(code.Params))[code.Receiver:]
	for i := len(args); i < len(params); i++ {
		params[i] = code.Params[i].Default(g)
	}
	var room [4]vm.Value
	before := room[:0]
	for _, i := range putBack {
		before = append(before, params[i])
	}
	result := code.Body(g)
	for n, i := range putBack {
		if params[i] != before[n] {
			args[i].putBack(f, params[i])
		}
	}
	vm.Pop(f.T)
	return result
}

// shortCall returns a call with no loop over its arguments, or nil.
func shortCall(site *vm.Site, code *vm.Code, args []transfer) valueFn {
	switch {
	case len(args) == 1 && args[0].i != nil:
		return callWithOne(site, code, args[0].to, args[0].i)
	case len(args) == 1 && args[0].v != nil:
		return callWithOne(site, code, args[0].to, args[0].v)
	case len(args) == 1 && args[0].s != nil:
		return callWithOne(site, code, args[0].to, args[0].s)
	case len(args) == 2 && args[0].i != nil && args[1].i != nil:
		first, second, a, b := args[0].i, args[1].i, args[0].to, args[1].to
		return func(f *frame) vm.Value {
			x, y, t := first(f), second(f), f.T
			g, ready := vm.TryPush(t, code)
			if !ready {
				g = vm.FinishPush(t, code)
			}
			*vm.At[int64](g, a), *vm.At[int64](g, b), g.From = x, y, site
			result := code.Body(g)
			vm.Pop(t)
			return result
		}
	}
	return nil
}

//go:noinline
func callWithOne[T vm.Element](site *vm.Site, code *vm.Code, to vm.Offset, arg func(*frame) T) valueFn {
	return func(f *frame) vm.Value {
		x, t := arg(f), f.T
		g, ready := vm.TryPush(t, code)
		if !ready {
			g = vm.FinishPush(t, code)
		}
		*vm.At[T](g, to), g.From = x, site
		result := code.Body(g)
		vm.Pop(t)
		return result
	}
}
