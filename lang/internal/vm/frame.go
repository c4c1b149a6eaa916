package vm

import (
	"math"
	"reflect"
	"unsafe"
)

// A Frame is one activation of a function. Its slots follow it in memory, so
// that compiled code reaches a variable with a single load. A thread keeps one
// frame for each depth and reuses it; calls allocate nothing.
type Frame struct {
	T     *Thread
	From  *Site  // the call; nil while its arguments are being evaluated
	Outer *Frame // for a nested function, the frame in which it was defined
	spare *Frame // the reusable frame that a captured one displaced
	room  int    // how many slots a later call may use
}

// An Offset locates a slot, or its payload, within a Frame.
type Offset uintptr

// SlotOffset returns the offset of slot i.
func SlotOffset(i int) Offset {
	return Offset(unsafe.Sizeof(Frame{}) + uintptr(i)*unsafe.Sizeof(Value{}))
}

// At returns the T at an offset that the compiler gave out for f's function.
func At[T any](f *Frame, off Offset) *T { return (*T)(unsafe.Add(unsafe.Pointer(f), off)) }

// Slots returns the first n slots.
func (f *Frame) Slots(n int) []Value { return unsafe.Slice(At[Value](f, SlotOffset(0)), n) }

// Globals returns the frame that holds the script's global variables.
func (f *Frame) Globals() *Frame { return f.T.globals }

// On notes the site of what is about to be done, and returns the thread.
func (f *Frame) On(site *Site) *Thread {
	f.T.at = site
	return f.T
}

func frameWith[Slots any]() *Frame {
	return &new(struct {
		Frame
		_ Slots
	}).Frame
}

func newFrame(t *Thread, slots int) (f *Frame) {
	room := 4
	for room < slots {
		room *= 4
	}
	switch room {
	case 4:
		f = frameWith[[4]Value]()
	case 16:
		f = frameWith[[16]Value]()
	case 64:
		f = frameWith[[64]Value]()
	case 256:
		f = frameWith[[256]Value]()
	default:
		f = (*Frame)(reflect.New(reflect.StructOf([]reflect.StructField{
			{Name: "Frame", Type: reflect.TypeFor[Frame]()},
			{Name: "Slots", Type: reflect.ArrayOf(room, reflect.TypeFor[Value]())},
		})).UnsafePointer())
	}
	f.T, f.room = t, room
	return f
}

// noFrame stands at every depth not yet reached. Having no room, it sends a
// call down the slow path, which is the only place that checks the depth.
var noFrame = &Frame{room: -1}

// Push starts a call and returns its frame, whose slots hold leftovers.
func Push(t *Thread, code *Code) *Frame {
	if f, ready := TryPush(t, code); ready {
		return f
	}
	return FinishPush(t, code)
}

// TryPush is the part of Push that is small enough to be inlined. Unless the
// frame is ready, FinishPush must follow.
func TryPush(t *Thread, code *Code) (f *Frame, ready bool) {
	t.depth++
	f = t.frames[t.depth]
	return f, f.room >= code.room && !t.signal.Load()
}

// Pop ends the latest call.
func Pop(t *Thread) { t.depth-- }

// FinishPush polls, checks the depth, and finds a frame with room for code.
func FinishPush(t *Thread, code *Code) *Frame {
	t.depth--
	t.Poll()
	if limit := t.run.callDepth(); t.depth >= limit {
		t.at = &code.Site
		if int64(limit) < t.run.stackSize.Load() {
			t.Failf("more than %d nested calls, the most that this script can be given", limit)
		}
		t.Failf("more than %d nested calls; if the recursion does end, raise the limit with _setstacksize", limit)
	}
	if t.depth++; t.depth == len(t.frames)-1 {
		t.frames = append(t.frames, noFrame)
	}
	spare := t.frames[t.depth]
	if spare.spare != nil {
		spare = spare.spare
	}
	f := spare
	if f.room < code.room {
		f = newFrame(t, code.slots)
	}
	if code.room == math.MaxInt {
		f.room, f.spare = -1, spare
	}
	t.frames[t.depth] = f
	return f
}
