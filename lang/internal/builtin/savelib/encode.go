package savelib

import (
	"encoding/binary"
	"math"

	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

type encoder struct {
	*vm.Call
	data    []byte
	objects []vm.Value
	numbers map[vm.Value]int // of the objects
	types   map[*vm.Type]int
	within  *vm.Type // the type whose body is being written, for messages
}

func encode(c *vm.Call, root vm.Value) []byte {
	e := encoder{Call: c, numbers: map[vm.Value]int{}, types: map[*vm.Type]int{}}
	e.value(root)
	for i := 0; i < len(e.objects); i++ {
		e.within = e.objects[i].Type()
		e.body(e.objects[i])
	}
	c.CheckSize(int64(len(e.data)+envelope.HeaderSize), 1)
	return format.Seal(e.data)
}

func (e *encoder) tag(t tag)   { e.data = append(e.data, byte(t)) }
func (e *encoder) count(n int) { e.data = binary.AppendUvarint(e.data, uint64(n)) }

func (e *encoder) string(s string) {
	e.CheckSize(int64(len(e.data)+len(s)), 1)
	e.count(len(s))
	e.data = append(e.data, s...)
}

func (e *encoder) scalarTag(v vm.Value, first, last tag) {
	t := last
	for t > first && scalarType(t) != v.Type() {
		t--
	}
	e.tag(t)
}

func (e *encoder) value(v vm.Value) {
	if cursor, ok := v.Data().(vm.Cursor); ok {
		v = cursor.Current()
	}
	switch v.Kind() {
	case vm.NullKind:
		e.tag(tagNull)
	case vm.EmptyKind:
		e.tag(tagEmpty)
	case vm.BoolKind:
		e.tag(tagFalse + tag(v.Int()))
	case vm.IntKind:
		e.scalarTag(v, tagInt, tagByte)
		e.data = binary.AppendVarint(e.data, v.Int())
	case vm.FloatKind:
		e.scalarTag(v, tagFloat, tagDecimal)
		e.data = binary.LittleEndian.AppendUint64(e.data, math.Float64bits(v.Float()))
	case vm.StringKind:
		e.scalarTag(v, tagString, tagRawString)
		e.string(v.String())
	case vm.VectorKind, vm.MapKind, vm.InstanceKind:
		e.object(v)
	default:
		e.libraryValue(v)
	}
}

func (e *encoder) libraryValue(v vm.Value) {
	_, savable := v.Data().(vm.Savable)
	_, copied := v.Data().(vm.Cloner)
	switch {
	case vm.IsMember(v):
		e.tag(tagMember)
		e.typ(v.Type())
		e.string(v.String())
	case !savable || !isSavable(v.Type().Name):
		where := ""
		if e.within != nil {
			where = ", within " + vm.WithArticle(e.within) + ","
		}
		e.Failf("%s%s is not data, and cannot be saved", vm.Describe(v), where)
	case copied:
		e.tag(tagCopied)
		e.typ(v.Type())
		e.body(v)
	default:
		e.object(v)
	}
}

func (e *encoder) object(v vm.Value) {
	if n, seen := e.numbers[v]; seen {
		e.tag(tagSeen)
		e.count(n)
		return
	}
	e.numbers[v], e.objects = len(e.objects), append(e.objects, v)
	e.tag(tagObject)
	e.typ(v.Type())
}

func (e *encoder) typ(typ *vm.Type) {
	n, seen := e.types[typ]
	if seen {
		e.count(n)
		return
	}
	e.count(len(e.types))
	e.types[typ] = len(e.types)
	e.string(typ.Name)
	k := vm.ClassOf(typ)
	if k == nil {
		e.count(0)
		return
	}
	e.count(1 + len(k.Fields))
	for _, field := range k.Fields {
		e.string(field.Name)
	}
}

func (e *encoder) body(v vm.Value) {
	e.CheckSize(int64(len(e.data)), 1)
	var parts []vm.Value
	switch v.Kind() {
	case vm.VectorKind:
		vec := v.Vector()
		e.count(vec.Len())
		for i := range vec.Len() {
			e.value(vec.At(i))
		}
		return
	case vm.MapKind:
		e.count(2 * v.Map().Len())
		for key, item := range v.Map().All() {
			e.value(key)
			e.value(item)
		}
		return
	case vm.InstanceKind:
		parts = vm.InstanceOf(v).Fields
	default:
		parts = v.Data().(vm.Savable).Saved()
	}
	e.count(len(parts))
	for _, part := range parts {
		e.value(part)
	}
}
