package syntax

import "strings"

// The levels of precedence, loosest first. All group from the left.
const (
	orLevel = iota + 1
	andLevel
	notLevel
	compareLevel
	mergeLevel
	sumLevel
	productLevel
	powerLevel
)

type operator struct {
	written, op string
	level       int
}

// binaryOperators lists the binary operators, each before those that it starts with.
var binaryOperators = []operator{
	{"&&&", "&&&", mergeLevel}, {"::", "::", mergeLevel},
	{"||", "||", orLevel}, {"or", "||", orLevel}, {"&&", "&&", andLevel}, {"and", "&&", andLevel},
	{"^^", "^^", powerLevel}, {"**", "^^", powerLevel},
	{"<<", "<<", productLevel}, {">>", ">>", productLevel}, {"&", "&", productLevel}, {"%", "%", productLevel},
	{"*", "*", productLevel}, {"×", "*", productLevel}, {"/", "/", productLevel}, {"÷", "/", productLevel},
	{"+", "+", sumLevel}, {"-", "-", sumLevel}, {"|", "|", sumLevel}, {"^", "^", sumLevel},
	{"==", "==", compareLevel}, {"!=", "!=", compareLevel}, {"~=", "!=", compareLevel}, {"≠", "!=", compareLevel},
	{"<>", "!=", compareLevel}, {"<=", "<=", compareLevel}, {"≤", "<=", compareLevel},
	{">=", ">=", compareLevel}, {"≥", ">=", compareLevel}, {"<", "<", compareLevel}, {">", ">", compareLevel},
	{"in", "in", compareLevel}, {"notin", "not in", compareLevel},
}

// peekOperator returns the binary operator that comes next, and its tokens.
func (p *parser) peekOperator() (op operator, tokens int) {
	t := p.peek(0)
	if t.text == "not" && p.ahead(1, "in") || t.text == "absent" && p.ahead(1, "from") {
		return operator{op: "not in", level: compareLevel}, 2
	}
	for _, op := range binaryOperators {
		switch {
		case t.kind == endToken || op.written[0] != t.text[0] || !p.at(op.written):
		case t.kind == wordToken:
			return op, 1
		default:
			return op, len([]rune(op.written))
		}
	}
	return operator{}, 0
}

// assignment reads an expression, or an assignment to one.
func (p *parser) assignment() Expr {
	target := p.expression()
	pos := p.pos()
	if index, ok := target.(*Index); ok && p.at("=") {
		if name, ok := index.X.(*Name); ok {
			p.edited[name.Name] = true
		}
	}
	for _, op := range []string{"=", ":=", "<<<"} {
		if p.accept(op) {
			return &Assign{pos, op, target, p.expression()}
		}
	}
	if p.accept("is") {
		return &Assign{pos, "=", target, p.expression()}
	}
	if power, ok := target.(*Binary); ok && (p.peek(-1).text == "²" || p.peek(-1).text == "³") && power.Pos == p.peek(-1).pos {
		return &Assign{power.Pos, "^^=", power.X, power.Y}
	}
	if op, n := p.peekOperator(); op.level > compareLevel && p.ahead(n, "=") {
		p.next += n + 1
		return &Assign{pos, op.op + "=", target, p.expression()}
	}
	return target
}

func (p *parser) expression() Expr { return p.enclosed(p.mode) }

// enclosed reads an expression in a mode of its own.
func (p *parser) enclosed(m mode) Expr {
	defer p.nest(m | p.mode&functional)()
	return p.binary(orLevel)
}

func (p *parser) binary(level int) Expr {
	var x Expr
	if pos := p.pos(); level <= notLevel && p.atNegation() {
		defer p.nest(p.mode)()
		p.next++
		x = &Unary{pos, "not", p.binary(notLevel)}
	} else {
		x = p.unary()
	}
	return p.operators(x, level)
}

// operators reads the rest of an expression whose first operand is x.
func (p *parser) operators(x Expr, level int) Expr {
	for {
		pos := p.pos()
		op, n := p.peekOperator()
		if n == 0 && p.atImplicitProduct() {
			op = operator{op: "*", level: productLevel}
		}
		if op.level < level || p.endsExpression(x, op, n) {
			return x
		}
		p.link()
		p.next += n
		x = &Binary{pos, op.op, x, p.binary(op.level + 1)}
	}
}

func (p *parser) atNegation() bool {
	return p.at("not") || (p.at("!") || p.at("~")) && !p.ahead(1, "=")
}

// atImplicitProduct recognises the second factor of 2a, 2(a+1), 2√a and a b.
func (p *parser) atImplicitProduct() bool {
	t, last := p.peek(0), p.peek(-1)
	switch {
	case t.newline || last.kind == stringToken:
		return false
	case t.text == "(":
		return last.kind == numberToken
	}
	return p.atOperandWord(0) && t.text != "is" || t.text == "√" || t.text == "∛"
}

// atOperandWord reports whether a name stands there that does not end an expression.
func (p *parser) atOperandWord(n int) bool {
	switch p.peek(n).text {
	case "with", "of", "otherwise":
		return false
	case "where":
		return p.mode&functional == 0
	case "is":
		return p.mode&inClause == 0
	}
	return p.isName(n)
}

