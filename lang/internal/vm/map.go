package vm

import (
	"cmp"
	"hash/maphash"
	"iter"
	"math"
	"math/bits"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"
)

// A Map is a map of any type. Keys and values are converted to its own types.
type Map interface {
	Type() *Type
	Value() Value
	Len() int
	Get(t *Thread, key Value) (Value, bool)
	Set(t *Thread, key, v Value)
	Delete(t *Thread, key Value) bool
	Clear()
	// All yields keys and values in the map's order. The map may change
	// meanwhile; keys added since the start are not visited.
	All() iter.Seq2[Value, Value]
	Clone() Map

	copyFrom(same Map)
}

// A Key is a Go type in which maps keep their keys.
type Key interface{ int64 | float64 | string }

// Dict is the storage of every Map: its entries in the order of insertion, and
// an index into them. Entries never move within a slice, so a loop can hold on
// to one while the map changes.
type Dict[K Key, V Element] struct {
	typ     *Type
	entries []entry[K, V]
	// index is an open-addressed table, at most half full; nil while a scan of
	// the entries is quicker.
	index   []slot
	deleted int
	// order caches the positions of the first entries, sorted by key. Readers
	// fill it, and may be concurrent.
	order atomic.Pointer[[]int32]
}

type entry[K Key, V Element] struct {
	key     K
	value   V
	deleted bool
}

type slot struct {
	hash  uint32
	entry uint32 // its position plus one; 0 marks a free slot
}

const maxScanned = 8

// hashSeed is random so that no corpus can make keys collide; the order of a
// map does not depend on it.
var hashSeed = maphash.MakeSeed()

func hashOf[K Key](key K) uint32 {
	if unsafe.Sizeof(key) == unsafe.Sizeof("") {
		return uint32(maphash.String(hashSeed, *(*string)(unsafe.Pointer(&key))))
	}
	return uint32(maphash.Comparable(hashSeed, key))
}

func insert(index []slot, s slot) {
	mask := uint32(len(index) - 1)
	i := s.hash & mask
	for index[i].entry != 0 {
		i = (i + 1) & mask
	}
	index[i] = s
}

// mapStorage makes and recognises the Dict of one key and value type.
type mapStorage struct {
	make func(*Type) Map
	view func(unsafe.Pointer) Map
}

func storageFor(key, elem *Type) *mapStorage {
	switch key.Kind() {
	case IntKind:
		return storageWithKey[int64](elem)
	case FloatKind:
		return storageWithKey[float64](elem)
	default:
		return storageWithKey[string](elem)
	}
}

func storageWithKey[K Key](elem *Type) *mapStorage {
	switch elem.Kind() {
	case IntKind:
		return storageOf[K, int64]()
	case FloatKind:
		return storageOf[K, float64]()
	case StringKind:
		return storageOf[K, string]()
	default:
		return storageOf[K, Value]()
	}
}

func storageOf[K Key, V Element]() *mapStorage {
	return &mapStorage{
		make: func(typ *Type) Map { return &Dict[K, V]{typ: typ} },
		view: func(p unsafe.Pointer) Map { return (*Dict[K, V])(p) },
	}
}

// NewMap returns an empty map of the given type.
func NewMap(typ *Type) Map { return typ.maps.make(typ) }

// Type returns the map's type.
func (d *Dict[K, V]) Type() *Type { return d.typ }

// Value returns the map as a script value.
func (d *Dict[K, V]) Value() Value { return Value{p: unsafe.Pointer(d), tag: tagMap} }

// Len returns the number of keys.
func (d *Dict[K, V]) Len() int { return len(d.entries) - d.deleted }

func (d *Dict[K, V]) find(key K) *entry[K, V] {
	if d.index != nil {
		hash, mask := hashOf(key), uint32(len(d.index)-1)
		for i := hash & mask; d.index[i].entry != 0; i = (i + 1) & mask {
			if s := d.index[i]; s.hash == hash {
				if e := &d.entries[s.entry-1]; e.key == key {
					return e
				}
			}
		}
		return nil
	}
	for i := range d.entries {
		if e := &d.entries[i]; e.key == key && !e.deleted {
			return e
		}
	}
	return nil
}

// Find returns where the value of key is, until the map changes, or nil.
func (d *Dict[K, V]) Find(key K) *V {
	if e := d.find(key); e != nil {
		return &e.value
	}
	return nil
}

// Rank returns a number that is greater for a key that was added later.
func (d *Dict[K, V]) Rank(key K) (rank int, found bool) {
	e := d.find(key)
	if e == nil {
		return 0, false
	}
	return int(uintptr(unsafe.Pointer(e)) - uintptr(unsafe.Pointer(&d.entries[0]))), true
}

