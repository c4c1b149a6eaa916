package strlib

import (
	"strings"

	"github.com/rivo/uniseg"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var padMethods = []vm.Method{
	{Name: "width", Result: "int",
		Fn:   func(c *vm.Call) (vm.Value, error) { return vm.Int(uniseg.StringWidth(c.Recv.String())), nil },
		Help: "Returns the columns that it takes on a terminal: two for a Chinese character, none for a combining accent."},
	{Name: "padleft", Params: "int width, string fill?", Result: "string",
		Fn:   func(c *vm.Call) (vm.Value, error) { return like(c, padding(c)+c.Recv.String()), nil },
		Help: "Returns a copy with spaces, or fill, before it, so that it has at least that width."},
	{Name: "padright", Params: "int width, string fill?", Result: "string",
		Fn:   func(c *vm.Call) (vm.Value, error) { return like(c, c.Recv.String()+padding(c)), nil },
		Help: "Returns a copy with spaces, or fill, after it, so that it has at least that width."},
}

func padding(c *vm.Call) string {
	s, fill := c.Recv.String(), " "
	if len(c.Args) > 1 {
		if fill = c.Args[1].String(); uniseg.StringWidth(fill) != 1 {
			c.Failf("the fill must be one column wide, unlike %s", vm.Describe(c.Args[1]))
		}
	}
	missing := max(max(c.Args[0].Int(), 0)-int64(uniseg.StringWidth(s)), 0)
	c.CheckSize(missing, len(fill))
	c.CheckSize(missing*int64(len(fill))+int64(len(s)), 1)
	return strings.Repeat(fill, int(missing))
}