// endsExpression reports whether what looks like an operator is punctuation of
// the enclosing construct.
func (p *parser) endsExpression(x Expr, op operator, n int) bool {
	switch {
	case op.level > compareLevel && n > 0 && p.ahead(n, "=") && !p.peek(n).spaced, p.at("<<<"), p.at("->"):
		return true
	case op.op == "|":
		return p.mode&(inAngles|noBar) != 0
	case op.op == "in":
		return p.mode&noIn != 0
	case p.mode&inAngles == 0 || op.op[0] != '>' || op.written == "≥":
		return false
	case op.op == ">=":
		return p.ahead(n, "=")
	case op.op == ">>" || isApplication(x) || p.mode&inArgument != 0 && isComparison(x):
		return true
	}
	// A ">" compares only if an operand follows, and it is not written like a
	// closing bracket before an argument.
	following := p.peek(1)
	closing := p.mode&inArgument != 0 && (!p.peek(0).spaced || p.mode&functional == 0) && following.spaced
	negative := following.text == "-" && !p.peek(2).spaced && p.peek(0).spaced
	operand := following.kind == numberToken || following.kind == stringToken || following.text == "(" || p.atOperandWord(1)
	return following.newline || closing || !operand && !negative
}

func isApplication(x Expr) bool {
	_, ok := x.(*Apply)
	return ok
}

func isComparison(x Expr) bool {
	if paren, ok := x.(*Paren); ok {
		x = paren.X
	}
	b, ok := x.(*Binary)
	return ok && strings.Contains(" == != < <= > >= && || in not in ", " "+b.Op+" ")
}

func (p *parser) unary() Expr {
	t := p.peek(0)
	if t.kind != punctToken || !strings.Contains("-+√∛!~", t.text) {
		return p.postfix()
	}
	defer p.nest(p.mode)()
	if p.accept("++") || p.accept("--") {
		return &Step{t.pos, p.postfix(), stepOf(t)}
	}
	p.next++
	switch x := p.unary(); t.text {
	case "+":
		return x
	case "!", "~":
		return &Unary{t.pos, "not", x}
	default:
		return &Unary{t.pos, t.text, x}
	}
}

func stepOf(t token) int {
	if t.text == "-" {
		return -1
	}
	return 1
}

func (p *parser) postfix() Expr { return p.suffixes(p.primary(), false) }

// suffixes reads calls, indexes and members. If tight, a space ends them.
func (p *parser) suffixes(x Expr, tight bool) Expr {
	for ; ; p.link() {
		t := p.peek(0)
		_, literal := x.(*Literal)
		switch {
		case t.kind != punctToken || t.spaced && (tight || t.newline && p.mode&inAngles != 0):
			return x
		case t.text == "(" && p.atDependencyArgument(x):
			x = &Call{x.Start(), x, p.dependencyArgument()}
		case t.text == "(" && !literal:
			p.next++
			x = &Call{x.Start(), x, p.arguments()}
		case t.text == "[":
			x = p.index(x)
		case t.text == "." && p.atMember():
			x = p.member(x)
		case t.text == "²" || t.text == "³":
			x = &Binary{t.pos, "^^", x, p.exponent()}
		case (p.at("++") || p.at("--")) && !literal && !p.atOperand(2):
			p.next += 2
			x = &Step{t.pos, x, stepOf(t)}
		default:
			return x
		}
	}
}

// exponent reads ² or ³.
func (p *parser) exponent() *Literal {
	t := p.advance()
	if t.text == "²" {
		return &Literal{t.pos, int64(2)}
	}
	return &Literal{t.pos, int64(3)}
}

func (p *parser) atOperand(n int) bool {
	t := p.peek(n)
	return !t.newline && (t.kind == numberToken || t.kind == stringToken || t.text == "(" || p.atOperandWord(n))
}

// atMember tells x.name from "..", and from the dot that composes functions.
func (p *parser) atMember() bool {
	if p.peek(1).kind != wordToken {
		return p.ahead(1, "#(")
	}
	if p.mode&functional == 0 {
		return p.mode&inClause == 0 || !p.peek(1).spaced
	}
	called := p.ahead(2, "(") && !p.peek(2).spaced
	return called && !p.peek(1).spaced && !takesFunction(p.peek(1).text) ||
		!p.peek(0).spaced && !p.peek(1).spaced && !isOperation(p.peek(1).text)
}

func (p *parser) member(x Expr) *Member {
	p.next++
	m := &Member{Pos: p.pos(), X: x, Name: p.advance().text}
	if p.frames[m.Name] && p.at("::") && p.isName(2) && p.ahead(3, "(") {
		p.next += 2
		m.Frame, m.Name = m.Name, p.advance().text
	}
	return m
}

func (p *parser) arguments() []Expr {
	args := []Expr{}
	p.list(")", func() { args = append(args, p.argument()) })
	return args
}

func (p *parser) argument() Expr {
	if !p.isName(0) || !p.ahead(1, "=") || p.ahead(1, "==") {
		return p.enclosed(0)
	}
	name := p.name()
	p.next++
	return &NamedArg{name.Pos, name.Name, p.enclosed(0)}
}

func (p *parser) index(x Expr) Expr {
	pos := p.advance().pos
	var from, to Expr
	if !p.at(":") {
		if from = p.enclosed(0); p.accept("]") {
			return &Index{pos, x, from}
		}
	}
	if !p.accept(":") && !p.accept("..") {
		p.expected("`]`")
	}
	if !p.at("]") {
		to = p.enclosed(0)
	}
	p.expect("]")
	return &Slice{pos, x, from, to}
}