// Place is like Find, but adds a missing key with a zero value.
func (d *Dict[K, V]) Place(t *Thread, key K) *V {
	if e := d.find(key); e != nil {
		return &e.value
	}
	switch k := any(&key).(type) {
	case *string:
		*k = strings.Clone(*k) // or a word would keep its whole line alive
	case *float64:
		if math.IsNaN(*k) {
			t.Failf("a key cannot be nan")
		}
	case *int64:
		if d.typ.key == binKey && (*k < 0 || *k > math.MaxUint16) {
			t.Failf("the keys of a binmap go from 0 to 65535, not %d", *k)
		}
	}
	last := len(d.entries)
	if last == cap(d.entries) {
		t.CheckSize(int64(last), int(unsafe.Sizeof(d.entries[0])))
		d.entries = slices.Grow(d.entries, max(last, 1))
	}
	d.entries = append(d.entries, entry[K, V]{key: key})
	switch {
	case d.index != nil:
		if 2*last >= len(d.index) {
			d.growIndex()
		}
		insert(d.index, slot{hashOf(key), uint32(last + 1)})
	case last >= maxScanned:
		d.rebuild()
	}
	return &d.entries[len(d.entries)-1].value
}

func (d *Dict[K, V]) growIndex() {
	grown := make([]slot, 2*len(d.index))
	for _, s := range d.index {
		if s.entry != 0 {
			insert(grown, s)
		}
	}
	d.index = grown
}

// rebuild drops deleted entries and indexes the rest.
func (d *Dict[K, V]) rebuild() {
	if d.deleted > 0 {
		d.entries = slices.DeleteFunc(slices.Clone(d.entries), func(e entry[K, V]) bool { return e.deleted })
		d.deleted = 0
		d.order.Store(nil)
	}
	d.index = nil
	if len(d.entries) > maxScanned {
		d.index = make([]slot, 2<<bits.Len(uint(len(d.entries))))
		for i, e := range d.entries {
			insert(d.index, slot{hashOf(e.key), uint32(i + 1)})
		}
	}
}

// Get returns the value of key, or empty and false.
func (d *Dict[K, V]) Get(t *Thread, key Value) (Value, bool) {
	if e := d.find(Unbox[K](t, key, d.typ.key)); e != nil {
		return Box(d.typ.elem, e.value), true
	}
	return Empty(), false
}

// Set gives key a value.
func (d *Dict[K, V]) Set(t *Thread, key, v Value) {
	value := Unbox[V](t, v, d.typ.elem)
	*d.Place(t, Unbox[K](t, key, d.typ.key)) = value
}

// Delete removes key, and reports whether it was there.
func (d *Dict[K, V]) Delete(t *Thread, key Value) bool {
	e := d.find(Unbox[K](t, key, d.typ.key))
	if e == nil {
		return false
	}
	if d.index != nil {
		d.unindex(e)
	}
	*e = entry[K, V]{key: e.key, deleted: true}
	if d.deleted++; d.deleted > len(d.entries)/2 {
		d.rebuild()
	}
	return true
}

// unindex frees the slot of e, and moves up those that had to pass it.
func (d *Dict[K, V]) unindex(e *entry[K, V]) {
	mask := uint32(len(d.index) - 1)
	i := hashOf(e.key) & mask
	for &d.entries[d.index[i].entry-1] != e {
		i = (i + 1) & mask
	}
	for j := (i + 1) & mask; d.index[j].entry != 0; j = (j + 1) & mask {
		if (j-d.index[j].hash)&mask >= (j-i)&mask {
			d.index[i], i = d.index[j], j
		}
	}
	d.index[i] = slot{}
}

// Clear removes all keys.
func (d *Dict[K, V]) Clear() {
	d.entries, d.index, d.deleted = nil, nil, 0
	d.order.Store(nil)
}

// Clone returns a shallow copy.
func (d *Dict[K, V]) Clone() Map {
	clone := &Dict[K, V]{typ: d.typ}
	clone.copyFrom(d)
	return clone
}

func (d *Dict[K, V]) copyFrom(same Map) {
	src := (*Dict[K, V])(same.Value().p)
	d.entries, d.index, d.deleted = slices.Clone(src.entries), slices.Clone(src.index), src.deleted
	d.order.Store(src.order.Load())
}

// All yields keys and values in the map's order.
func (d *Dict[K, V]) All() iter.Seq2[Value, Value] {
	return func(yield func(Value, Value) bool) {
		entries := d.entries
		var order []int32
		if d.typ.sorted {
			order = d.sortedOrder()
		}
		for i := range entries {
			e := &entries[i]
			if order != nil {
				e = &entries[order[i]]
			}
			if moved := unsafe.SliceData(d.entries) != &entries[0]; moved && !e.deleted {
				e = d.find(e.key)
			}
			if e != nil && !e.deleted && !yield(Box(d.typ.key, e.key), Box(d.typ.elem, e.value)) {
				return
			}
		}
	}
}

// sortedOrder sorts the entries added since it last ran, and merges them in.
func (d *Dict[K, V]) sortedOrder() []int32 {
	var old []int32
	if p := d.order.Load(); p != nil {
		old = *p
	}
	if len(old) == len(d.entries) {
		return old
	}
	byKey := func(a, b int32) int { return cmp.Compare(d.entries[a].key, d.entries[b].key) }
	added := make([]int32, len(d.entries)-len(old))
	for i := range added {
		added[i] = int32(len(old) + i)
	}
	slices.SortFunc(added, byKey)
	order := make([]int32, 0, len(d.entries))
	for _, next := range added {
		n, _ := slices.BinarySearchFunc(old, next, byKey)
		order, old = append(append(order, old[:n]...), next), old[n:]
	}
	order = append(order, old...)
	d.order.Store(&order)
	return order
}
