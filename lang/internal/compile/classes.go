package compile

import (
	"maps"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A class is what the compiler knows of one of the script's frames.
type class struct {
	*vm.Class
	parent   *class
	children []*class
	pos      syntax.Pos
	members  []syntax.Stmt // of all the declarations that enrich it
	laidOut  bool
	methods  map[string][]*function // with the inherited ones
	commons  map[string]*variable
	fields   []ownField
	setUp    []*function // initialise fields, the inherited ones first
	holds    []*class    // frames of which it makes an instance for a field
}

type ownField struct {
	*syntax.Variable
	index int
}

// openClasses declares the names of frames and gathers their members. It
// returns the new frames, each after its parent.
func (c *compiler) openClasses(list []syntax.Stmt, parent *class) (opened []*class) {
	open := func(at syntax.Node, name string, parent *class) *class {
		if c.enumNamed(name) != nil {
			c.errorf(at, "%s is already declared as an enumeration", name)
		}
		k := c.classes[name]
		if k != nil && k.laidOut && k.Program != nil {
			c.errorf(at, "the frame %s can only be enriched in the block that declares it", name)
		}
		if k == nil || k.laidOut {
			k = &class{parent: parent, pos: at.Start(), methods: map[string][]*function{}, commons: map[string]*variable{}}
			if k.Class = vm.NewClass(name, nil, c.program); parent != nil {
				k.Class = vm.NewClass(name, parent.Class, c.program)
				parent.children = append(parent.children, k)
			}
			c.classes[name], opened = k, append(opened, k)
		}
		return k
	}
	for _, s := range list {
		switch s := s.(type) {
		case *syntax.Frame:
			if !s.Extension {
				k := open(s, s.Name, parent)
				k.members = append(k.members, s.Body.Stmts...)
				opened = append(opened, c.openClasses(s.Body.Stmts, k)...)
			}
		case *syntax.Data:
			k := open(s, s.Name, parent)
			if s.Method != nil {
				k.members = append(k.members, s.Method)
			}
			for _, constructor := range s.Constructors {
				form := k
				if constructor.Name != s.Name {
					form = open(constructor, constructor.Name, k)
				} else if len(s.Constructors) > 1 {
					c.errorf(constructor, "a data type with several constructors cannot share its name with one")
				}
				form.Data, form.members = true, append(dataMembers(c.erasedConstructor(s, constructor)), form.members...)
			}
		}
	}
	return opened
}

// dataMembers returns the fields of a constructor, and a function _name for
// each field that has a name.
func dataMembers(constructor *syntax.Constructor) (members []syntax.Stmt) {
	for i, typ := range constructor.Types {
		name := &syntax.Name{Pos: typ.Pos, Name: "d" + strconv.Itoa(i+1)}
		if constructor.Fields != nil {
			name = constructor.Fields[i]
			body := &syntax.Block{Stmts: []syntax.Stmt{&syntax.Jump{Pos: name.Pos, Keyword: "return", X: name}}}
			members = append(members, &syntax.Function{Pos: name.Pos, Keyword: "function", Name: "_" + name.Name, Body: body})
		}
		members = append(members, &syntax.Declaration{Pos: typ.Pos, Type: typ, Vars: []*syntax.Variable{{Pos: name.Pos, Name: name.Name}}})
	}
	return members
}

// layOut gives new frames their fields and methods.
func (c *compiler) layOut(opened []*class) {
	for _, k := range opened {
		k.laidOut = true
		if k.parent != nil {
			k.Fields, k.Commons = slices.Clone(k.parent.Fields), maps.Clone(k.parent.Commons)
			k.Number, k.holds = k.parent.Number, slices.Clone(k.parent.holds)
		}
		c.declareMembers(k)
	}
	for _, k := range opened {
		c.declareSetUp(k)
	}
}

func (c *compiler) declareMembers(k *class) {
	c.noteSignatures(k.members)
	for _, member := range k.members {
		switch s := member.(type) {
		case *syntax.Declaration:
			c.declareFields(k, s)
		case *syntax.Function:
			if s.Body != nil {
				c.addMethod(k, c.declareFunction(s, k, nil))
			}
		case *syntax.Frame, *syntax.Data, *syntax.Definition, *syntax.Signature:
		default:
			c.errorf(s, "a frame can only hold variables, functions and frames")
		}
	}
	for _, group := range groupClauses(k.members) {
		fn := c.declareClauses(group, k, nil)
		c.addMethod(k, fn)
		c.pending = append(c.pending, func() { c.compileClauses(fn, group, c.globals) })
	}
	if k.parent != nil {
		k.inherit()
	}
	for name, fns := range k.methods {
		k.Methods[name] = codesOf(fns)
	}
	k.Initial, k.Final = k.Methods["_initial"], k.Methods["_final"]
}

// inherit adds the parent's methods, but for those that k replaces.
func (k *class) inherit() {
	for name, inherited := range k.parent.methods {
		own := k.methods[name]
		for _, fn := range inherited {
			replaced := slices.ContainsFunc(own, func(other *function) bool { return name == "_initial" || sameParams(fn, other) })
			if !replaced {
				k.methods[name] = append(k.methods[name], fn)
			}
		}
	}
}

func (c *compiler) addMethod(k *class, fn *function) {
	name := fn.code.Name
	k.methods[name] = c.overload(k.methods[name], fn)
	c.hasOperators = c.hasOperators || c.isImplicit(name) && name != "_final"
	if typ := c.env.Type(name); typ != nil && typ.Is(vm.Numbers) && fn.code.Takes(0) {
		if k.Number == nil || k.parent != nil && slices.Equal(k.Number, k.parent.Number) {
			k.Number = vm.Overloads{fn.code}
		}
	}
}

// isImplicit reports whether a method of that name runs without being called by it.
func (c *compiler) isImplicit(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return name == "in" || name == "_final" || first != '_' && !unicode.IsLetter(first) || c.env.Type(name) != nil
}

func (c *compiler) declareFields(k *class, d *syntax.Declaration) {
	typ := c.typeNamed(d.Type)
	if d.Param {
		c.errorf(d, misplacedParam)
	}
	for _, v := range d.Vars {
		if k.commons[v.Name] != nil || slices.ContainsFunc(k.fields, func(f ownField) bool { return f.Name == v.Name }) {
			c.errorf(v, "%q is already declared in this frame", v.Name)
		}
		field := vm.Field{Name: v.Name, Type: typ, Index: len(k.Fields), Private: d.Private, Const: d.Const}
		switch inherited := k.Field(v.Name); {
		case d.Common && c.evaluating:
			c.errorf(v, "eval cannot declare a common field")
			continue
		case d.Common:
			common := c.main.newVariable(v.Name, typ)
			common.private, common.readOnly, field.Index = d.Private, d.Const, common.slot
			k.commons[v.Name], k.Commons[v.Name] = common, field
			continue
		case inherited != nil && inherited.Type == typ:
			field.Index = inherited.Index // it only gets another first value
		default:
			k.Fields = append(k.Fields, field)
		}
		k.fields = append(k.fields, ownField{v, field.Index})
		if vm.ClassOf(typ) != nil && v.Value == nil && !k.Data {
			k.holds = append(k.holds, c.classes[typ.Name])
		}
	}
}

// reaches reports whether making an instance of k makes one of other too.
func (k *class) reaches(other *class, seen map[*class]bool) bool {
	if k.Type.Is(other.Type) {
		return true
	}
	if seen[k] {
		return false
	}
	seen[k] = true
	return slices.ContainsFunc(k.holds, func(held *class) bool { return held.reaches(other, seen) })
}

// finalizes reports whether an instance of k may have a _final function to run.
func (k *class) finalizes() bool {
	seen := map[*class]bool{}
	var visit func(*class) bool
	visit = func(k *class) bool {
		if seen[k] {
			return false
		}
		seen[k] = true
		return k.Final != nil || slices.ContainsFunc(k.holds, visit) || slices.ContainsFunc(k.children, visit)
	}
	return visit(k)
}

// declareSetUp queues the code that gives the fields their first values. A
// field that is an instance and needs arguments waits until after _initial. One
// whose frame would hold itself without end starts as null.
func (c *compiler) declareSetUp(k *class) {
	var before, after []ownField
	for _, field := range k.fields {
		typ := k.Fields[field.index].Type
		switch held := c.classes[typ.Name]; {
		case field.Value != nil:
			before = append(before, field)
		case vm.ClassOf(typ) == nil:
			if field.Args != nil || field.With != nil || typ.New != nil && !k.Data {
				before = append(before, field)
			}
		case k.Data || field.Args == nil && held.reaches(k, map[*class]bool{}):
		case len(field.Args) > 0 || held.Initial != nil && held.Initial.Match(0, nil) == nil:
			after = append(after, field)
		default:
			before = append(before, field)
		}
	}
	if k.parent != nil {
		k.Before, k.After, k.setUp = slices.Clone(k.parent.Before), slices.Clone(k.parent.After), slices.Clone(k.parent.setUp)
	}
	if before != nil {
		k.Before = append(k.Before, c.setUpFunction(k, before, false))
	}
	if after != nil {
		k.After = append(k.After, c.setUpFunction(k, after, true))
	}
}

func (c *compiler) setUpFunction(k *class, fields []ownField, unlessSet bool) *vm.Code {
	fn := c.newMethod("_initial", k.pos, k)
	k.setUp = append(k.setUp, fn)
	c.pending = append(c.pending, func() {
		c.inFunction(fn, c.globals, func() {
			var list []stmt
			for _, own := range fields {
				field := &k.Fields[own.index]
				to, x := c.field(own, c.read(own, fn.this), field), c.firstValue(own.Variable, field.Type)
				if vm.ClassOf(field.Type) != nil {
					x = owned(x)
				}
				set, value := initialize(to, x), to.values()
				list = append(list, func(f *frame) vm.Value {
					if unlessSet && !value(f).IsNull() {
						vm.Own(value(f))
						return vm.Next()
					}
					return set(f)
				})
			}
			fn.code.Body = sequence(list)
		})
	})
	return fn.code
}

// commons compiles what a frame's declaration does when it is reached: it gives
// the common fields their first values.
func (c *compiler) commons(s *syntax.Frame) stmt {
	k := c.classes[s.Name]
	if s.Extension || k == nil {
		return nil
	}
	var list []stmt
	for _, member := range s.Body.Stmts {
		switch member := member.(type) {
		case *syntax.Frame:
			list = append(list, c.statements([]syntax.Stmt{member})...)
		case *syntax.Declaration:
			for _, v := range member.Vars {
				if common := k.commons[v.Name]; common != nil && (v.Value != nil || v.Args != nil || common.typ.Kind() >= vm.InstanceKind) {
					list = append(list, initialize(c.read(v, common), c.firstValue(v, common.typ)))
				}
			}
		}
	}
	if list == nil {
		return nil
	}
	return sequence(list)
}

func (k *class) common(name string) *variable {
	for ; k != nil; k = k.parent {
		if v := k.commons[name]; v != nil {
			return v
		}
	}
	return nil
}

// anyBelow reports whether test holds for a sub-frame of k, at any depth.
func (k *class) anyBelow(test func(*class) bool) bool {
	return slices.ContainsFunc(k.children, func(child *class) bool { return test(child) || child.anyBelow(test) })
}

func (k *class) memberNames() []string { return memberNames(k.Class) }

func memberNames(k *vm.Class) []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(k.Methods)), maps.Keys(k.Commons))
	for _, field := range k.Fields {
		names = append(names, field.Name)
	}
	return names
}

