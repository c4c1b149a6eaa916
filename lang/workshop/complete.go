package workshop

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/lang/internal/compile"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

const statementWords = "autorun break catch common const continue elif else empty extension false for frame function " +
	"null private return switch thread true try while"

// A vocabulary is what can be named at some place.
type vocabulary struct {
	env       *vm.Env
	variables []vm.Named
	others    []string
	// members gives the fields and methods that the script adds to a type.
	members func(*vm.Type) []string
}

// complete is a completer for code. It runs none.
func (v vocabulary) complete(before string) (head string, words []string) {
	head, start := cutLastWord(before)
	if strings.TrimSpace(before) == "" {
		return before, []string{"    "} // so pasted code keeps its indentation
	}
	if receiver, ok := strings.CutSuffix(head, "."); ok {
		typ, value := v.typeOf(receiver)
		words = compile.PublicNames(value)
		for _, m := range v.env.Methods(typ, "") {
			words = append(words, m.Name)
		}
		if typ != nil {
			words = append(words, v.members(typ)...)
		}
		return head, startingWith(start, words)
	}
	if start == "" {
		return before, []string{" "}
	}
	for _, variable := range v.variables {
		words = append(words, variable.Name)
	}
	return head, startingWith(start, slices.Concat(words, v.others, v.env.Names(), strings.Fields(statementWords)))
}

// typeOf returns the type of the expression that text ends with, or nil if that
// is not plain to see, and its value if it is a variable or a field.
func (v vocabulary) typeOf(text string) (*vm.Type, vm.Value) {
	head, name := cutLastWord(text)
	receiver, isField := strings.CutSuffix(head, ".")
	switch {
	case strings.HasSuffix(text, `"`) || strings.HasSuffix(text, "'"):
		return vm.StringType, vm.Null()
	case strings.HasSuffix(text, ")"):
		return v.resultOf(text), vm.Null()
	case isField:
		_, value := v.typeOf(receiver)
		if in := vm.InstanceOf(value); in != nil && in.Class().Field(name) != nil {
			field := in.Class().Field(name)
			return typeAndValue(field.Type, vm.Load(&in.Fields[field.Index], field.Type))
		}
	default:
		if i := slices.IndexFunc(v.variables, func(x vm.Named) bool { return x.Name == name }); i >= 0 {
			return typeAndValue(v.variables[i].Type, v.variables[i].Value)
		}
		if variable := v.env.Variable(name); variable != nil {
			return variable.Type, vm.Null()
		}
	}
	return nil, vm.Null()
}

func typeAndValue(declared *vm.Type, v vm.Value) (*vm.Type, vm.Value) {
	if v.IsNull() {
		return declared, v
	}
	return v.Type(), v
}

// resultOf returns the type that the tables give for the call that text ends with.
func (v vocabulary) resultOf(text string) *vm.Type {
	open := len(text) - 1
	for depth := 1; depth > 0 && open > 0; {
		switch open--; text[open] {
		case ')':
			depth++
		case '(':
			depth--
		}
	}
	head, name := cutLastWord(text[:open])
	methods := v.env.Functions(name)
	if receiver, ok := strings.CutSuffix(head, "."); ok {
		typ, _ := v.typeOf(receiver)
		methods = v.env.Methods(typ, name)
	}
	if name == "" || methods == nil || methods[0].Result == vm.AnyType.Name {
		return nil
	}
	return v.env.Type(methods[0].Result)
}

func cutLastWord(text string) (head, word string) {
	head = strings.TrimRightFunc(text, func(r rune) bool {
		return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
	})
	return head, text[len(head):]
}

func startingWith(start string, words []string) []string {
	words = slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !strings.HasPrefix(word, start) })
	slices.Sort(words)
	return slices.Compact(words)
}

func (c *console) complete(before string) (head string, words []string) {
	if !isCommand(before) {
		s := c.session
		others := slices.AppendSeq(s.compiler.Names(), maps.Keys(s.program.Functions))
		return vocabulary{c.env, s.variables(), others, s.compiler.Members}.complete(before)
	}
	head = before[:strings.LastIndexByte(before, ' ')+1]
	switch command, _ := splitCommand(head); command {
	case "":
		return head, startingWith(before[len(head):], consoleCommands)
	case ":help", ":h", ":?", ":doc":
		return head, c.workshop.Topics(before[len(head):])
	}
	return head, pathsStartingWith(before[len(head):])
}

func pathsStartingWith(start string) (paths []string) {
	folder, _ := filepath.Split(start)
	entries, _ := os.ReadDir(folder + ".") // nothing is offered from a folder that cannot be read
	for _, entry := range entries {
		if entry.IsDir() {
			paths = append(paths, folder+entry.Name()+string(filepath.Separator))
		} else {
			paths = append(paths, folder+entry.Name())
		}
	}
	return startingWith(start, paths)
}
