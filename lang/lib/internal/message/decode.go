package message

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var errDamaged = errors.New("a value that was received is damaged")

// Value returns the value in the message. It abandons the running method if
// the body is not one.
func (m Message) Value(t *lang.Thread) lang.Value {
	d := decoder{t, m.Body}
	v := d.value(0)
	if len(d.rest) > 0 {
		t.Fail(errDamaged)
	}
	return v
}

// Outcome reads the answer to a request.
func (m Message) Outcome(t *lang.Thread) (lang.Value, error) {
	switch m.Kind {
	case Result:
		return m.Value(t), nil
	case Failure:
		return lang.Null(), errors.New(string(m.Body))
	}
	return lang.Null(), errors.New("the other side sent something that is no answer to the call")
}

type decoder struct {
	t    *lang.Thread
	rest []byte
}

func (d *decoder) take(n int) []byte {
	if n > len(d.rest) {
		d.t.Fail(errDamaged)
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

// count reads a number of bytes or of items, each of which takes at least a byte.
func (d *decoder) count() int {
	n := binary.LittleEndian.Uint32(d.take(4))
	if int64(n) > int64(len(d.rest)) {
		d.t.Fail(errDamaged)
	}
	return int(n)
}

func (d *decoder) text() string { return string(d.take(d.count())) }

func (d *decoder) value(depth int) lang.Value {
	switch tag := d.take(1)[0]; tag {
	case 'n':
		return lang.Null()
	case 'e':
		return lang.Empty()
	case 't', 'f':
		return lang.Bool(tag == 't')
	case 'i':
		return lang.Int(int64(binary.LittleEndian.Uint64(d.take(8))))
	case 'd':
		return lang.Float(math.Float64frombits(binary.LittleEndian.Uint64(d.take(8))))
	case 's':
		return lang.String(d.text())
	case 'b':
		return d.t.Convert(lang.String(d.text()), vm.RawStringType)
	case 'q':
		return d.t.Convert(lang.String(d.text()), vm.EnvOf(d.t).Type("fraction"))
	case 'v':
		vector := lang.NewVector(d.containerType(lang.VectorKind, depth))
		for range d.count() {
			vector.Append(d.t, d.value(depth+1))
		}
		return vector.Value()
	case 'm':
		return d.pairs(lang.NewMap(d.containerType(lang.MapKind, depth)), depth+1)
	}
	d.t.Fail(errDamaged)
	return lang.Null()
}

func (d *decoder) containerType(kind lang.Kind, depth int) *lang.Type {
	if depth >= MaxDepth {
		d.t.Fail(errTooDeep)
	}
	typ := lang.TypeNamed(d.text())
	if typ == nil || typ.Kind() != kind {
		d.t.Fail(errDamaged)
	}
	return typ
}

func (d *decoder) pairs(m lang.Map, depth int) lang.Value {
	for i := range d.count() {
		key := d.value(depth)
		if m.Set(d.t, key, d.value(depth)); m.Len() == i {
			d.t.Failf("a map that was received has the key %.40q twice", key)
		}
	}
	return m.Value()
}
