package workshop

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Doc describes a type, a function, a variable, a method such as "string.split",
// or all the methods of a name. For "", it lists the topics.
func (w Workshop) Doc(topic string) (string, error) {
	p := &page{env: w.env(vm.Instruments{})}
	topic = strings.TrimSuffix(topic, "()")
	typeName, name, dotted := strings.Cut(topic, ".")
	typ := p.typeNamed(typeName)
	switch {
	case topic == "":
		p.index()
	case !dotted || name == "" && typ != nil:
		if p.all(typeName); p.Len() == 0 {
			return "", fmt.Errorf("nothing is called %q%s", topic, p.hint(topic))
		}
	case typ == nil:
		return "", fmt.Errorf("there is no type %q%s", typeName, vm.Suggest(typeName, p.typeNames()))
	case p.env.Methods(typ, name) == nil:
		return "", fmt.Errorf("%s has no method %q%s", typeName, name, vm.Suggest(name, methodNames(p.env.Methods(typ, ""))))
	default:
		p.methods(typeName+".", p.env.Methods(typ, name))
	}
	return strings.TrimSpace(p.String()) + "\n", nil
}

// Topics returns those of Doc that start with prefix, sorted. Methods are among
// them once prefix has a dot.
func (w Workshop) Topics(prefix string) []string {
	p := &page{env: w.env(vm.Instruments{})}
	typeName, _, dotted := strings.Cut(prefix, ".")
	if !dotted {
		return startingWith(prefix, append(p.env.Names(), vm.Numbers.Name))
	}
	var topics []string
	if typ := p.typeNamed(typeName); typ != nil {
		for _, m := range p.env.Methods(typ, "") {
			topics = append(topics, typeName+"."+m.Name)
		}
	}
	return startingWith(prefix, topics)
}

// A page is a part of the reference, in plain text.
type page struct {
	strings.Builder
	env *vm.Env
}

func (p *page) typeNamed(name string) *vm.Type {
	if name == vm.Numbers.Name {
		return vm.Numbers
	}
	return p.env.Type(name)
}

func (p *page) typeNames() []string {
	return slices.DeleteFunc(p.env.Names(), func(name string) bool { return p.env.Type(name) == nil })
}

func methodNames(methods []*vm.Method) (names []string) {
	for _, m := range methods {
		names = append(names, m.Name)
	}
	return names
}

// hint offers the nearest name, or else some whose help has the word.
func (p *page) hint(topic string) string {
	if hint := vm.Suggest(topic, append(p.env.Names(), methodNames(p.env.Methods(nil, ""))...)); hint != "" {
		return hint
	}
	var found []string
	note := func(prefix string, methods []vm.Method) {
		for _, m := range methods {
			if strings.Contains(strings.ToLower(m.Name+" "+m.Help), strings.ToLower(topic)) {
				found = append(found, prefix+m.Name)
			}
		}
	}
	for _, library := range p.env.Libraries {
		note("", library.Functions)
		for _, table := range library.Tables {
			note(table.On.Name+".", table.Methods)
		}
	}
	if found = startingWith("", found); len(found) == 0 {
		return ""
	}
	return "; these mention it: " + strings.Join(found[:min(len(found), 10)], ", ")
}

// entry writes a heading, and a paragraph below it.
func (p *page) entry(heading, text string) {
	const indent, width = "    ", 80
	p.WriteString(heading)
	column := width
	for word := range strings.FieldsSeq(text) {
		size := utf8.RuneCountInString(word)
		if column += 1 + size; column > width {
			p.WriteString("\n" + indent + word)
			column = len(indent) + size
		} else {
			p.WriteString(" " + word)
		}
	}
	p.WriteString("\n\n")
}

func (p *page) methods(prefix string, methods []*vm.Method) {
	for _, m := range methods {
		heading := prefix + m.Name + "(" + m.Params + ")"
		if m.Result != "" && m.Result != vm.AnyType.Name {
			heading += " :: " + m.Result
		}
		p.entry(heading, m.Help)
	}
}

