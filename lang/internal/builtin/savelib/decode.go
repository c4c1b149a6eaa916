package savelib

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var errMalformed = errors.New("the saved value is damaged: its contents are malformed")

// A decoder believes no count that the rest of its data could not fill, and
// never converts a container, so it takes time and memory in step with the data.
// It fails as a method does.
type decoder struct {
	*vm.Call
	data    []byte
	types   []*savedType
	objects []object
}

type object struct {
	vm.Value
	saved *savedType
	parts []vm.Value // of a library's value, until all that they refer to is complete
}

func decode(c *vm.Call, file []byte) (root vm.Value, err error) {
	d := decoder{Call: c}
	if d.data, _, err = format.Open(file); err != nil {
		return vm.Null(), err
	}
	if failure := vm.Try(c.Thread, func() { root = d.all() }); failure != nil {
		if vm.Catchable(failure) {
			return vm.Null(), failure.Err
		}
		return vm.Null(), failure
	}
	return root, nil
}

func (d *decoder) all() vm.Value {
	root := d.value()
	for i := 0; i < len(d.objects); i++ {
		d.Poll()
		parts := d.body(d.objects[i])
		d.objects[i].parts = parts
	}
	d.require(len(d.data) == 0)
	for _, o := range d.objects {
		if savable, ok := o.Data().(vm.Savable); ok {
			d.require(savable.Restore(d.Call, o.parts))
		}
	}
	return root
}

func (d *decoder) require(ok bool) {
	if !ok {
		d.Fail(errMalformed)
	}
}

func (d *decoder) take(n int) []byte {
	d.require(n > 0 && n <= len(d.data))
	taken := d.data[:n]
	d.data = d.data[n:]
	return taken
}

// number reads one that is at most limit.
func (d *decoder) number(limit int) int {
	n, size := binary.Uvarint(d.data)
	d.take(size)
	d.require(limit >= 0 && n <= uint64(limit))
	return int(n)
}

// count reads how many things follow, each of which takes at least a byte.
func (d *decoder) count() int { return d.number(len(d.data)) }

func (d *decoder) string() string {
	if n := d.count(); n > 0 {
		return string(d.take(n))
	}
	return ""
}

func (d *decoder) value() vm.Value {
	switch t := tag(d.take(1)[0]); t {
	case tagObject:
		saved := d.savedType()
		d.objects = append(d.objects, object{Value: d.blank(saved, false), saved: saved})
		return d.objects[len(d.objects)-1].Value
	case tagSeen:
		return d.objects[d.number(len(d.objects)-1)].Value
	case tagCopied:
		v := d.blank(d.savedType(), true)
		var parts []vm.Value
		for range d.count() {
			parts = append(parts, d.scalar(tag(d.take(1)[0])))
		}
		d.require(v.Data().(vm.Savable).Restore(d.Call, parts))
		return v
	case tagMember:
		return d.member(d.savedType(), d.string())
	default:
		return d.scalar(t)
	}
}

func (d *decoder) scalar(t tag) vm.Value {
	switch {
	case t == tagNull:
		return vm.Null()
	case t == tagEmpty:
		return vm.Empty()
	case t <= tagTrue:
		return vm.Bool(t == tagTrue)
	case t <= tagByte:
		n, size := binary.Varint(d.data)
		d.take(size)
		return d.Convert(vm.Int(n), scalarType(t))
	case t <= tagDecimal:
		return vm.Box(scalarType(t), math.Float64frombits(binary.LittleEndian.Uint64(d.take(8))))
	}
	d.require(t <= tagRawString)
	return vm.Box(scalarType(t), d.string())
}

// element reads a value for a container whose elements are of the given type.
func (d *decoder) element(typ *vm.Type) vm.Value {
	v := d.value()
	d.require(vm.IsDynamic(typ) || v.Kind() == typ.Kind())
	return v
}

