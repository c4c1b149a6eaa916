package strlib

import (
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/text"
	"github.com/athanor-nlp/athanor/lang/internal/tokenize"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var splitMethods = []vm.Method{
	{Name: "split", Params: "string sep?", Result: "svector", Fn: split(false),
		Help: `Returns the fields between separators, without the empty ones. With no sep it cuts at white space; with "", into characters.`},
	{Name: "splite", Params: "string sep?", Result: "svector", Fn: split(true),
		Help: "Is like split, but keeps empty fields, as the columns of a table need."},
	{Name: "ngrams", Params: "int n", Result: "svector", Fn: ngrams,
		Help: "Returns every run of n characters, in order."},
	{Name: "tokenize", Params: "self comma?, bool thousands?, bool units?", Result: "svector", Fn: tokens,
		Help: "Returns the words, numbers and punctuation. With comma, 3,14 is a number and 3.14 is not; with thousands, so is 3,000.10; " +
			"with units, 3G is one token. In place of comma, a map or vector lists expressions to keep whole."},
	{Name: "lisp", Result: "vector", Fn: brackets,
		Help: "Reads words in nested parentheses, such as a treebank's, into nested vectors, within one outer vector."},
	{Name: "lisp", Params: "string opener, string closer", Result: "vector", Fn: brackets,
		Help: "Does the same with other brackets."},
	{Name: "tags", Params: "string opener, string closer", Result: "vector", Fn: brackets,
		Help: "Is like lisp, with markers of any length, such as BEGIN and END."},
	{Name: "parse", Result: "vector", Fn: parse,
		Help: "Returns the syntax tree of the string as Athanor code: a map for each statement, whose kind is under \"node\". Nothing is run."},
}

func split(keepEmpty bool) method {
	return func(c *vm.Call) (vm.Value, error) {
		s, sep := c.Recv.String(), c.Arg(0).String()
		if len(c.Args) == 0 {
			return vm.VectorFrom(strings.Fields(s)), nil
		}
		if len(s) > vm.MaxBytes>>4 {
			checkPieces(c, strings.Count(s, sep))
		}
		return vm.VectorFrom(Unit(c).Split(s, sep, keepEmpty)), nil
	}
}

func ngrams(c *vm.Call) (vm.Value, error) {
	checkPieces(c, length(c))
	return vm.VectorFrom(Unit(c).Ngrams(c.Recv.String(), int(c.Args[0].Int()))), nil
}

func tokens(c *vm.Call) (vm.Value, error) {
	opt := tokenize.Options{Thousands: c.Arg(1).Bool(), KeepUnits: c.Arg(2).Bool()}
	switch first := c.Arg(0); first.Kind() {
	case vm.MapKind, vm.VectorKind:
		// A map may list the expressions as its keys or as its values.
		for key, v := range c.Items(first) {
			for _, keep := range [...]vm.Value{key, v} {
				if keep.Kind() == vm.StringKind {
					opt.Keep = append(opt.Keep, keep.String())
				}
			}
		}
	case vm.NullKind, vm.BoolKind, vm.IntKind:
		opt.DecimalComma = first.Bool()
	default:
		return vm.Null(), fmt.Errorf("tokenize takes true, false or a container of expressions to keep, not %s", vm.Describe(first))
	}
	return vm.VectorFrom(tokenize.Split(c.Recv.String(), opt)), nil
}

func brackets(c *vm.Call) (vm.Value, error) {
	opener, closer := "(", ")"
	if len(c.Args) > 0 {
		opener, closer = c.Args[0].String(), c.Args[1].String()
	}
	nodes, err := text.Brackets(c.Recv.String(), opener, closer)
	return nested(nodes), err
}

func nested(nodes []text.Node) vm.Value {
	items := make([]vm.Value, len(nodes))
	for i, node := range nodes {
		if node.Word != "" {
			items[i] = vm.String(node.Word)
		} else {
			items[i] = nested(node.Group)
		}
	}
	return vm.VectorFrom(items)
}
