package vm

import "unsafe"

// A Go slice can grow only at its end. So that a long list grows as fast at its
// start, pushFront moves it to the middle of a larger buffer, and leaves a note
// of that buffer in its last spare slot. Any other use of that slot erases the
// note, by which time the list has earned another move. Vec, of which a script
// may make millions, needs no field for this.
const tagRoomNote = tagNext + 3*variant

// minDeque is the length below which shifting the elements is quicker.
const minDeque = 32

func pushFront(t *Thread, v *Vec[Value], x Value) {
	n := len(v.Items)
	t.CheckSize(int64(n+1), int(unsafe.Sizeof(x)))
	var buffer []Value
	if all := v.Items[:cap(v.Items)]; n < len(all) && all[len(all)-1].tag == tagRoomNote {
		buffer = *(*[]Value)(all[len(all)-1].p)
	}
	start := len(buffer) - cap(v.Items)
	if start <= 0 {
		larger := make([]Value, 2*n)
		buffer, start = larger, n/2
		copy(buffer[start:], v.Items)
		buffer[len(buffer)-1] = Value{p: unsafe.Pointer(&larger), tag: tagRoomNote}
	}
	v.Items = buffer[start-1 : start+n]
	v.Items[0] = x
}
