package logic

// An arena hands out items, and takes back at once all that it has handed out
// since some moment. It is bounded, since only backtracking frees it: past its
// limit items are the garbage collector's, so that a long run with no failure
// needs no more memory than it holds on to.
type arena[T any] struct {
	items      []T
	top, limit int32
}

// The limits of a machine's arenas.
const (
	cellLimit  = 1 << 17
	frameLimit = 1 << 14
)

func (a *arena[T]) full() bool { return a.top >= a.limit }

// take returns an item that holds leftovers.
func (a *arena[T]) take() *T {
	if int(a.top) >= len(a.items) {
		return a.overflow()
	}
	a.top++
	return &a.items[a.top-1]
}

func (a *arena[T]) overflow() *T {
	if a.full() {
		return new(T)
	}
	a.items = make([]T, max(2*len(a.items), 32)) // those in use stay where they are
	a.top++
	return &a.items[a.top-1]
}

// A heap makes variables, list cells and frames. Its arenas go back when a choice
// is taken, as nothing made since can be reached any more. The zero heap has none.
type heap struct {
	cells  arena[cell]
	frames arena[smallFrame]
	clock  uint64 // the age of new variables
}

// A cell is a Cons, a Var, or the Cons with the Var as its tail, which is how
// recursion extends a list.
type cell struct {
	cons Cons
	tail Var
}

type smallFrame struct {
	frame
	room [8]Term
}

func (h *heap) newVar() *Var {
	if h.cells.full() {
		return &Var{age: h.clock}
	}
	v := &h.cells.take().tail
	v.value, v.age = nil, h.clock
	return v
}

func (h *heap) newCons(head Term) *Cons {
	if h.cells.full() {
		return &Cons{head}
	}
	c := &h.cells.take().cons
	c[0] = head
	return c
}

func (h *heap) copyFrame(from *frame) (f *frame) {
	var vars []Term
	if h.frames.full() || len(from.vars) > len(smallFrame{}.room) {
		f = new(frame)
	} else {
		small := h.frames.take()
		f, vars = &small.frame, small.room[:0]
	}
	*f = *from
	f.vars = append(vars, from.vars...)
	return f
}

// build returns the term that p stands for.
func (h *heap) build(p *pattern, vars []Term) Term {
	switch p.kind {
	case laterUse:
		return vars[p.slot]
	case firstUse:
		v := h.newVar()
		vars[p.slot] = v
		return v
	case list, pair:
		return h.buildList(p.parts, vars)
	case compound:
		args := make([]Term, len(p.parts))
		for i := range args {
			args[i] = h.build(&p.parts[i], vars)
		}
		return &Compound{p.term.(*Compound).Name, args}
	}
	return p.term
}

func (h *heap) buildList(parts []pattern, vars []Term) Term {
	first := h.newCons(h.build(&parts[0], vars))
	last := first
	for i := 1; i < len(parts)-1; i++ {
		next := h.newCons(h.build(&parts[i], vars))
		last[1], last = next, next
	}
	last[1] = h.build(&parts[len(parts)-1], vars)
	return first
}
