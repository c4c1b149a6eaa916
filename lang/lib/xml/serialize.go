package xml

import (
	"strconv"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
	"github.com/athanor-nlp/athanor/lang/lib/xml/internal/dom"
)

func serialize(c *lang.Call) (lang.Value, error) {
	documentOf(c).tree = spell(c.Thread, c.Args[0])
	return done(nil)
}

func serializeString(c *lang.Call) (lang.Value, error) {
	documentOf(c).tree = nil
	return xmlString(c, spell(c.Thread, c.Args[0]))
}

func spell(t *lang.Thread, v lang.Value) *dom.Node {
	s := speller{t}
	top := s.element("atan")
	tree := dom.NewDocument(top)
	s.add(top, v, lang.Null())
	return tree
}

// A speller turns values into elements. It fails through its thread.
type speller struct{ *lang.Thread }

func (s speller) check(err error) {
	if err != nil {
		s.Fail(err)
	}
}

func (s speller) element(name string) *dom.Node {
	element, err := dom.NewElement(name)
	s.check(err)
	return element
}

func (s speller) set(element *dom.Node, name, value string) {
	a, err := dom.NewAttribute(name, value)
	s.check(err)
	element.SetAttribute(a)
}

// add adds v to parent, with a key unless that is null. The limit on depth stops a value that holds itself.
func (s speller) add(parent *dom.Node, v, key lang.Value) {
	s.Poll()
	name := v.Type().Name
	switch v.Kind() {
	case lang.VectorKind:
		name = "vector"
	case lang.MapKind:
		name = "map"
	case lang.InstanceKind:
		name = "frame"
	}
	element := s.element(name)
	s.check(parent.Insert(element, nil))
	if !key.IsNull() {
		s.set(element, "key", exactText(s.Thread, key))
	}
	switch v.Kind() {
	case lang.NullKind, lang.EmptyKind:
	case lang.VectorKind:
		for _, item := range s.Items(v) {
			s.add(element, item, lang.Null())
		}
	case lang.MapKind:
		for key, item := range s.Items(v) {
			s.add(element, item, key)
		}
	case lang.InstanceKind:
		s.set(element, "name", v.Type().Name)
		instance := vm.InstanceOf(v)
		for i, field := range instance.Class().Fields {
			if !field.Private {
				s.add(element, instance.Fields[i], lang.String(field.Name))
			}
		}
	default:
		s.check(element.SetContent(exactText(s.Thread, v)))
	}
}

// exactText keeps every digit of a float.
func exactText(t *lang.Thread, v lang.Value) string {
	text := t.Text(v)
	if v.Kind() == lang.FloatKind && lang.String(text).Float() != v.Float() {
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	}
	return text
}
