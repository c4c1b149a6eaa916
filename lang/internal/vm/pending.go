package vm

import (
	"errors"
	"fmt"
)

// Pending gives its hooks to a value that stands for a later result. They stop a
// script that takes it for that result, and would get 0 or the name of a type.
type Pending struct{}

// Convert refuses numbers and strings.
func (p Pending) Convert(c *Call) (Value, error) {
	if IsScalar(c.Want) && c.Want != BoolType || c.Want == Numbers {
		return Null(), p.misuse(c)
	}
	return Null(), errors.ErrUnsupported
}

// Operate refuses every operator.
func (p Pending) Operate(c *Call, _ Op, _ Value, _ bool) (Value, error) { return Null(), p.misuse(c) }

func (Pending) misuse(c *Call) error {
	method := "force"
	if c.Recv.Type().Name == "task" {
		method = "result"
	}
	return fmt.Errorf("%s is not its result; call %s() on it", Describe(c.Recv), method)
}
