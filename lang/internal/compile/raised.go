package compile

import (
	"errors"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// catchValue compiles the second variable of a catch, which gets the value that
// was raised with the message, or null.
func (c *compiler) catchValue(target syntax.Expr) func(*frame, *vm.Error) {
	if target == nil {
		return func(*frame, *vm.Error) {}
	}
	set := c.assignOrDeclare(c.assignable(target))
	return func(f *frame, failure *vm.Error) {
		value := vm.Null()
		if raised, ok := errors.AsType[*vm.Raised](failure.Err); ok {
			value = raised.Value
		}
		set(f, value)
	}
}

func (c *compiler) assignable(e syntax.Expr) syntax.Expr {
	if !isAssignable(e) {
		c.errorf(e, "this cannot be assigned to")
	}
	return e
}
