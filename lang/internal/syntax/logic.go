package syntax

// The nodes of the inference engine. A logic variable is a Name that starts with
// "?", a negated goal is a Unary, and any other simple goal is an expression or
// an Assign, whose Op may also be "is".
type (
	// A Clause is "Head.", "Head :- Body." or, if Grammar, "Head --> Body.".
	Clause struct {
		Pos
		Name    string
		Args    []Expr
		Body    Expr
		Grammar bool
	}
	// Goals are Parts joined by the Op ",", ";" or "->". The Op "{}" has one part,
	// a goal within a grammar rule; the cut, "!", has none.
	Goals struct {
		Pos
		Op    string
		Parts []Expr
	}
)

func (p *parser) logicVariable() *Name {
	pos := p.advance().pos
	if t := p.peek(0); t.spaced || t.kind != wordToken {
		p.failAt(pos, "a name must follow `?` directly, as in ?X")
	}
	return &Name{pos, "?" + p.advance().text}
}

// atClause recognises "name(…).", and a name or "name(…)" before ":-" or "-->".
func (p *parser) atClause() bool {
	if !p.isName(0) {
		return false
	}
	if !p.ahead(1, "(") {
		return p.ahead(1, ":-") || p.ahead(1, "-->")
	}
	n := p.past(1)
	if p.ahead(n, ".") {
		return p.peek(n+1).spaced || p.ahead(n+1, "}") || p.ahead(n+1, ";")
	}
	return p.ahead(n, ":-") || p.ahead(n, "-->")
}

func (p *parser) logicClause() *Clause {
	name := p.name()
	c := &Clause{Pos: name.Pos, Name: name.Name}
	if p.accept("(") {
		c.Args = p.arguments()
	}
	if c.Grammar = p.accept("-->"); c.Grammar || p.accept(":-") {
		c.Body = p.disjunction(c.Grammar)
	}
	if !p.accept(".") {
		p.expected("`,`, `;` or the full stop that ends the clause")
	}
	p.clauses = append(p.clauses, c)
	return c
}

func (p *parser) disjunction(grammar bool) Expr {
	defer p.nest(inClause)()
	conjunction := func() Expr { return p.joined(",", func() Expr { return p.goal(grammar) }) }
	return p.joined(";", func() Expr {
		cond := conjunction()
		if pos := p.pos(); p.accept("->") {
			return &Goals{pos, "->", []Expr{cond, conjunction()}}
		}
		return cond
	})
}

func (p *parser) joined(op string, part func() Expr) Expr {
	goals := &Goals{p.pos(), op, []Expr{part()}}
	for p.accept(op) {
		p.link()
		goals.Parts = append(goals.Parts, part())
	}
	if len(goals.Parts) == 1 {
		return goals.Parts[0]
	}
	return goals
}

func (p *parser) endsGoal(n int) bool {
	switch t := p.peek(n); t.text {
	case ",", ";", ")", "}", "":
		return true
	case ".":
		return p.peek(n+1).spaced || p.peek(n+1).kind != wordToken
	}
	return p.ahead(n, "->")
}

func (p *parser) goal(grammar bool) Expr {
	defer p.nest(inClause)()
	pos := p.pos()
	switch {
	case p.at("!") && p.endsGoal(1):
		p.next++
		return &Goals{Pos: pos, Op: "!"}
	case p.accept(`\+`), p.accept("not"), p.accept("~"), p.accept("!"):
		return &Unary{pos, "not", p.goal(grammar)}
	case p.at("(") && p.endsGoal(p.past(0)):
		p.next++
		inner := p.disjunction(grammar)
		p.expect(")")
		return inner
	case grammar && p.accept("{"):
		inner := p.disjunction(false)
		p.expect("}")
		return &Goals{pos, "{}", []Expr{inner}}
	case grammar:
		return p.postfix()
	}
	x := p.assignment()
	if pos := p.pos(); p.accept("is") {
		return &Assign{pos, "is", x, p.expression()}
	}
	return x
}
