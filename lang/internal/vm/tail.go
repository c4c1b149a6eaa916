package vm

// A call in tail position is an ordinary call while the stack is shallow, so
// that backtraces are whole. Deeper down, the first such call becomes a loop
// that drives the function it calls: when that one reaches a tail call in its
// turn, it leaves the call with the thread and returns a signal, and the loop
// makes the call in its place. No other caller ever sees the signal.

// shallowDepth is how many calls nest before tail calls stop adding to them.
const shallowDepth = 16

// A Target is a script's function, ready to be called.
type Target struct {
	Code   *Code
	Recv   Value
	Outer  *Frame
	Module *Module
}

// A TailSite is a call in tail position.
type TailSite struct {
	Site *Site
	// Result is the type to which the calling function converts its result.
	Result *Type
	// Sources has, for each argument, the index of the caller's "self" parameter
	// that it is, or else Unseen or Seen.
	Sources []int
}

// What becomes of an argument's place, should the callee assign to it.
const (
	Unseen = -1 // nobody can look at it afterwards
	Seen   = -2 // it outlives the caller
)

// tailState is a thread's part in tail calls.
type tailState struct {
	driven int // one more than the depth of the call that a loop is driving
	target Target
	args   []Value
	site   *TailSite
}

// IsTailCall reports whether v is the signal that a tail call is waiting.
func IsTailCall(v Value) bool { return v.tag == tagTailCall }

// Shallow reports whether a tail call is better made as an ordinary one.
func Shallow(t *Thread) bool {
	return t.depth < shallowDepth && int64(2*t.depth) < t.run.stackSize.Load()
}

// Allows reports whether calling code leaves the caller nothing to do, and may
// lead to more tail calls.
func (s *TailSite) Allows(code *Code) bool {
	if code == nil || code.TailResult == nil || s.Result != AnyType && s.Result != code.TailResult {
		return false
	}
	for i := range min(len(s.Sources), len(code.Params)) {
		if s.Sources[i] == Seen && code.Params[i].Assigned {
			return false
		}
	}
	return true
}

// TargetOf returns what calling a function value would run. It has no Code if
// the call is anything but a plain one of a script's function.
func TargetOf(t *Thread, callee Value, args []Value) Target {
	fn := callee.Function()
	if fn == nil {
		return Target{}
	}
	code := fn.codes.Match(len(args), func(i int) *Type { return args[i].Type() })
	if code == nil || t.forbids(code) {
		return Target{}
	}
	return Target{code, fn.recv, fn.outer, fn.module}
}

// TailCall makes a call that its site allows. Like Code.Invoke, it may write to args.
func TailCall(t *Thread, to Target, args []Value, site *TailSite) Value {
	if t.tail.driven != t.depth+1 {
		return t.drive(to, args, site)
	}
	t.tail.target, t.tail.args, t.tail.site = to, append(t.tail.args[:0], args...), site
	return Value{tag: tagTailCall}
}

func (t *Thread) drive(to Target, given []Value, site *TailSite) Value {
	caller, driven := t.module, t.tail.driven
	defer func() { t.tail.driven = driven }()
	t.tail.driven = t.depth + 2

	// origins tells which of the given arguments each of args stands for, if any.
	args, origins, spare := append(make([]Value, 0, 4), given...), make([]int, 0, 4), make([]int, 0, 4)
	for i := range given {
		origins = append(origins, i)
	}
	for {
		t.enter(to.Module)
		t.at = site.Site
		result := to.Code.Invoke(t, to.Recv, to.Outer, args)
		for i := range min(len(args), len(to.Code.Params)) {
			if origins[i] >= 0 && to.Code.Params[i].Assigned {
				given[origins[i]] = args[i]
			}
		}
		if !IsTailCall(result) {
			t.enter(caller)
			return result
		}
		to, args, site = t.tail.target, append(args[:0], t.tail.args...), t.tail.site
		clear(t.tail.args)
		origins, spare = site.trace(spare[:0], origins), origins
		if t.signal.Load() {
			t.switchThreads()
		}
	}
}

// trace appends the origin of each argument, given those of the caller's.
func (s *TailSite) trace(origins, ofCaller []int) []int {
	for _, source := range s.Sources {
		if source >= 0 && source < len(ofCaller) {
			origins = append(origins, ofCaller[source])
		} else {
			origins = append(origins, Unseen)
		}
	}
	return origins
}