func (p *page) index() {
	var types, functions, variables []string
	for _, name := range startingWith("", p.env.Names()) {
		if typ := p.env.Type(name); typ != nil && (typ.Key() == nil || name == string(vm.OrderOf(typ))) {
			types = append(types, name)
		}
		if p.env.Functions(name) != nil {
			functions = append(functions, name)
		}
		if p.env.Variable(name) != nil {
			variables = append(variables, name)
		}
	}
	p.entry("Types", strings.Join(types, " "))
	p.entry("Functions", strings.Join(functions, " "))
	p.entry("Variables", strings.Join(variables, " "))
	p.WriteString("Ask for any of these, for a method such as string.split, or for just split.")
}

// all writes about everything that has a name.
func (p *page) all(name string) {
	typ := p.typeNamed(name)
	p.methods("", p.env.Functions(name))
	if v := p.env.Variable(name); v != nil {
		p.entry(cmp.Or(v.Type, vm.AnyType).Name+" "+name, v.Help)
	}
	if typ != nil {
		p.wholeType(name, typ)
		return
	}
	var families, others []vm.Table // the former are what most people mean
	for _, library := range p.env.Libraries {
		for _, table := range library.Tables {
			if table.On.Kind() == vm.NullKind {
				families = append(families, table)
			} else {
				others = append(others, table)
			}
		}
	}
	for _, table := range append(families, others...) {
		for i, m := range table.Methods {
			if m.Name == name {
				p.methods(table.On.Name+".", []*vm.Method{&table.Methods[i]})
			}
		}
	}
}

func (p *page) wholeType(name string, typ *vm.Type) {
	heading, help := name+" x;", cmp.Or(typ.Help, coreHelp(name, typ))
	if typ.Params != "" {
		heading = name + " x(" + typ.Params + ");"
	}
	methods := p.env.Methods(typ, "")
	if typ != vm.AnyType {
		methods = methods[:len(methods)-len(p.env.Methods(vm.AnyType, ""))]
		help += " Like every value, it also has the methods of self."
	}
	p.entry(heading, help)
	slices.SortStableFunc(methods, func(a, b *vm.Method) int { return cmp.Compare(a.Name, b.Name) })
	p.methods(name+".", methods)
}

// coreHelp describes the types that are in no library's table.
func coreHelp(name string, typ *vm.Type) string {
	orders := map[vm.Order]string{
		vm.Hashed: "in no promised order", vm.Sorted: "sorted by key", vm.Inserted: "in order of insertion", vm.Binned: "sorted by key, from 0 to 65535",
	}
	switch {
	case isPersistent(name):
		return fmt.Sprintf("A global %s that keeps its value when a console runs the script again.", typ)
	case typ.Key() != nil:
		return fmt.Sprintf("A map from %s to %s, %s. Letters after the kind of map give the types of keys and values, as in treemapsi: s, u, i, l or f.",
			typ.Key(), typ.Elem(), orders[vm.OrderOf(typ)])
	case typ == vm.TableType:
		return "A vector of a fixed size, declared as table t(10)."
	case typ.Elem() == vm.AnyType:
		return "A vector of values of any type."
	case typ.Elem() != nil:
		return fmt.Sprintf("A vector of %s values.", typ.Elem())
	case typ.Name != name:
		return fmt.Sprintf("Another name for %s.", typ)
	}
	return map[string]string{
		"self": "Holds any value.", "let": "Holds any value, and keeps the type of the first.", "call": "Holds a function.",
		"bool": "True or false.", "number": "An int or a float; it stands for either among the parameters of a method.",
		"int": "An integer of 64 bits.", "long": "An integer of 64 bits.", "short": "An integer of 16 bits.", "byte": "An integer from 0 to 255.",
		"float": "A floating-point number of 64 bits.", "decimal": "A floating-point number of 64 bits.",
		"string": "Text, counted in characters.", "ustring": "Text, counted in characters.", "rawstring": "Text, counted in bytes.",
	}[name]
}
