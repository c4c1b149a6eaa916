package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// An extension is a method that a script adds to a type of the language.
type extension struct {
	on *vm.Type
	fn *function
}

func (x *extension) appliesTo(typ *vm.Type) bool {
	switch x.on {
	case vm.IntType, vm.FloatType, vm.StringType, vm.VectorType, vm.MapType:
		return typ.Kind() == x.on.Kind()
	}
	return typ.Is(x.on)
}

func (c *compiler) declareExtension(s *syntax.Frame) {
	on := c.typeNamed(&syntax.Name{Pos: s.Pos, Name: s.Name})
	receiver := &syntax.Param{Pos: s.Pos, Type: &syntax.Name{Pos: s.Pos, Name: "_"}, Name: "_" + s.Name}
	for _, member := range s.Body.Stmts {
		method, ok := member.(*syntax.Function)
		if !ok {
			c.errorf(member, "an extension can only hold functions")
		} else if method.Body != nil {
			others := slices.Clip(c.extensions[method.Name])
			c.extensions[method.Name] = append(others, &extension{on, c.declareFunction(method, nil, receiver)})
		}
	}
}

// extensionsFor returns the extensions with that name that apply to typ; those
// of the very type, if it has any.
func extensionsFor(all []*extension, typ *vm.Type) []*function {
	var exact, inherited []*function
	for _, x := range all {
		if x.on == typ {
			exact = append(exact, x.fn)
		} else if x.appliesTo(typ) {
			inherited = append(inherited, x.fn)
		}
	}
	if exact != nil {
		return exact
	}
	return inherited
}
