package vm

import (
	"sync/atomic"
	"unicode/utf8"
	"unsafe"
)

// A string variable that is assigned to by index has a second slot, its claim,
// which points at the string's bytes for as long as nothing else does. Until
// then s[i] = x changes them in place. Whoever takes the string must first Share it.

// claimIn is atomic because pure functions may read one global side by side.
func claimIn(slot *Value) *atomic.Pointer[byte] {
	return (*atomic.Pointer[byte])(unsafe.Pointer(&slot.p))
}

// Share gives up a claim.
func Share(claim *Value) {
	if held := claimIn(claim); held.Load() != nil {
		held.Store(nil)
	}
}

// Edit carries out s[key] = v for the variable in slot, if that puts one
// character in place of another of as many bytes. Every other character then
// stays where the threads' indexes say that it is.
func Edit(t *Thread, slot, claim *Value, typ *Type, key, v Value) bool {
	if key.Kind() != IntKind || v.Kind() != StringKind {
		return false
	}
	s := Load(slot, typ)
	from, to := t.charSpan(s, key)
	if from == to || to-from != len(v.str()) || s.tag != tagRaw && (!isOneChar(v.str()) || !isOneChar(s.str()[from:to])) {
		return false
	}
	if held := claimIn(claim); held.Load() != (*byte)(s.p) {
		own := unsafe.SliceData([]byte(s.str()))
		slot.p = unsafe.Pointer(own)
		held.Store(own)
	}
	copy(unsafe.Slice((*byte)(slot.p), to)[from:], v.str())
	return true
}

func isOneChar(s string) bool { return utf8.ValidString(s) && utf8.RuneCountInString(s) == 1 }
