package vm

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Text returns v as a string variable would receive it: as print shows it,
// except that null and empty give "".
func (t *Thread) Text(v Value) string {
	switch v.Kind() {
	case StringKind:
		return v.str()
	case NullKind, EmptyKind:
		return ""
	case IntKind:
		return strconv.FormatInt(v.n, 10)
	default:
		return display(t, v)
	}
}

// Display returns v as print shows it.
func (t *Thread) Display(v Value) string {
	if v.Kind() == StringKind {
		return v.str()
	}
	return display(t, v)
}

// AppendDisplay appends v as print shows it.
func AppendDisplay(t *Thread, buf []byte, v Value) []byte {
	p := printer{t: t, buf: buf}
	p.value(v)
	return p.buf
}

func display(t *Thread, v Value) string { return string(AppendDisplay(t, make([]byte, 0, 24), v)) }

// JSON returns v as compact JSON.
func (t *Thread) JSON(v Value) string {
	p := printer{t: t, json: true}
	p.element(v)
	return string(p.buf)
}

// A printer writes values. With no thread, it calls no script function and
// cuts endless nesting short instead of failing.
type printer struct {
	t     *Thread
	buf   []byte
	json  bool
	depth int
}

func (p *printer) write(s string) { p.buf = append(p.buf, s...) }

func (p *printer) value(v Value) {
	switch v.Kind() {
	case NullKind, EmptyKind:
		p.write(v.Type().Name)
	case BoolKind:
		p.buf = strconv.AppendBool(p.buf, v.n != 0)
	case IntKind:
		p.buf = strconv.AppendInt(p.buf, v.n, 10)
	case FloatKind:
		p.buf = appendFloat(p.buf, v.float())
	case StringKind:
		p.write(v.str())
	case FunctionKind:
		p.write(v.Function().name)
	case StreamKind:
		if p.t != nil {
			p.t.Failf("an endless list cannot be written out; take a part of it first")
		}
		p.write("[…]")
	case ObjectKind:
		if c, ok := v.Data().(Collection); ok {
			p.nested(c.Contents())
		} else if s, ok := v.Data().(fmt.Stringer); ok {
			p.write(s.String())
		} else {
			p.write(v.Type().Name)
		}
	default:
		p.nested(v)
	}
}

func (p *printer) nested(v Value) {
	switch {
	case p.t != nil:
		p.t.CheckSize(int64(len(p.buf)), 1)
		p.t.Nest(func() { p.container(v) })
	case p.depth >= MaxNesting:
		p.depth = math.MaxInt // and stays there, or each sibling would be as deep
		p.write("…")
	default:
		p.depth++
		p.container(v)
		p.depth--
	}
}

func (p *printer) container(v Value) {
	separator := ""
	pair := func(key, item Value) {
		p.write(separator)
		if p.json {
			key = String(jsonKey(key))
		}
		p.element(key)
		p.write(":")
		p.element(item)
		separator = ","
	}
	switch in := InstanceOf(v); {
	case v.Kind() == VectorKind:
		p.write("[")
		for vec, i := v.Vector(), 0; i < vec.Len(); i++ {
			p.write(separator)
			p.element(vec.At(i))
			separator = ","
		}
		p.write("]")
	case in == nil:
		p.write("{")
		for key, item := range v.Map().All() {
			pair(key, item)
		}
		p.write("}")
	case p.json:
		p.write("{")
		for i, field := range in.Class().Fields {
			if !field.Private {
				pair(String(field.Name), in.Fields[i])
			}
		}
		p.write("}")
	default:
		p.instance(in)
	}
}

func jsonKey(key Value) string {
	if key.Kind() == FloatKind {
		return strconv.FormatFloat(key.float(), 'g', -1, 64)
	}
	return key.String()
}

func (p *printer) instance(in *Instance) {
	for _, name := range []string{"string", "ustring"} {
		if p.t == nil {
			break
		}
		if text, ok := p.t.special(in.Value(), name); ok {
			p.value(text)
			return
		}
	}
	p.write("<" + in.typ.Name)
	for _, field := range in.Fields {
		p.write(" ")
		p.value(field)
	}
	p.write(">")
}

// element writes a value that stands within a container.
func (p *printer) element(v Value) {
	switch {
	case p.json:
		p.jsonElement(v)
	case v.Kind() != StringKind:
		p.value(v)
	case strings.Contains(v.str(), "'"):
		p.write(`"` + strings.ReplaceAll(v.str(), `"`, `\"`) + `"`)
	default:
		p.buf = append(append(append(p.buf, '\''), v.str()...), '\'')
	}
}

func (p *printer) jsonElement(v Value) {
	if cursor, ok := v.Data().(Cursor); ok {
		v = cursor.Current()
	}
	if c, ok := v.Data().(Collection); ok {
		v = c.Contents()
	}
	switch v.Kind() {
	case NullKind, EmptyKind:
		p.write("null")
	case FloatKind:
		if text, err := json.Marshal(v.float()); err == nil {
			p.buf = append(p.buf, text...)
		} else {
			p.write("null") // JSON has no infinity and no NaN
		}
	case StringKind, FunctionKind, ObjectKind:
		m, ok := v.Data().(json.Marshaler)
		if !ok {
			p.jsonString(v.String())
			return
		}
		text, err := m.MarshalJSON()
		if err != nil {
			p.t.Fail(err)
		}
		p.buf = append(p.buf, text...)
	default:
		p.value(v)
	}
}

func (p *printer) jsonString(s string) {
	p.write(`"`)
	for _, r := range s {
		if i := strings.IndexRune("\"\\\n\r\t", r); i >= 0 {
			p.buf = append(p.buf, '\\', `"\nrt`[i])
		} else if r < ' ' {
			p.buf = fmt.Appendf(p.buf, `\u%04x`, r)
		} else {
			p.buf = utf8.AppendRune(p.buf, r)
		}
	}
	p.write(`"`)
}

// appendFloat writes six significant digits, but a whole number in full.
func appendFloat(buf []byte, x float64) []byte {
	switch {
	case x == math.Trunc(x) && math.Abs(x) < 1e15:
		return strconv.AppendInt(buf, int64(x), 10)
	case math.IsNaN(x):
		return append(buf, "nan"...)
	case math.IsInf(x, 1):
		return append(buf, "inf"...)
	case math.IsInf(x, -1):
		return append(buf, "-inf"...)
	}
	return strconv.AppendFloat(buf, x, 'g', 6, 64)
}
