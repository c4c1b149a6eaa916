// Package callback calls the functions that a script gives to a reader of XML or
// of web pages.
package callback

import (
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Call calls fn with a value and, if it has room for it, the script's object.
// A change to that which would be lost is an error.
func Call(t *lang.Thread, fn, v, object lang.Value) {
	c := vm.Begin(t, lang.Null(), lang.Any)
	c.Args = append(c.Args, v)
	if f := fn.Function(); f == nil || len(f.Params()) != 1 {
		c.Args = append(c.Args, object)
	}
	vm.Invoke(t, fn, c.Args)
	lost := len(c.Args) > 1 && vm.IsScalar(object.Type()) && !t.Same(object, c.Args[1])
	if vm.End(t, lang.Null(), nil); lost {
		t.Failf("the function changes its object, but is given only a copy of %s; change a global variable, or give it a container or a frame",
			vm.WithArticle(object.Type()))
	}
}