// body fills a container or an instance. Of a library's value it returns the parts.
func (d *decoder) body(o object) (parts []vm.Value) {
	switch count, typ := d.count(), o.Type(); o.Kind() {
	case vm.VectorKind:
		for range count {
			o.Vector().Append(d.Thread, d.element(typ.Elem()))
		}
	case vm.MapKind:
		d.require(count%2 == 0)
		for range count / 2 {
			o.Map().Set(d.Thread, d.element(typ.Key()), d.element(typ.Elem()))
		}
	case vm.InstanceKind:
		d.require(count == len(o.saved.fields))
		for _, field := range o.saved.fields {
			vm.InstanceOf(o.Value).Fields[field] = d.fit(d.value(), typ, field)
		}
	default:
		for range count {
			parts = append(parts, d.value())
		}
	}
	return parts
}

// fit returns v for a field of a frame, whose type may have changed since.
func (d *decoder) fit(v vm.Value, frame *vm.Type, index int) vm.Value {
	field := vm.ClassOf(frame).Fields[index]
	switch typ := field.Type; {
	case vm.IsDynamic(typ), v.Type().Is(typ), v.IsNull() && typ.Kind() >= vm.FunctionKind:
		return v
	case v.Type().Is(vm.Numbers) && typ.Is(vm.Numbers), v.Kind() == vm.StringKind && typ.Kind() == vm.StringKind:
		if converted := d.Convert(v, typ); d.Convert(converted, v.Type()).Number() == v.Number() {
			return converted
		}
	}
	d.Failf("the field %s of %s is %s, but %s was saved in it", field.Name, frame, vm.WithArticle(field.Type), vm.Describe(v))
	return v
}

// A savedType is a type of the running script, as the data describes it.
type savedType struct {
	name   string
	typ    *vm.Type // nil if no library has it
	fields []int    // where each saved field of a frame is now
}

func (d *decoder) savedType() *savedType {
	if n := d.number(len(d.types)); n < len(d.types) {
		return d.types[n]
	}
	name := d.string()
	saved := &savedType{name: name}
	if fields := d.count(); fields > 0 {
		saved.typ = d.declared(name, "frame", func(typ *vm.Type) bool { return vm.ClassOf(typ) != nil })
		for range fields - 1 {
			saved.fields = append(saved.fields, d.fieldNamed(saved, d.string()))
		}
	} else {
		saved.typ = vm.EnvOf(d.Thread).Type(name)
	}
	d.types = append(d.types, saved)
	return saved
}

// declared finds a type of the running script, or else of another that the run has loaded.
func (d *decoder) declared(name, what string, fits func(*vm.Type) bool) *vm.Type {
	for _, m := range append([]*vm.Module{vm.CurrentModule(d.Thread)}, vm.RunOf(d.Thread).Modules()...) {
		if typ := m.Program.TypeNamed(name); typ != nil && fits(typ) {
			return typ
		}
	}
	d.Failf("the saved value needs the %s %.40q, which this script does not declare", what, name)
	return nil
}

// fieldNamed skips the fields already taken, since a sub-frame may use a name again.
func (d *decoder) fieldNamed(saved *savedType, name string) int {
	for i, field := range vm.ClassOf(saved.typ).Fields {
		if field.Name == name && !slices.Contains(saved.fields, i) {
			return i
		}
	}
	d.Failf("the saved value has a field %.40q, which the frame %s lacks", name, saved.typ)
	return 0
}

func (d *decoder) member(saved *savedType, name string) vm.Value {
	isEnumeration := func(typ *vm.Type) bool { return typ.From != nil && typ != vm.EnvOf(d.Thread).Type(typ.Name) }
	return d.Convert(vm.String(name), d.declared(saved.name, "enumeration", isEnumeration))
}

// blank makes an object, or a value that is copied, for its body to fill.
func (d *decoder) blank(saved *savedType, copied bool) vm.Value {
	typ := saved.typ
	d.require(typ != nil && (!copied || typ.Kind() == vm.ObjectKind))
	if k := vm.ClassOf(typ); k != nil && len(saved.fields) == len(k.Fields) {
		return vm.Allocate(k).Value()
	} else if k != nil {
		return k.Blank(d.Thread).Value() // its new fields get their first values
	}
	if typ.Elem() != nil {
		return vm.Zero(typ)
	}
	d.require(isSavable(typ.Name))
	v := vm.Construct(d.Thread, typ, nil, vm.Null())
	_, savable := v.Data().(vm.Savable)
	_, cloner := v.Data().(vm.Cloner)
	d.require(savable && cloner == copied)
	return v
}
