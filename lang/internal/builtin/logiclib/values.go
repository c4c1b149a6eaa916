package logiclib

import (
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// The types of the inference engine.
var (
	PredicateType = &vm.Type{
		Name: "predicate", Concurrent: true,
		Help: "The name of facts and rules. Declared as `predicate p(x) with f;`, it has f called with each solution of a query, and x, for as long as f returns true.",
	}
	TermType = &vm.Type{
		Name: "term", Concurrent: true,
		Help: "The name of structures such as np(?Det,?Noun), or one such structure. A number indexes its arguments.",
	}
	SolutionType = &vm.Type{
		Name: "predicatevar", Concurrent: true,
		Help: "A fact, or a solution of a query; false if there is none. A number indexes its arguments.",
	}
)

func init() { // their functions refer to the types
	for _, typ := range []*vm.Type{PredicateType, TermType, SolutionType} {
		typ.From = func(c *vm.Call, v vm.Value) (any, error) { return convert(c.Thread, v, typ) }
	}
	SolutionType.New = func(*vm.Call) (any, error) { return nothing, nil }
}

// A term is the Go value of all three types. It never changes.
type term struct {
	logic.Term // as a Copier makes them
	isGoal     bool
}

var nothing = term{&logic.Compound{}, true}

// TermValue returns a finite term, which no machine will bind, as a value.
func TermValue(x logic.Term) vm.Value { return TermType.Wrap(term{Term: x}) }

// Named returns the value of a declared predicate or term.
func Named(typ *vm.Type, name string) vm.Value {
	return typ.Wrap(term{&logic.Compound{Name: name}, typ != TermType})
}

func solutionValue(goal *logic.Compound) vm.Value { return SolutionType.Wrap(term{goal, true}) }

// A variable is a ?X that stands in a script outside any clause.
type variable string

func (v variable) String() string { return string(v) }

// Variable returns the value of a name such as "?X", which only a query can bind.
func Variable(name string) vm.Value { return TermType.Wrap(variable(name)) }

func termOf(v vm.Value) term {
	if x, ok := v.Data().(term); ok {
		return x
	}
	return nothing
}

// compound returns the name and arguments, which are empty for other terms.
func (x term) compound() *logic.Compound {
	if c, ok := x.Term.(*logic.Compound); ok && c.Name != logic.Entry {
		return c
	}
	return new(logic.Compound)
}

func (x term) String() string { return show(x.Term, x.isGoal) }

func (x term) Bool() bool { return x != nothing }

func (x term) Index(c *vm.Call, key vm.Value) (vm.Value, error) {
	args, i := x.compound().Args, key.Int()
	if i < 0 {
		i += int64(len(args))
	}
	if i < 0 || i >= int64(len(args)) || key.Kind() == vm.StringKind && key.String() != strconv.FormatInt(i, 10) {
		return vm.Missing(c.Thread, solutionValue(x.compound()), key), nil
	}
	return valueOf(c.Thread, args[i]), nil
}

func (x term) Iterate(c *vm.Call) iter.Seq[vm.Value] {
	return c.Values(vm.VectorFrom(valuesOf(c.Thread, x.compound().Args)), c.Want)
}

// Compare goes by the text, except that terms which differ are never equal.
func (x term) Compare(c *vm.Call, other vm.Value) (int, error) {
	y, isTerm := other.Data().(term)
	switch {
	case other.Kind() == vm.BoolKind:
		return c.Compare(vm.Bool(x.Bool()), other), nil
	case !isTerm:
		return strings.Compare(x.String(), c.Text(other)), nil
	}
	if order := strings.Compare(x.String(), show(y.Term, x.isGoal)); order != 0 {
		return order, nil
	}
	a, b := copyOf(c.Thread, new(logic.Copier), x.Term), copyOf(c.Thread, new(logic.Copier), y.Term)
	if new(logic.Machine).Unify(a, b) {
		return 0, nil
	}
	return 1, nil
}

func convert(t *vm.Thread, v vm.Value, typ *vm.Type) (term, error) {
	if x, ok := v.Data().(term); ok && x == nothing || v.Kind() == vm.BoolKind && !v.Bool() {
		return nothing, nil
	}
	c, err := compoundOf(t, v)
	return term{c, typ != TermType}, err
}

var errSpelling = errors.New(`a predicate is made from [name, argument…] or from {"name":name, "0":argument…}`)

// compoundOf returns a new copy of the fact or goal that v is, or spells out.
func compoundOf(t *vm.Thread, v vm.Value) (*logic.Compound, error) {
	switch data := v.Data().(type) {
	case Fact:
		return compose(t, data.FactName(), data.FactArgs()), nil
	case term:
		if c := data.compound(); c.Name != "" {
			return copyOf(t, new(logic.Copier), c).(*logic.Compound), nil
		}
		return nil, fmt.Errorf("this %s holds no fact", v.Type())
	}
	var parts []vm.Value
	switch v.Kind() {
	case vm.VectorKind:
		for _, item := range t.Items(v) {
			parts = append(parts, item)
		}
	case vm.MapKind:
		for key := "name"; len(parts) < v.Map().Len(); key = strconv.Itoa(len(parts) - 1) {
			item, found := v.Map().Get(t, vm.String(key))
			if !found {
				return nil, errSpelling
			}
			parts = append(parts, item)
		}
	default:
		return nil, fmt.Errorf("cannot use %s as a fact", vm.Describe(v))
	}
	if len(parts) == 0 || NameOf(parts[0]) == "" {
		return nil, errSpelling
	}
	return compose(t, NameOf(parts[0]), parts[1:]), nil
}

// NameOf returns the name that a string, predicate or term gives, or "".
func NameOf(v vm.Value) string {
	if v.Kind() == vm.StringKind {
		return v.String()
	}
	return termOf(v).compound().Name
}

func compose(t *vm.Thread, name string, args []vm.Value) *logic.Compound {
	c, im := &logic.Compound{Name: name, Args: make([]logic.Term, len(args))}, Importer{T: t}
	for i, arg := range args {
		c.Args[i] = im.Term(arg)
	}
	return c
}

// IsFact reports whether v is a fact, a term with a name, or a library's Fact.
func IsFact(v vm.Value) bool {
	_, ok := v.Data().(Fact)
	return ok || v.Kind() == vm.ObjectKind && NameOf(v) != ""
}