// construct compiles the making of a value, as in "typ x(args) with fn".
func (c *compiler) construct(at syntax.Node, typ *vm.Type, args []syntax.Expr, with syntax.Expr) operand {
	site, callback := c.site(at), always(vm.Null())
	if with != nil {
		if typ.New == nil {
			return c.errorf(with, "%s takes no function", vm.WithArticle(typ))
		}
		callback = c.expr(with, vm.CallType).values()
	}
	var arguments []argument
	switch k := vm.ClassOf(typ); {
	case typ.New != nil:
		native, err := c.env.Choose([]*vm.Method{{Name: typ.Name, Params: typ.Params}}, len(args))
		if err != nil {
			c.lookInto(args)
			return c.errorf(at, "%v", err)
		}
		arguments = c.nativeArguments(native, c.arranged(args, native.Arrange))
		if !typ.Concurrent && typ.Assign == nil {
			c.fn.effects |= touchesWorld
		}
	case k != nil:
		class := c.classes[typ.Name]
		c.review.construction(at, k, args)
		c.calls(class.setUp...)
		c.calls(class.methods["_initial"]...)
		arguments = c.arguments(c.constructorArguments(class, args), class.methods["_initial"], 0)
	case len(args) == 0 && vm.IsScalar(typ):
		return c.constant(at, vm.Zero(typ))
	case len(args) == 0:
		return operand{typ: typ, site: site, fresh: true, v: func(*frame) vm.Value { return vm.Zero(typ) }}
	case len(args) == 1 && vm.IsScalar(typ) && typ != vm.RawStringType:
		return c.argument(args[0], typ).converted(typ)
	default:
		arguments = c.arguments(args, nil, 0)
	}
	values := valuesOf(arguments)
	return operand{typ: typ, site: site, fresh: true, v: func(f *frame) vm.Value {
		call := evaluate(f, vm.Null(), values)
		fn := callback(f)
		return vm.End(f.T, vm.Construct(f.On(site), typ, call.Args, fn), nil)
	}}
}

// constructorValue returns a frame's constructor as a function.
func (c *compiler) constructorValue(at syntax.Node, k *class) operand {
	c.calls(k.setUp...)
	c.calls(k.methods["_initial"]...)
	return c.nativeFunction(at, k.Type.Name, k.New)
}
