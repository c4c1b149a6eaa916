package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// effects is what a function may do. It tells a host whether it can run a
// function on several goroutines at once.
//
// Changing a global is plain to see. Changing what a global holds, through a
// parameter or an alias, takes two steps: a reference to the global's contents
// must get loose, and something that is not the function's own must be changed.
// A function that, with all that it calls, does only one of them is harmless.
type effects uint8

const (
	readsGlobals effects = 1 << iota
	writesGlobals
	touchesWorld
	leaksGlobals
	changesForeign
	passesGlobal // to a "self" parameter
	assignsSelf  // to such a parameter
)

// calls notes that the current function may call these.
func (c *compiler) calls(callees ...*function) { c.fn.callees = append(c.fn.callees, callees...) }

// changes notes that the container or object x is changed in place.
func (c *compiler) changes(x operand) {
	if x.readOnly {
		c.errorf(x.site.Pos, "a const cannot be changed")
	}
	if x.shared {
		c.fn.effects |= writesGlobals
	} else if !x.own && !x.fresh {
		c.fn.effects |= changesForeign
	}
}

// escapes notes that x gets another name, or is stored, as a value of type as.
func (c *compiler) escapes(x operand, as *vm.Type, copied bool) {
	flat := as.Elem() != nil && (as.Elem() != vm.AnyType || x.typ.Elem() != nil && x.typ.Elem() != vm.AnyType)
	if x.shared && !vm.IsScalar(x.typ) && !vm.IsScalar(as) && (!copied || !flat) {
		c.fn.effects |= leaksGlobals
	}
}

// touch notes a use of x, which may run a frame's operator or a library's hook.
func (c *compiler) touch(x operand) {
	switch kind := x.typ.Kind(); {
	case !x.shared:
	case kind == vm.ObjectKind && !x.typ.Concurrent:
		c.fn.effects |= writesGlobals
	case c.hasOperators && !vm.IsScalar(x.typ):
		c.fn.effects |= leaksGlobals
	}
}

// callsUnknown notes a call of whatever function x holds. If the current
// function made that value, it counts as a callee already.
func (c *compiler) callsUnknown(x operand) {
	if x.shared {
		c.fn.effects |= writesGlobals | touchesWorld
	} else if !x.fresh {
		c.fn.effects |= changesForeign
	}
}

// callsNative notes a call of a method of recv, or of a function if recv is nil.
func (c *compiler) callsNative(m *vm.Method, recv *operand) {
	if m.Effects {
		c.fn.effects |= touchesWorld
	}
	if m.Mutates && recv != nil && (recv.shared || !vm.IsScalar(recv.typ)) {
		c.changes(*recv)
	}
}

// settleEffects gives each function the effects of all that it calls.
func (c *compiler) settleEffects() {
	// Operator and conversion functions may run wherever an instance is used.
	implicit := &function{}
	for _, k := range c.classes {
		for name, fns := range k.methods {
			if c.isImplicit(name) {
				implicit.callees = append(implicit.callees, fns...)
			}
		}
	}
	callers := map[*function][]*function{implicit: c.all}
	work := append(slices.Clone(c.all), implicit)
	for _, fn := range work {
		for _, callee := range fn.callees {
			callers[callee] = append(callers[callee], fn)
			fn.effects |= callee.effects
		}
	}
	for len(work) > 0 {
		fn := work[len(work)-1]
		work = work[:len(work)-1]
		for _, caller := range callers[fn] {
			if fn.effects&^caller.effects != 0 {
				caller.effects |= fn.effects
				work = append(work, caller)
			}
		}
	}
	for _, fn := range c.all {
		fn.code.Effects = verdict(fn.effects)
	}
}

func verdict(e effects) (v vm.Effects) {
	has := func(all effects) bool { return e&all == all }
	if has(readsGlobals) {
		v |= vm.ReadsGlobals
	}
	if has(writesGlobals) || has(leaksGlobals|changesForeign) || has(passesGlobal|assignsSelf) {
		v |= vm.WritesGlobals
	}
	if has(touchesWorld) {
		v |= vm.TouchesWorld
	}
	return v
}
