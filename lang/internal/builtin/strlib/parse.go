package strlib

import (
	"reflect"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func parse(c *vm.Call) (vm.Value, error) {
	file, err := syntax.ParseFragment(syntax.NewSource("string", c.Recv.String()))
	if err != nil {
		return vm.Null(), err
	}
	return tree(c.Thread, file.Stmts), nil
}

// tree turns a node, a list or a plain part of a node into a script's value.
func tree(t *vm.Thread, x any) vm.Value {
	switch x := x.(type) {
	case nil:
		return vm.Null()
	case string:
		return vm.String(x)
	case bool:
		return vm.Bool(x)
	case int64:
		return vm.Int(x)
	case float64:
		return vm.Float(x)
	case syntax.Node:
		kind, parts := describe(x)
		node := vm.NewMap(vm.MapOf(vm.Inserted, vm.StringType, vm.AnyType))
		node.Set(t, vm.String("node"), vm.String(kind))
		for _, p := range parts {
			if kind == "literal" || !isAbsent(p.value) {
				node.Set(t, vm.String(p.key), tree(t, p.value))
			}
		}
		return node.Value()
	}
	list := reflect.ValueOf(x)
	items := make([]vm.Value, list.Len())
	for i := range items {
		if item := list.Index(i).Interface(); !isAbsent(item) {
			items[i] = tree(t, item)
		}
	}
	return vm.VectorFrom(items)
}

func isAbsent(x any) bool {
	v := reflect.ValueOf(x)
	return x == nil || v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0
}

type parts []struct {
	key   string
	value any
}

// describe gives the kind and the parts of a node as scripts see them. Scripts
// rely on these words, so they do not follow the names of Go's types and fields.
func describe(n syntax.Node) (string, parts) {
	switch n := n.(type) {
	case *syntax.Name:
		return "name", parts{{"name", n.Name}}
	case *syntax.Literal:
		return "literal", parts{{"value", n.Value}}
	case *syntax.Paren:
		return describe(n.X)
	case *syntax.Unary:
		return "unary", parts{{"op", n.Op}, {"value", n.X}}
	case *syntax.Binary:
		return "binary", parts{{"op", n.Op}, {"left", n.X}, {"right", n.Y}}
	case *syntax.Assign:
		return "assign", parts{{"op", n.Op}, {"target", n.Target}, {"value", n.Value}}
	case *syntax.Step:
		return "step", parts{{"target", n.X}, {"by", int64(n.By)}}
	case *syntax.Index:
		return "index", parts{{"of", n.X}, {"key", n.Key}}
	case *syntax.Slice:
		return "slice", parts{{"of", n.X}, {"from", n.From}, {"to", n.To}}
	case *syntax.Member:
		return "member", parts{{"of", n.X}, {"frame", n.Frame}, {"name", n.Name}}
	case *syntax.Call:
		return "call", parts{{"function", n.Fun}, {"args", n.Args}}
	case *syntax.NamedArg:
		return "named", parts{{"name", n.Name}, {"value", n.Value}}
	case *syntax.Vector:
		return "vector", parts{{"items", n.Items}, {"rest", n.Tail}}
	case *syntax.Map:
		return "map", parts{{"keys", n.Keys}, {"values", n.Values}, {"rest", n.Tail}}
	case *syntax.Range:
		return "range", parts{{"first", n.First}, {"second", n.Second}, {"last", n.Last}, {"step", n.Step}, {"downward", n.Downward}, {"open", n.Open}}
	case *syntax.Conditional:
		return "conditional", parts{{"condition", n.Cond}, {"then", n.Then}, {"else", n.Else}}

	case *syntax.Formula:
		return "formula", parts{{"type", n.Result}, {"body", n.Body}, {"qualifiers", n.Qualifiers}, {"where", n.Where}}
	case *syntax.Generators:
		return "generators", parts{{"patterns", n.Patterns}, {"sources", n.Sources}}
	case *syntax.Let:
		return "let", parts{{"pattern", n.Pattern}, {"value", n.Value}}
	case *syntax.Apply:
		return "apply", parts{{"function", n.Fun}, {"args", n.Args}, {"composed", n.Composed}}
	case *syntax.Lambda:
		return "lambda", parts{{"params", n.Params}, {"body", n.Body}}
	case *syntax.Section:
		return "section", parts{{"op", n.Op}, {"left", n.Left}, {"right", n.Right}}
	case *syntax.Case:
		return "case", parts{{"value", n.X}, {"patterns", n.Patterns}, {"results", n.Results}, {"otherwise", n.Otherwise}}
	case *syntax.Record:
		return "record", parts{{"type", n.Type}, {"fields", n.Fields}, {"values", n.Values}}
	case *syntax.Definition:
		return "definition", parts{{"name", n.Name}, {"types", n.Types}, {"params", n.Params}, {"body", n.Body}}
	case *syntax.Signature:
		return "signature", parts{{"name", n.Name}, {"types", n.Types}}
	case *syntax.Data:
		return "data", parts{{"name", n.Name}, {"params", n.Params}, {"constructors", n.Constructors}, {"method", n.Method}}
	case *syntax.Constructor:
		return "constructor", parts{{"name", n.Name}, {"fields", n.Fields}, {"types", n.Types}}

	case *syntax.Block:
		return "block", parts{{"statements", n.Stmts}}
	case *syntax.Declaration:
		return "declaration", parts{{"flags", flagWords(n.Flags)}, {"type", n.Type}, {"variables", n.Vars}}
	case *syntax.Variable:
		return "variable", parts{{"name", n.Name}, {"args", n.Args}, {"with", n.With}, {"value", n.Value}}
	case *syntax.Function:
		return "function", parts{
			{"flags", flagWords(n.Flags)}, {"keyword", n.Keyword}, {"name", n.Name},
			{"params", n.Params}, {"variadic", n.Variadic}, {"type", n.Result}, {"body", n.Body},
		}
	case *syntax.Param:
		return "param", parts{{"type", n.Type}, {"name", n.Name}, {"default", n.Default}}
	case *syntax.Frame:
		return "frame", parts{{"flags", flagWords(n.Flags)}, {"name", n.Name}, {"extension", n.Extension}, {"body", n.Body}}
	case *syntax.Enum:
		return "enum", parts{{"name", n.Name}, {"members", n.Members}}
	case *syntax.If:
		return "if", parts{{"conditions", n.Conds}, {"bodies", n.Thens}, {"else", n.Else}}
	case *syntax.Loop:
		return "loop", parts{{"keyword", n.Keyword}, {"start", n.Init}, {"condition", n.Cond}, {"next", n.Post}, {"body", n.Body}}
	case *syntax.ForIn:
		return "forin", parts{{"type", n.Type}, {"target", n.Target}, {"source", n.Source}, {"body", n.Body}}
	case *syntax.Switch:
		return "switch", parts{{"value", n.X}, {"with", n.With}, {"labels", n.Labels}, {"bodies", n.Bodies}}
	case *syntax.Try:
		return "try", parts{{"body", n.Body}, {"target", n.Target}, {"value", n.Value}, {"handler", n.Handler}}
	case *syntax.Jump:
		return "jump", parts{{"keyword", n.Keyword}, {"value", n.X}}
	case *syntax.Rule:
		return "rule", parts{{"text", n.Text}}
	case *syntax.Clause:
		return "clause", parts{{"name", n.Name}, {"args", n.Args}, {"body", n.Body}, {"grammar", n.Grammar}}
	case *syntax.Goals:
		return "goals", parts{{"op", n.Op}, {"goals", n.Parts}}
	}
	return "other", nil
}

func flagWords(f syntax.Flags) (words []string) {
	for _, flag := range (parts{
		{"private", f.Private}, {"common", f.Common}, {"const", f.Const}, {"strict", f.Strict},
		{"joined", f.Joined}, {"protected", f.Protected}, {"exclusive", f.Exclusive}, {"param", f.Param},
	}) {
		if !isAbsent(flag.value) {
			words = append(words, flag.key)
		}
	}
	return words
}
