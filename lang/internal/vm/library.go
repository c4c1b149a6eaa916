package vm

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Library adds types, functions, variables and methods to the language. Any
// declaration in a script may shadow its names. It must not change once used.
type Library struct {
	// Names are what use("…") accepts for it.
	Names     []string
	Types     []*Type
	Functions []Method
	Variables []Variable
	// Tables give methods to the library's own types and to those of others.
	Tables []Table
	// Rule reads the statements that start with If, and facts with features.
	Rule RuleCompiler
	// Fact is shown each stored fact that is about objects, and may return a
	// value that implements lang.Fact to stand for it.
	Fact func(name string, args []Value) (Value, bool)
}

// A Table lists methods of one type, or of a family such as Strings.
type Table struct {
	On      *Type
	Methods []Method
}

// A Method describes a method or a function, and carries it out. Entries may
// share a name if they take different numbers of arguments.
type Method struct {
	Name string
	// Params lists types and names: "string sub, int from?, self more...". An
	// argument is converted to its type unless that is "self"; "number" is an
	// int or a float; "?" marks an optional one and "..." any number of them.
	Params string
	// Result names the type of the result. It is empty if there is none, and
	// "self" if it varies, for instance with Call.Want.
	Result string
	Help   string
	// Mutates marks a method that changes its receiver. To change a number or
	// a string, it sets Call.Recv.
	Mutates bool
	// Effects marks what reads or changes the world: files, output, the run's state.
	Effects bool
	Fn      func(c *Call) (Value, error)
}

// A Variable is a global value of a library.
type Variable struct {
	Name, Help string
	// Type is the type of the value, or nil if that varies.
	Type *Type
	// PerScript gives each script that a run loads a value of its own.
	PerScript bool
	// Volatile has the value made anew each time it is read.
	Volatile bool
	// Init makes the value, once in a run, if the script names it.
	Init func(t *Thread) Value
}

// A Call is what a method is given. It is reused once the method returns, so
// the method must keep neither it nor Args.
type Call struct {
	*Thread
	// Recv is the value that the method was called on.
	Recv Value
	Args []Value
	// Want is the type that the result is for: that of the receiving variable,
	// bool in a condition, and lang.Any when nothing is expected.
	Want *Type
	// With is the function named by "with" in a declaration, or null.
	With Value
}

// Arg returns argument i, or null if it was left out.
func (c *Call) Arg(i int) Value {
	if i < len(c.Args) {
		return c.Args[i]
	}
	return Value{}
}

// An Env is the set of libraries that a program is compiled against. Look-ups
// scan the tables, so that a script pays only for what it names.
type Env struct {
	Libraries   []*Library
	Instruments Instruments
}

// Type returns the type of that name, or nil.
func (e *Env) Type(name string) *Type {
	for _, lib := range e.Libraries {
		for _, t := range lib.Types {
			if t.Name == name {
				return t
			}
		}
	}
	return coreTypes[name]
}

// Variable returns the library variable of that name, or nil.
func (e *Env) Variable(name string) *Variable {
	for _, lib := range e.Libraries {
		for i := range lib.Variables {
			if lib.Variables[i].Name == name {
				return &lib.Variables[i]
			}
		}
	}
	return nil
}

// Functions returns the library functions of that name.
func (e *Env) Functions(name string) []*Method {
	var found []*Method
	for _, lib := range e.Libraries {
		found = appendNamed(found, lib.Functions, name)
	}
	return found
}

// Methods returns the methods of typ with that name, its own before those of
// its family. A nil type stands for all types, and an empty name for all names.
func (e *Env) Methods(typ *Type, name string) []*Method {
	var found []*Method
	collect := func(on *Type) {
		for _, lib := range e.Libraries {
			for _, table := range lib.Tables {
				if on == nil || table.On == on {
					found = appendNamed(found, table.Methods, name)
				}
			}
		}
	}
	collect(typ)
	for typ != nil && typ != AnyType {
		if typ = typ.base; typ == nil {
			typ = AnyType
		}
		collect(typ)
	}
	return found
}

func appendNamed(found []*Method, table []Method, name string) []*Method {
	for i := range table {
		if name == "" || table[i].Name == name {
			found = append(found, &table[i])
		}
	}
	return found
}

// Names returns the names of all types, functions and variables.
func (e *Env) Names() []string {
	names := slices.Collect(maps.Keys(coreTypes))
	for _, lib := range e.Libraries {
		for _, t := range lib.Types {
			names = append(names, t.Name)
		}
		for _, f := range lib.Functions {
			names = append(names, f.Name)
		}
		for _, v := range lib.Variables {
			names = append(names, v.Name)
		}
	}
	return names
}

// A Native is a Method whose description has been read.
type Native struct {
	*Method
	Types    []*Type
	Required int
	Variadic bool
	Returns  *Type
}

// Bind reads the description of m.
func (e *Env) Bind(m *Method) (*Native, error) {
	n := &Native{Method: m, Returns: AnyType}
	if t := e.Type(m.Result); t != nil {
		n.Returns = t
	}
	for param := range strings.SplitSeq(m.Params, ",") {
		param = strings.TrimSpace(param)
		if param == "" {
			continue
		}
		name, _, _ := strings.Cut(param, " ")
		typ := e.Type(name)
		if name == Numbers.Name {
			typ = Numbers
		}
		if typ == nil {
			return nil, fmt.Errorf("the description of %s has an unknown type in %q", m.Name, param)
		}
		n.Types = append(n.Types, typ)
		n.Variadic = strings.HasSuffix(param, "...")
		if !n.Variadic && !strings.HasSuffix(param, "?") {
			n.Required = len(n.Types)
		}
	}
	return n, nil
}

// Choose returns the first of the methods that takes count arguments.
func (e *Env) Choose(methods []*Method, count int) (*Native, error) {
	var forms []string
	for _, m := range methods {
		n, err := e.Bind(m)
		if err != nil || count >= n.Required && (n.Variadic || count <= len(n.Types)) {
			return n, err
		}
		forms = append(forms, m.Name+"("+m.Params+")")
	}
	return nil, fmt.Errorf("%s does not take %s; it is %s", methods[0].Name, Count(count, "argument"), strings.Join(forms, " or "))
}

// Param returns the type of argument i.
func (n *Native) Param(i int) *Type { return n.Types[min(i, len(n.Types)-1)] }

// Begin returns a Call with no arguments. End gives it back.
func Begin(t *Thread, recv Value, want *Type) *Call {
	if t.open == len(t.calls) {
		t.calls = append(t.calls, &Call{Thread: t})
	}
	c := t.calls[t.open]
	t.open++
	c.Recv, c.Want, c.Args = recv, want, c.Args[:0]
	return c
}

// End finishes the latest Call, with the results of the function that got it.
func End(t *Thread, v Value, err error) Value {
	t.open--
	if err != nil {
		t.Fail(err)
	}
	return v
}

// Run calls n with the arguments in c, already converted, and ends c.
func (n *Native) Run(c *Call, site *Site) Value {
	c.at = site
	v, err := n.Fn(c)
	c.at = site
	return End(c.Thread, v, err)
}

// Apply converts args and calls n with them. It returns the receiver too.
func (n *Native) Apply(t *Thread, recv Value, args []Value, want *Type) (result, changed Value) {
	site := t.at
	c := Begin(t, recv, want)
	for i, arg := range args {
		c.Args = append(c.Args, t.Convert(arg, n.Param(i)))
	}
	result = n.Run(c, site)
	return result, c.Recv
}
