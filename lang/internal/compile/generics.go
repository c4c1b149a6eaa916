package compile

import (
	"maps"
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// predefinedClasses returns the frames that every script starts with, those of
// <data Maybe a = Nothing | Just a>. All scripts share them, so that one can
// match what another returns. They alone have no Program.
func predefinedClasses() map[string]*class { return maps.Clone(maybeClasses()) }

var maybeClasses = sync.OnceValue(func() map[string]*class {
	maybe := &class{Class: vm.NewClass("Maybe", nil, nil), laidOut: true}
	classes := map[string]*class{"Maybe": maybe}
	for _, name := range []string{"Nothing", "Just"} {
		k := &class{Class: vm.NewClass(name, maybe.Class, nil), parent: maybe, laidOut: true}
		k.Data, classes[name], maybe.children = true, k, append(maybe.children, k)
	}
	classes["Just"].Fields = []vm.Field{{Name: "d1", Type: vm.AnyType}}
	classes["Nothing"].False = true
	return classes
})

// erased returns types with "_" in place of each type variable. The types that
// they are applied to, as int is in "Maybe int", only have to exist.
func (c *compiler) erased(types, arguments []*syntax.Name, isVariable func(name string) bool) []*syntax.Name {
	for _, argument := range arguments {
		if !isVariable(argument.Name) {
			c.pending = append(c.pending, func() { c.typeNamed(argument) })
		}
	}
	types = slices.Clone(types)
	for i, typ := range types {
		if isVariable(typ.Name) {
			types[i] = &syntax.Name{Pos: typ.Pos, Name: "_"}
		}
	}
	return types
}

// erasedConstructor is erased for one form of d, whose parameters are the variables.
func (c *compiler) erasedConstructor(d *syntax.Data, form *syntax.Constructor) *syntax.Constructor {
	plain := *form
	plain.Types = c.erased(form.Types, d.Arguments, func(name string) bool {
		return slices.ContainsFunc(d.Params, func(param *syntax.Name) bool { return param.Name == name })
	})
	return &plain
}

// erasedSignature is erased for a signature, where a small letter that names no
// type is a variable.
func (c *compiler) erasedSignature(s *syntax.Signature) []*syntax.Name {
	return c.erased(s.Types, s.Arguments, func(name string) bool {
		return len(name) == 1 && 'a' <= name[0] && name[0] <= 'z' && c.lookupType(name) == nil
	})
}
