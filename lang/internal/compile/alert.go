package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// bareAlert compiles the name alone, which fails too, unless it is a predicate's.
func (c *compiler) bareAlert(e *syntax.Name) operand {
	if x, ok := c.logicName(e); ok {
		return x
	}
	return c.alert(e, nil)
}

// alert compiles the placeholder for code that is not written yet.
func (c *compiler) alert(at syntax.Node, args []syntax.Expr) operand {
	message, listed := always("reached an alert"), "alert"
	if len(args) == 1 {
		note := c.argument(args[0], vm.StringType).strings()
		message = func(f *frame) string { return "reached an alert: " + note(f) }
		if literal, ok := args[0].(*syntax.Literal); ok {
			listed += ": " + literalValue(literal).String()
		}
	}
	if c.review != nil {
		c.review.warn(at, "%s", listed)
	}
	site := c.site(at)
	return c.dynamic(at, func(f *frame) vm.Value {
		text := message(f)
		f.On(site).Failf("%s", text)
		return vm.Null()
	})
}

func syntaxTree(c *vm.Call) (vm.Value, error) {
	tree, err := syntax.DumpExpression(syntax.NewSource("code", c.Args[0].String()))
	return vm.String(tree), err
}
