package syntax

import "strings"

func (p *parser) primary() Expr {
	t := p.peek(0)
	switch {
	case t.kind == numberToken:
		return &Literal{t.pos, p.numberValue(p.advance())}
	case t.kind == stringToken:
		return &Literal{t.pos, stringValue(p.advance().text)}
	case t.text == "true" || t.text == "false":
		return &Literal{t.pos, p.advance().text == "true"}
	case t.text == "(":
		return p.parenthesis(false)
	case t.text == "[":
		return p.vector(false)
	case t.text == "{":
		return p.mapLiteral(func() Expr { return p.enclosed(noBar) })
	case t.text == "<":
		return p.formula(false)
	case t.text == "?":
		return p.logicVariable()
	case t.text == "if":
		return p.conditional()
	case t.text == "case" && p.atCase():
		return p.caseOf()
	case t.text == "break" && p.mode&functional != 0:
		return &Jump{Pos: t.pos, Keyword: p.advance().text}
	case p.frames[t.text] && p.ahead(1, "::") && p.isName(3) && p.ahead(4, "("):
		p.next += 3
		return &Member{Pos: t.pos, Frame: t.text, Name: p.advance().text}
	case !p.isName(0):
		p.expected("an expression")
	}
	return p.name()
}

func (p *parser) conditional() *Conditional {
	c := &Conditional{Pos: p.advance().pos, Cond: p.condition()}
	c.Then = p.expression()
	if p.at("elif") {
		defer p.nest(p.mode)()
		c.Else = p.conditional()
	} else if p.accept("else") {
		c.Else = p.expression()
	}
	return c
}

// parenthesis reads (x), a tuple, or a function: a lambda or a section. Where
// a function is wanted, (-1) is a section too.
func (p *parser) parenthesis(wantFunction bool) Expr {
	defer p.nest(p.mode & functional)()
	pos := p.advance().pos
	var x Expr
	switch op, n := p.peekOperator(); {
	case p.at(`\`):
		x = p.lambda()
	case p.mode&functional == 0:
		x = p.expression()
	case n > 0 && (p.ahead(n, ")") || wantFunction && !p.atFormula() || op.op != "-" && op.op != "+" && op.op[0] != '<' || op.op == "<="):
		p.next += n
		section := &Section{Pos: pos, Op: op.op}
		if x = section; !p.at(")") {
			section.Right = p.expression()
		}
	case p.endsWithOperator():
		left := p.unary()
		op, n := p.peekOperator()
		p.next += n
		x = &Section{Pos: pos, Op: op.op, Left: left}
	default:
		x = p.application()
	}
	if p.accept(",") {
		return &Vector{Pos: pos, Items: append([]Expr{x}, p.arguments()...)}
	}
	p.expect(")")
	return &Paren{pos, x}
}

// endsWithOperator reports whether the parenthesis just opened is like (1-).
func (p *parser) endsWithOperator() bool {
	last := p.token(int(p.peek(-1).match) - 1)
	if last.text == ">" {
		return int(p.peek(-1).match) == p.next+2
	}
	return last.text == "in" || last.kind == punctToken && strings.Contains("+-*/%^&|<=:×÷", last.text) &&
		!p.ahead(p.past(-1)-3, "++") && !p.ahead(p.past(-1)-3, "--")
}

// vector reads a vector, a range or a pattern; in a clause, [x:rest] is one.
func (p *parser) vector(pattern bool) Expr {
	item := func() Expr { return p.enclosed(noBar) }
	if pattern {
		item = p.pattern
	}
	v := &Vector{Pos: p.advance().pos}
	if p.accept("..") {
		r := &Range{Pos: v.Pos, Downward: true, First: item()}
		if p.accept(",") {
			r.Second, r.First = r.First, item()
		}
		return p.rangeEnd(r)
	}
	for !p.at("]") {
		v.Items = append(v.Items, item())
		if len(v.Items) <= 2 && p.accept("..") {
			r := &Range{Pos: v.Pos, First: v.Items[0]}
			if len(v.Items) == 2 {
				r.Second = v.Items[1]
			}
			if !p.at("]") && !p.at(":") {
				r.Last = item()
			}
			return p.rangeEnd(r)
		}
		if !p.accept(",") {
			break
		}
	}
	if p.accept("|") || p.mode&functional != 0 && p.accept(":") {
		v.Tail = item()
	}
	if !p.accept("]") {
		p.expected("`,` or `]`")
	}
	return v
}

func (p *parser) rangeEnd(r *Range) *Range {
	if p.accept(":") {
		r.Step = p.enclosed(0)
	}
	p.expect("]")
	return r
}

func (p *parser) mapLiteral(item func() Expr) *Map {
	m := &Map{Pos: p.advance().pos}
	p.list("}", func() {
		m.Keys = append(m.Keys, item())
		p.expect(":")
		m.Values = append(m.Values, item())
		if p.accept("|") {
			m.Tail = item()
		}
	})
	return m
}
