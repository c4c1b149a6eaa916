package logiclib

import (
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A printer writes copied terms. Strings are quoted in goals, lists and maps,
// and bare directly within a term.
type printer struct {
	strings.Builder
	numbers map[*logic.Var]int
	depth   int
}

// show returns x as text; as a goal, the strings among its arguments are quoted.
func show(x logic.Term, asGoal bool) string {
	var p printer
	if goal, ok := x.(*logic.Compound); ok && asGoal && len(goal.Args) > 0 {
		p.WriteString(goal.Name)
		p.sequence("()", goal.Args, nil, nil)
	} else {
		p.term(x, false)
	}
	return p.String()
}

func (p *printer) term(x logic.Term, quoted bool) {
	// A Copier's limit on nesting leaves out tails, which may be lists and maps in turn.
	if p.depth > logic.MaxNesting {
		p.WriteString("…")
		return
	}
	p.depth++
	unclosed := 0
	for { // along last arguments, whose depth has no limit
		c, ok := x.(*logic.Compound)
		if !ok || len(c.Args) == 0 || c.Name == logic.Entry && len(c.Args) == 3 {
			break
		}
		p.WriteString(c.Name)
		p.WriteByte('(')
		for _, arg := range c.Args[:len(c.Args)-1] {
			p.term(arg, false)
			p.WriteByte(',')
		}
		x, quoted, unclosed = c.Args[len(c.Args)-1], false, unclosed+1
	}
	p.innermost(x, quoted)
	p.WriteString(strings.Repeat(")", unclosed))
	p.depth--
}

func (p *printer) innermost(x logic.Term, quoted bool) {
	if v, ok := atomValue(x); ok {
		p.atom(v, quoted)
	} else if v, ok := x.(*logic.Var); ok {
		p.variable(v)
	} else if items, tail := listItems(x); items != nil || tail == logic.EmptyList {
		p.sequence("[]", items, tail, logic.EmptyList)
	} else if pairs, tail := mapItems(x); pairs != nil || tail == logic.EmptyMap {
		p.sequence("{}", pairs, tail, logic.EmptyMap)
	} else {
		p.WriteString(x.(*logic.Compound).Name)
	}
}

func (p *printer) atom(v vm.Value, quoted bool) {
	if !quoted || v.Kind() != vm.StringKind {
		p.WriteString(v.String())
		return
	}
	asElement := vm.VectorFrom([]vm.Value{v}).String()
	p.WriteString(asElement[1 : len(asElement)-1])
}

func (p *printer) variable(v *logic.Var) {
	if p.numbers == nil {
		p.numbers = map[*logic.Var]int{}
	}
	if p.numbers[v] == 0 {
		p.numbers[v] = len(p.numbers) + 1
	}
	p.WriteString("?_" + strconv.Itoa(p.numbers[v]))
}

// sequence writes items within the brackets of a goal, a list or a map. The keys
// of a map are written as strings, which they become in a script.
func (p *printer) sequence(brackets string, items []logic.Term, tail, end logic.Term) {
	p.WriteByte(brackets[0])
	for i, item := range items {
		if end == logic.EmptyMap && i%2 == 1 {
			p.WriteByte(':')
		} else if i > 0 {
			p.WriteByte(',')
		}
		if key, ok := atomValue(item); ok && end == logic.EmptyMap && i%2 == 0 {
			item = logic.String(key.String())
		}
		p.term(item, true)
	}
	if tail != end {
		p.WriteByte('|')
		p.term(tail, true)
	}
	p.WriteByte(brackets[1])
}
