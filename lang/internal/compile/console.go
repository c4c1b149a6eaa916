package compile

import (
	"fmt"
	"maps"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// consoleSlots is the room for globals in a console; their frame cannot grow.
const consoleSlots = 1 << 16

// A Console compiles one input after another into the same program. What an
// input declares replaces what an earlier one declared under that name.
type Console struct {
	c *compiler
	// ancestors are the functions that each has replaced, which earlier code still calls.
	ancestors map[*function][]*function

	// These are about the present input.
	earlier  map[string]*variable
	replaced [][2]*function
	notes    []string
}

// NewConsole returns a console whose program is empty. The folder of name is its _current.
func NewConsole(name string, env *vm.Env) *Console {
	k := &Console{c: newCompiler(&syntax.Source{Name: name}, env, false), ancestors: map[*function][]*function{}}
	k.c.console = k
	k.c.finishMain(sequence(nil))
	k.c.main.code.SetFrame(consoleSlots, true)
	return k
}

// Program returns the program. It must be started before the first input.
func (k *Console) Program() *vm.Program { return k.c.program }

// Compile makes an input the body of the program's Main, which returns the value
// of its last expression. An input with faults changes nothing. The notes tell
// of consequences that the user may not expect.
func (k *Console) Compile(file *syntax.File) (notes []string, err error) {
	c := k.c
	saved, slots := *c, c.main.slots
	c.functions, c.signatures, c.classes = maps.Clone(c.functions), maps.Clone(c.signatures), maps.Clone(c.classes)
	c.extensions, c.predicates = maps.Clone(c.extensions), maps.Clone(c.predicates)
	globals := maps.Clone(c.globals.variables)
	k.earlier, k.replaced, k.notes = maps.Clone(globals), nil, nil
	c.source, c.pending, c.main.variables = file.Source, nil, nil

	k.forget(file.Stmts)
	input, last := *file, len(file.Stmts)-1
	answers := last >= 0 && isExpression(file.Stmts[last])
	if answers {
		input.Stmts = file.Stmts[:last]
	}
	body := c.topLevel(&input)
	if answers {
		body = sequence([]stmt{body, c.answer(file.Stmts[last])})
	}
	if c.main.slots > consoleSlots {
		c.errorf(syntax.Pos(0), "a console has room for %d variables", consoleSlots)
	}
	if err := c.finish(); err != nil {
		*c, c.globals.variables, c.main.slots = saved, globals, slots
		return nil, err
	}
	k.redirect()
	c.finishMain(body)
	c.program.Globals = slices.DeleteFunc(c.program.Globals, func(g vm.Field) bool {
		v := c.globals.variables[g.Name]
		return v == nil || v.slot != g.Index
	})
	return k.notes, nil
}

// answer compiles an expression that is shown. A query gives all its solutions.
func (c *compiler) answer(e syntax.Expr) stmt {
	if call, ok := e.(*syntax.Call); ok && hasLogicVariable(call.Args...) {
		return c.expr(e, vm.VectorType).values()
	}
	return c.expr(e, vm.AnyType).values()
}

// forget drops the frames and the extensions' methods that are declared anew.
func (k *Console) forget(list []syntax.Stmt) {
	c := k.c
	for _, s := range list {
		switch s := s.(type) {
		case *syntax.Data:
			k.forgetClass(c.classes[s.Name])
		case *syntax.Frame:
			if !s.Extension {
				k.forgetClass(c.classes[s.Name])
				k.forget(s.Body.Stmts)
				continue
			}
			for _, member := range s.Body.Stmts {
				if method, ok := member.(*syntax.Function); ok {
					c.extensions[method.Name] = slices.DeleteFunc(slices.Clone(c.extensions[method.Name]), func(x *extension) bool {
						return x.on == c.lookupType(s.Name) && len(x.fn.code.Params) == len(method.Params)+1
					})
				}
			}
		}
	}
}

func (k *Console) forgetClass(old *class) {
	if old == nil || k.c.classes[old.Type.Name] != old {
		return
	}
	delete(k.c.classes, old.Type.Name)
	for _, name := range slices.Sorted(maps.Keys(k.c.globals.variables)) {
		if k.c.globals.variables[name].typ == old.Type {
			delete(k.c.globals.variables, name)
			k.notes = append(k.notes, fmt.Sprintf("%s was of the old %s, and is gone", name, old.Type))
		}
	}
	for _, child := range old.children {
		k.forgetClass(child)
	}
}

// redeclared returns the variable for a global of an earlier input that is
// declared again with its type. It keeps its slot, so functions still see it.
func (c *compiler) redeclared(name string, typ *vm.Type) *variable {
	if c.console == nil || c.scope != c.globals {
		return nil
	}
	old := c.console.earlier[name]
	if old == nil || old != c.globals.variables[name] {
		return nil
	}
	if old.typ != typ {
		delete(c.globals.variables, name)
		return nil
	}
	delete(c.edited, name) // those functions would not know of a new claim
	again := *old
	c.globals.variables[name] = &again
	return &again
}

// supersede removes, from its overloads, a function of an earlier input that fn replaces.
func (c *compiler) supersede(others []*function, fn *function) []*function {
	if c.console == nil {
		return others
	}
	k := c.console
	i := slices.IndexFunc(others, func(old *function) bool {
		// By name, since a frame may have been declared anew.
		return old.code.Site.Source != c.source &&
			slices.EqualFunc(old.code.Params, fn.code.Params, func(p, q vm.Param) bool { return p.Type.Name == q.Type.Name })
	})
	if i >= 0 {
		k.replaced = append(k.replaced, [2]*function{others[i], fn})
		return slices.Delete(slices.Clone(others), i, i+1)
	}
	if len(others) > 0 && others[len(others)-1].code.Site.Source != c.source {
		k.notes = append(k.notes, fmt.Sprintf("there is still %s", codesOf(others).Signatures()))
	}
	return others
}

// redirect makes the calls that were compiled to a replaced function reach the new one.
func (k *Console) redirect() {
	for _, pair := range k.replaced {
		old, fn := pair[0], pair[1]
		k.ancestors[fn] = append(k.ancestors[old], old)
		delete(k.ancestors, old)
		for _, ancestor := range k.ancestors[fn] {
			ancestor.code.Body, ancestor.callees = forwarding(ancestor, fn.code), []*function{fn}
			for i, p := range fn.code.Params {
				ancestor.code.Params[i].Assigned = p.Assigned
			}
		}
	}
	if k.replaced != nil {
		k.c.settleEffects()
	}
}

func forwarding(from *function, to *vm.Code) stmt {
	return func(f *frame) vm.Value {
		slots, args := f.Slots(len(to.Params)), make([]vm.Value, len(to.Params))
		for i := range args {
			args[i] = vm.Load(&slots[i], from.code.Params[i].Type)
		}
		result := to.Invoke(f.On(nil), vm.Null(), nil, args)
		for i, p := range to.Params {
			if p.Assigned {
				slots[i] = args[i]
			}
		}
		if from.result == vm.AnyType {
			return result
		}
		return f.On(&to.Site).Convert(result, from.result)
	}
}

// Names returns those of the frames, predicates and enumerations, with their members.
func (k *Console) Names() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(k.c.classes)), maps.Keys(k.c.predicates))
	for _, e := range k.c.enums {
		names = append(append(names, e.typ.Name), e.names...)
	}
	return names
}

// Members returns the fields and methods that inputs have given to a type.
func (k *Console) Members(typ *vm.Type) (names []string) {
	if class := vm.ClassOf(typ); class != nil {
		names = memberNames(class)
	}
	for name, all := range k.c.extensions {
		if extensionsFor(all, typ) != nil {
			names = append(names, name)
		}
	}
	return names
}
