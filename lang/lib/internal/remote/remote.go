// Package remote answers another process's requests to a script. It alone
// decides what such a caller can reach: the functions that the script declares,
// and the members of the frames in its global variables, unless they are private.
package remote

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
	"github.com/athanor-nlp/athanor/lang/lib/internal/message"
)

// The operations of a request, and the arguments that follow each.
const (
	List         = "list"     // gives the names of the functions
	FindFunction = "function" // function
	Call         = "call"     // function, arguments…
	FindFrame    = "frame"    // variable
	CallMethod   = "method"   // variable, method, arguments…
	ReadField    = "field"    // variable, field
)

// Answer carries out a request and returns the reply, in which describe has put
// any failure into words. The error is one that must end the run, such as _exit.
func Answer(t *lang.Thread, request message.Message, describe func(*lang.Error) string) (reply message.Message, err error) {
	err = t.Do(func() {
		reply = message.New(t, message.Result, perform(t, request))
	})
	if failure, ok := errors.AsType[*lang.Error](err); ok && vm.Catchable(failure) {
		return message.Message{Kind: message.Failure, Body: fmt.Appendf(nil, "%.100000s", describe(failure))}, nil
	}
	return reply, err
}

func perform(t *lang.Thread, request message.Message) lang.Value {
	var args []lang.Value
	if v := request.Value(t); v.Kind() == lang.VectorKind {
		args = slices.Collect(t.Values(v, lang.Any))
	}
	name := func() string {
		if len(args) == 0 || args[0].Kind() != lang.StringKind {
			t.Failf("the request lacks a name")
		}
		first := args[0].String()
		args = args[1:]
		return first
	}
	switch operation := name(); operation {
	case List:
		return lang.VectorOf(functionNames(t))
	case FindFunction:
		function(t, name())
	case Call:
		fn := function(t, name())
		return t.Apply(fn, args...)
	case FindFrame:
		instance(t, name())
	case CallMethod:
		fn := method(t, instance(t, name()), name())
		return t.Apply(fn, args...)
	case ReadField:
		return field(t, instance(t, name()), name())
	default:
		t.Failf("this Athanor knows no request %.40q", operation)
	}
	return lang.Null()
}

func public(codes vm.Overloads) vm.Overloads {
	return slices.DeleteFunc(slices.Clone(codes), func(code *vm.Code) bool { return code.Private })
}

func functionNames(t *lang.Thread) []string {
	functions := vm.CurrentModule(t).Program.Functions
	return slices.DeleteFunc(slices.Sorted(maps.Keys(functions)), func(name string) bool { return len(public(functions[name])) == 0 })
}

// What is private gets the same message as what does not exist.
func function(t *lang.Thread, name string) lang.Value {
	module := vm.CurrentModule(t)
	codes := public(module.Program.Functions[name])
	if len(codes) == 0 {
		t.Failf("the script has no public function %.100q", name)
	}
	return vm.Closure(module, codes, lang.Null(), nil)
}

func instance(t *lang.Thread, name string) *vm.Instance {
	v, _ := vm.CurrentModule(t).Lookup(name, false)
	in := vm.InstanceOf(v)
	if in == nil {
		t.Failf("the script has no public variable %.100q that holds a frame", name)
	}
	return in
}

func method(t *lang.Thread, in *vm.Instance, name string) lang.Value {
	codes := in.Class().Methods[name]
	// Within a script, too, the first of a frame's namesakes can hide the others.
	if len(codes) == 0 || codes[0].Private || name == "_initial" || name == "_final" {
		t.Failf("the frame %s has no public function %.100q", in.Type(), name)
	}
	return vm.Closure(vm.ModuleOf(t, in.Class().Program), public(codes), in.Value(), nil)
}

func field(t *lang.Thread, in *vm.Instance, name string) lang.Value {
	class := in.Class()
	if f := class.Field(name); f != nil && !f.Private {
		return vm.Load(&in.Fields[f.Index], f.Type)
	}
	if f, ok := class.Commons[name]; ok && !f.Private {
		return vm.Load(vm.ModuleOf(t, class.Program).Slot(f), f.Type)
	}
	t.Failf("the frame %s has no public field %.100q", in.Type(), name)
	return lang.Null()
}
