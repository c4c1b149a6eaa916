package compile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// isRule tells a rule from a fact with features, which has a bracket first.
func isRule(s syntax.Stmt) bool {
	r, ok := s.(*syntax.Rule)
	return ok && r.Text[strings.IndexAny(r.Text, "([")] == '('
}

// rulesFirst lets rules, like functions, be used before they are written.
func rulesFirst(list []syntax.Stmt) []syntax.Stmt {
	rules := slices.DeleteFunc(slices.Clone(list), func(s syntax.Stmt) bool { return !isRule(s) })
	return append(rules, slices.DeleteFunc(slices.Clone(list), isRule)...)
}

// rule has a library compile a dependency rule or fact.
func (c *compiler) rule(r *syntax.Rule) stmt {
	reader := slices.IndexFunc(c.env.Libraries, func(lib *vm.Library) bool { return lib.Rule != nil })
	if reader < 0 {
		return discard(c.errorf(r, "no library here reads dependency rules; a conditional statement is written `if`"))
	}
	parts := ruleParts{compiler: c, rule: r}
	var run func(*vm.Thread, []vm.Value) error
	compile := func() {
		var err error
		if run, err = c.env.Libraries[reader].Rule(parts.ruleSite()); err == nil {
			return
		}
		if fault, ok := errors.AsType[*syntax.Error](err); ok {
			c.errors = append(c.errors, fault)
		} else {
			c.errorf(r, "%v", err)
		}
	}
	if isRule(r) {
		c.pending = append(c.pending, compile) // by then all globals are known
	} else {
		compile()
	}
	c.fn.effects |= touchesWorld
	site := c.site(r)
	return discard(c.dynamic(r, func(f *frame) vm.Value {
		values := make([]vm.Value, len(parts.values))
		for i, value := range parts.values {
			values[i] = value(f)
		}
		if err := run(f.On(site), values); err != nil {
			f.On(site).Fail(err)
		}
		return vm.Null()
	}))
}

// ruleParts compiles the pieces of script within a rule.
type ruleParts struct {
	*compiler
	rule   *syntax.Rule
	values []valueFn
}

func (p *ruleParts) ruleSite() *vm.RuleSite {
	return &vm.RuleSite{
		Text: p.rule.Text,
		IsFunction: func(name string) bool {
			return p.functions[name] != nil || slices.ContainsFunc(p.env.Functions(name), func(m *vm.Method) bool { return m.Effects })
		},
		Expression: func(offset int, code string) (int, error) {
			return p.add(offset, code, func(s syntax.Stmt) valueFn { return p.expr(s, vm.AnyType).values() })
		},
		Function: func(offset int, code string, params []vm.RuleParam) (int, error) {
			return p.add(offset, code, func(s syntax.Stmt) valueFn { return p.function(s, params) })
		},
		IsPredicate: p.isInferred,
		Goal:        p.foreignGoal,
		Errorf:      p.errorAt,
	}
}

func (p *ruleParts) errorAt(offset int, format string, args ...any) error {
	return &syntax.Error{Position: p.source.Position(p.rule.Pos + syntax.Pos(offset)), Message: fmt.Sprintf(format, args...)}
}

// add parses and compiles code, and returns its first fault instead of reporting it.
func (p *ruleParts) add(offset int, code string, compile func(syntax.Stmt) valueFn) (int, error) {
	start := int(p.rule.Pos) + offset
	file, err := syntax.ParseFragment(&syntax.Source{Name: p.source.Name, Text: strings.Repeat(" ", start) + code})
	if faults, ok := errors.AsType[syntax.Errors](err); ok {
		return 0, p.errorAt(min(int(faults[0].Pos)-start, len(code))+offset, "%s", faults[0].Message)
	}
	if err != nil || len(file.Stmts) != 1 {
		return 0, p.errorAt(offset, "expected one expression")
	}
	before := len(p.errors)
	value := compile(file.Stmts[0])
	if len(p.errors) > before {
		err, p.errors = p.errors[before], p.errors[:before]
		return 0, err
	}
	p.values = append(p.values, value)
	return len(p.values) - 1, nil
}

func (p *ruleParts) function(s syntax.Stmt, params []vm.RuleParam) valueFn {
	fn := p.newFunction("a rule", s.Start(), nil)
	for _, param := range params {
		fn.code.Params = append(fn.code.Params, vm.Param{Name: param.Name, Type: param.Type})
	}
	fn.code.Required = len(params)
	if p.hasValue(s) {
		s = &syntax.Jump{Pos: s.Start(), Keyword: "return", X: s}
	}
	p.inFunction(fn, p.globals, func() {
		for _, param := range params {
			p.declare(s, param.Name, param.Type)
		}
		fn.code.Body = p.contents([]syntax.Stmt{s}, always(vm.Bool(true)))
	})
	return func(f *frame) vm.Value {
		return vm.Closure(vm.CurrentModule(f.T), vm.Overloads{fn.code}, vm.Null(), nil)
	}
}

// hasValue is false for statements, and for calls such as println's.
func (p *ruleParts) hasValue(s syntax.Stmt) bool {
	if call, ok := s.(*syntax.Call); ok {
		if name, ok := call.Fun.(*syntax.Name); ok && p.functions[name.Name] == nil {
			return !slices.ContainsFunc(p.env.Functions(name.Name), func(m *vm.Method) bool { return m.Result == "" })
		}
	}
	return isExpression(s)
}
