package syntax

func (p *parser) appendStatement(list []Stmt) []Stmt {
	if p.accept(";") {
		return list
	}
	return append(list, p.statement())
}

func (p *parser) block() *Block {
	defer p.nest(0)()
	b := &Block{Pos: p.pos()}
	p.expect("{")
	for !p.at("}") {
		if p.peek(0).kind == endToken {
			p.failAt(p.unclosedBrace(b.Pos), "this `{` has no closing `}`")
		}
		b.Stmts = p.appendStatement(b.Stmts)
	}
	b.End = p.advance().pos
	return b
}

func (p *parser) statement() Stmt {
	if p.around != nil {
		return p.around()
	}
	return p.bareStatement()
}

func (p *parser) bareStatement() Stmt {
	defer p.nest(0)()
	pos := p.pos()
	switch word := p.peek(0).text; {
	case word == ";":
		return &Block{Pos: pos, End: p.advance().pos}
	case word == "{" && !p.ahead(p.past(0), "="):
		return p.block()
	case word == "}" && p.depth == 1:
		p.failAt(pos, "this `}` has no opening `{`")
	case word == "if":
		return p.ifStatement()
	case word == "while":
		p.next++
		return &Loop{Pos: pos, Keyword: word, Cond: p.condition(), Body: p.statement()}
	case word == "do":
		p.next++
		loop := &Loop{Pos: pos, Keyword: word, Body: p.statement()}
		p.expect("while")
		loop.Cond = p.condition()
		p.expect(";")
		return loop
	case word == "for":
		return p.forStatement()
	case word == "switch":
		return p.switchStatement()
	case word == "try":
		return p.tryStatement()
	case word == "return" || word == "break" || word == "continue":
		return p.jump()
	case word == "<":
		return p.functionalStatement()
	case word == "enum" && p.isName(1) && p.ahead(2, "{"):
		return p.enum()
	case p.atRule():
		return p.rule()
	case p.atClause():
		return p.logicClause()
	}
	return p.declarationOrExpression()
}

func (p *parser) functionalStatement() Stmt {
	formula := p.formula(true)
	p.accept(";")
	return formula
}

func (p *parser) enum() *Enum {
	p.next++
	e := &Enum{Pos: p.pos(), Name: p.advance().text}
	p.expect("{")
	e.Members = []*Name{p.name()}
	if p.accept(",") {
		p.list("}", func() { e.Members = append(e.Members, p.name()) })
	} else if !p.accept("}") {
		p.expected("`,` or `}`")
	}
	return e
}

func (p *parser) declarationOrExpression() Stmt {
	start := p.next
	flags := p.flags()
	switch word := p.peek(0).text; {
	case word == "function", (word == "thread" || word == "autorun" || word == "polynomial") && p.isName(1):
		return p.function(flags)
	case (word == "frame" || word == "extension") && p.isName(1) && (p.ahead(2, "{") || p.ahead(2, ";")):
		p.next++
		name := p.name()
		frame := &Frame{Pos: name.Pos, Flags: flags, Name: name.Name, Extension: word == "extension", Body: &Block{Pos: p.pos()}}
		if !p.accept(";") {
			frame.Body = p.block()
		}
		return frame
	}
	var s Stmt
	if p.atDeclaration() || p.next > start {
		s = p.declaration(flags)
	} else {
		s = p.assignment()
	}
	p.expect(";")
	return s
}

func (p *parser) flags() (f Flags) {
	for ; p.peek(1).kind == wordToken && p.peek(1).text != "in"; p.next++ {
		switch p.peek(0).text {
		case "private":
			f.Private = true
		case "common":
			f.Common = true
		case "const":
			f.Const = true
		case "strict":
			f.Strict = true
		case "joined", "join":
			f.Joined = true
		case "protected":
			f.Protected = true
		case "exclusive":
			f.Exclusive = true
		case "param":
			if !p.isName(1) || !p.isName(2) || p.ahead(2, "with") {
				return f // it is the name of a type
			}
			f.Param = true
		default:
			return f
		}
	}
	return f
}

func (p *parser) atDeclaration() bool {
	assigns := p.ahead(1, "is") && !p.ahead(2, ";") && !p.ahead(2, ",") && !p.ahead(2, "=") && !p.ahead(2, "in")
	return p.isName(0) && p.isName(1) && !assigns
}

func (p *parser) declaration(flags Flags) *Declaration {
	d := &Declaration{Pos: p.pos(), Flags: flags, Type: p.name()}
	for more := true; more; more = p.accept(",") {
		name := p.name()
		v := &Variable{Pos: name.Pos, Name: name.Name}
		if p.accept("(") {
			v.Args = p.arguments()
		}
		if p.accept("with") {
			v.With = p.name()
		}
		if p.accept("=") || p.accept(":=") {
			v.Value = p.expression()
		}
		if v.With == nil && p.accept("with") {
			v.With = p.name()
		}
		d.Vars = append(d.Vars, v)
	}
	return d
}

