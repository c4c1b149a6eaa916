package message

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var errTooDeep = fmt.Errorf("a container holds itself, or is nested more than %d deep", MaxDepth)

// New returns a message that holds v. An instance of a frame goes as a map of
// its public fields, and a library's value as its JSON would be read. New
// abandons the running method if v cannot be sent.
func New(t *lang.Thread, kind Kind, v lang.Value) Message {
	e := encoder{t: t}
	e.value(v, 0)
	e.need(0)
	return Message{kind, e.body}
}

// NewRequest returns the message that asks for an operation.
func NewRequest(t *lang.Thread, operation string, args ...lang.Value) Message {
	return New(t, Request, lang.VectorOf(append([]lang.Value{lang.String(operation)}, args...)))
}

type encoder struct {
	t    *lang.Thread
	body []byte
}

func (e *encoder) need(size int) {
	if len(e.body)+size > MaxSize {
		e.t.Fail(errTooLarge)
	}
}

func (e *encoder) count(n int) { e.body = binary.LittleEndian.AppendUint32(e.body, uint32(n)) }

func (e *encoder) text(tag byte, s string) {
	e.need(len(s))
	e.body = append(e.body, tag)
	e.count(len(s))
	e.body = append(e.body, s...)
}

func (e *encoder) value(v lang.Value, depth int) {
	e.need(1)
	switch v.Kind() {
	case lang.NullKind:
		e.body = append(e.body, 'n')
	case lang.EmptyKind:
		e.body = append(e.body, 'e')
	case lang.BoolKind:
		e.body = append(e.body, "ft"[v.Int()])
	case lang.IntKind:
		e.body = binary.LittleEndian.AppendUint64(append(e.body, 'i'), uint64(v.Int()))
	case lang.FloatKind:
		e.body = binary.LittleEndian.AppendUint64(append(e.body, 'd'), math.Float64bits(v.Float()))
	case lang.StringKind:
		if v.Type() == vm.RawStringType {
			e.text('b', v.String())
		} else {
			e.text('s', v.String())
		}
	case lang.VectorKind, lang.MapKind, lang.InstanceKind:
		e.container(v, depth+1)
	default:
		if v.Kind() == lang.ObjectKind && v.Type().Name == "fraction" {
			e.text('q', v.String())
		} else {
			e.value(e.plain(v), depth)
		}
	}
}

func (e *encoder) container(v lang.Value, depth int) {
	if depth > MaxDepth {
		e.t.Fail(errTooDeep)
	}
	if vector := v.Vector(); vector != nil {
		e.text('v', v.Type().Name)
		e.count(vector.Len())
		for i := range vector.Len() {
			e.value(vector.At(i), depth)
		}
		return
	}
	if instance := vm.InstanceOf(v); instance != nil {
		e.fields(instance, depth)
		return
	}
	e.text('m', v.Type().Name)
	e.count(v.Map().Len())
	for key, item := range v.Map().All() {
		e.value(key, depth)
		e.value(item, depth)
	}
}

func (e *encoder) fields(instance *vm.Instance, depth int) {
	class := instance.Class()
	var public []int
	for i, field := range class.Fields {
		if !field.Private && class.Field(field.Name) == &class.Fields[i] { // or a sub-frame's hides it
			public = append(public, i)
		}
	}
	e.text('m', "primemap")
	e.count(len(public))
	for _, i := range public {
		e.text('s', class.Fields[i].Name)
		e.value(instance.Fields[i], depth)
	}
}

// plain returns what is sent in place of a value that has no tag.
func (e *encoder) plain(v lang.Value) lang.Value {
	switch data := v.Data().(type) {
	case vm.Cursor:
		return data.Current()
	case json.Marshaler:
		tokens := json.NewDecoder(strings.NewReader(e.t.JSON(v)))
		tokens.UseNumber()
		return e.fromJSON(tokens)
	}
	e.t.Failf("%s cannot be sent to another process", vm.Describe(v))
	return v
}

func (e *encoder) fromJSON(tokens *json.Decoder) lang.Value {
	token, err := tokens.Token()
	if err != nil {
		e.t.Fail(err)
	}
	switch token := token.(type) {
	case bool:
		return lang.Bool(token)
	case string:
		return lang.String(token)
	case json.Number:
		return lang.String(token.String()).Number()
	case json.Delim:
		defer func() { _, _ = tokens.Token() }() // the closing bracket
		if token == '[' {
			var items []lang.Value
			for tokens.More() {
				items = append(items, e.fromJSON(tokens))
			}
			return lang.VectorOf(items)
		}
		object := lang.NewMap(lang.TypeNamed("primemap"))
		for tokens.More() {
			object.Set(e.t, e.fromJSON(tokens), e.fromJSON(tokens))
		}
		return object.Value()
	}
	return lang.Null()
}
