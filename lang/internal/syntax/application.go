package syntax

// application reads "f a b . g c", a record, a lambda, or any expression.
func (p *parser) application() Expr {
	defer p.nest(p.mode)()
	t := p.peek(0)
	op, n := p.peekOperator()
	var fun Expr
	switch {
	case t.text == `\`:
		return p.lambda()
	case t.text == "²" || t.text == "³":
		fun = &Section{Pos: t.pos, Op: "^^", Right: p.exponent()}
		if p.at(")") {
			return fun
		}
	case t.text == "$":
		p.next++
		return p.application()
	case p.isName(0) && p.ahead(1, "{") && p.isName(2) && p.ahead(3, "=") && !p.ahead(3, "=="):
		return p.record()
	case (t.text == "and" || t.text == "or") && p.ahead(1, "("), p.isName(0) && (t.text != "case" || !p.atCase()) && p.atArgument():
		fun = &Name{t.pos, p.advance().text}
	case n > 0 && op.level > compareLevel && t.text != "<" && p.peek(n).spaced && (op.op != "-" || p.atTwoAtoms(n)):
		p.next += n
		fun = &Section{Pos: t.pos, Op: op.op}
	case t.text == "<" || t.text == "(" && (p.ahead(1, `\`) || p.ahead(2, ")") && p.peek(1).kind == punctToken):
		// What follows decides whether this is a function or the start of an expression.
		if fun = p.atom(false); !p.atAtom() || t.text == "<" && p.at("<") && !p.atFormula() {
			return p.operators(fun, orLevel)
		}
	default:
		return p.expression()
	}
	call := &Apply{Pos: t.pos, Fun: fun}
	for p.atAtom() {
		call.Args = append(call.Args, p.atom(call.Args == nil && takesFunction(t.text)))
	}
	if call.Composed = p.atComposition(); call.Composed || p.at("$") {
		p.next++
		call.Args = append(call.Args, p.application())
	}
	return p.operators(call, orLevel)
}

func (p *parser) atTwoAtoms(n int) bool {
	second := max(n+1, p.past(n))
	return p.peek(second).spaced && (p.peek(second).kind == numberToken || p.atOperandWord(second))
}

// atArgument reports whether the name that comes next is applied to something.
func (p *parser) atArgument() bool {
	name := p.peek(0).text
	p.next++
	defer func() { p.next-- }()
	switch t := p.peek(0); t.text {
	case "(", "[":
		return t.spaced || isOperation(name) && (t.text == "[" || takesFunction(name))
	case "<":
		return t.spaced && p.atFormula()
	case "-":
		return isOperation(name) && p.atAtom()
	}
	return p.atAtom() || p.atComposition() || p.at("$")
}

// atFormula tells the start of <f x> from "less than".
func (p *parser) atFormula() bool {
	if !p.at("<") || p.at("<=") || p.at("<-") {
		return false
	}
	if p.at("<<") {
		// Only <<f a> b> opens twice; anything else is a shift.
		return p.peek(2).kind == wordToken && !p.peek(2).spaced && p.peek(3).spaced && p.atOperand(3)
	}
	word := p.peek(1).kind == wordToken
	second := p.peek(2)
	return word && (p.ahead(2, "|") && !p.ahead(2, "||") || second.spaced && (second.match > 0 || second.text == "<" ||
		second.kind == numberToken || second.kind == stringToken || p.atOperandWord(2))) ||
		!p.peek(1).spaced && p.peek(0).spaced && !p.ahead(2, ")") && !p.ahead(2, ",") && (!p.ahead(2, ">") || p.ahead(2, ">>")) &&
			!p.ahead(2, "=")
}

func (p *parser) atComposition() bool {
	return p.at(".") && !p.at("..") && (!p.atMember() || p.peek(-1).text == ")")
}

func (p *parser) atAtom() bool {
	switch t := p.peek(0); t.text {
	case "(", "[", "{", "true", "false", "√", "∛":
		return true
	case "<":
		return !p.at("<=") && !p.at("<-")
	case "-":
		return t.spaced && !p.peek(1).spaced && p.peek(1).kind == numberToken
	default:
		return t.kind == numberToken || t.kind == stringToken || p.atOperandWord(0)
	}
}

// atom reads one argument of an application.
func (p *parser) atom(wantFunction bool) Expr {
	defer p.nest(p.mode | inArgument)()
	switch t := p.peek(0); {
	case wantFunction && t.text == "(":
		return p.parenthesis(true)
	case t.text == "-" || t.text == "√" || t.text == "∛":
		p.next++
		return &Unary{t.pos, t.text, p.atom(false)}
	}
	return p.suffixes(p.primary(), true)
}