func (p *parser) function(flags Flags) *Function {
	f := &Function{Flags: flags, Keyword: p.advance().text, Pos: p.pos()}
	if p.peek(0).kind == wordToken {
		f.Name = p.advance().text
	} else {
		for p.peek(0).kind == punctToken && !p.at("(") && len(f.Name) < len("&&&") {
			f.Name += p.advance().text
		}
	}
	if f.Name == "" {
		p.expected("the function's name")
	}
	p.expect("(")
	p.list(")", func() {
		if f.Variadic = p.at("...") && p.ahead(3, ")"); f.Variadic {
			p.expect("...")
			return
		}
		param := &Param{Type: p.name(), Pos: p.pos()}
		if !p.isName(0) {
			p.failAt(param.Type.Pos, "a parameter needs a type and a name, as in `self %s`", param.Type.Name)
		}
		param.Name = p.name().Name
		if p.accept("=") {
			param.Default = p.expression()
		}
		f.Params = append(f.Params, param)
	})
	if p.accept("::") {
		f.Result = p.name()
	}
	if !p.accept(";") {
		f.Body = p.block()
	}
	return f
}

func (p *parser) condition() Expr {
	p.expect("(")
	cond := p.enclosed(0)
	p.expect(")")
	return cond
}

func (p *parser) ifStatement() *If {
	s := &If{Pos: p.advance().pos}
	for {
		s.Conds = append(s.Conds, p.condition())
		s.Thens = append(s.Thens, p.statement())
		if p.at("else") && p.ahead(1, "if") {
			p.next += 2
		} else if !p.accept("elif") {
			break
		}
	}
	if p.accept("else") {
		s.Else = p.statement()
	}
	return s
}

func (p *parser) forStatement() Stmt {
	pos := p.advance().pos
	p.expect("(")
	if p.atForIn() {
		return p.forIn(pos)
	}
	loop := &Loop{Pos: pos, Keyword: "for"}
	if p.atDeclaration() {
		loop.Init = []Stmt{p.declaration(Flags{})}
		p.expect(";")
	} else {
		p.list(";", func() { loop.Init = append(loop.Init, p.assignment()) })
	}
	if !p.at(";") {
		loop.Cond = p.expression()
	}
	p.expect(";")
	p.list(")", func() { loop.Post = append(loop.Post, p.assignment()) })
	loop.Body = p.statement()
	return loop
}

// atForIn reports whether "in" comes before any "=" or ";" of a loop's head.
func (p *parser) atForIn() bool {
	for n := 0; ; n++ {
		switch t := p.peek(n); {
		case t.text == "in":
			return true
		case t.match > 0:
			n = p.past(n) - 1
		case t.kind != wordToken && t.text != ".":
			return false
		}
	}
}

func (p *parser) forIn(pos Pos) *ForIn {
	loop := &ForIn{Pos: pos}
	if p.atDeclaration() {
		loop.Type, loop.Target = p.name(), p.name()
	} else {
		loop.Target = p.postfix()
	}
	p.expect("in")
	if p.atOpenRange() {
		r := &Range{Pos: p.advance().pos, Open: true, First: p.enclosed(inAngles)}
		p.expect(",")
		r.Last = p.enclosed(inAngles | inArgument)
		if p.accept(",") {
			r.Step = p.enclosed(inAngles | inArgument)
		}
		p.expect(">")
		loop.Source = r
	} else {
		loop.Source = p.expression()
	}
	p.expect(")")
	loop.Body = p.statement()
	return loop
}

// atOpenRange tells <0,n,1> from a formula, in which no comma comes before
// "|", "let", "case" or "where".
func (p *parser) atOpenRange() bool {
	if !p.at("<") {
		return false
	}
	for n := 1; ; n++ {
		switch t := p.peek(n); {
		case t.text == ",":
			return true
		case t.match > 0:
			n = p.past(n) - 1
		case t.kind == endToken, t.text == ")", t.text == "|", t.text == "let", t.text == "case", t.text == "where":
			return false
		}
	}
}

func (p *parser) switchStatement() *Switch {
	s := &Switch{Pos: p.advance().pos, X: p.condition()}
	if p.accept("with") {
		s.With = p.name()
	}
	p.expect("{")
	for !p.accept("}") {
		var label Expr
		if !p.accept("default") {
			label = p.enclosed(0)
		}
		p.expect(":")
		s.Labels, s.Bodies = append(s.Labels, label), append(s.Bodies, p.statement())
		p.accept(";")
	}
	return s
}

func (p *parser) tryStatement() *Try {
	s := &Try{Pos: p.advance().pos, Body: p.block()}
	p.expect("catch")
	if p.accept("(") && !p.accept(")") {
		if s.Target = p.postfix(); p.accept(",") {
			s.Value = p.postfix()
		}
		p.expect(")")
	}
	if !p.accept(";") {
		s.Handler = p.block()
	}
	return s
}

func (p *parser) jump() *Jump {
	t := p.advance()
	s := &Jump{Pos: t.pos, Keyword: t.text}
	switch {
	case t.text != "return" || p.at(";"):
	case p.at("(") && p.ahead(1, ")"):
		p.next += 2
	default:
		s.X = p.expression()
	}
	p.expect(";")
	return s
}
