package syntax

// takesFunction reports whether the first argument of an operation is a function.
func takesFunction(word string) bool {
	switch word {
	case "map", "filter", "takeWhile", "dropWhile", "zipWith", "flip", "and", "or", "all", "any",
		"foldl", "foldr", "foldl1", "foldr1", "scanl", "scanr", "scanl1", "scanr1":
		return true
	}
	return false
}

func isOperation(word string) bool {
	switch word {
	case "take", "drop", "cycle", "repeat", "replicate", "zip":
		return true
	}
	return takesFunction(word)
}

// formula reads anything written <…>.
func (p *parser) formula(statement bool) Expr {
	defer p.nest(functional | inAngles | p.mode&inArgument)()
	start := p.next
	pos := p.advance().pos
	var x Expr
	switch {
	case p.at("data") && p.atData():
		x = p.data()
	case p.isName(0) && p.ahead(1, "::") && (p.isName(3) && (statement || p.ahead(4, "->")) || statement && p.ahead(3, "(")):
		s := &Signature{Pos: p.pos(), Name: p.advance().text}
		p.expect("::")
		s.Types, x = p.types(&s.Arguments), s
	default:
		x = p.definitionOrBody(pos)
	}
	if statement && !p.at(">") {
		p.blameEarlierCloser(start)
	}
	p.expect(">")
	return x
}

// blameEarlierCloser fails at a ">" since the token start that is written like the
// end of a formula, but has an operand after it on its line.
func (p *parser) blameEarlierCloser(start int) {
	for i := -1; p.next+i > start; i-- {
		if t, after := p.peek(i), p.peek(i+1); t.text == ">" && !t.spaced && after.spaced && !after.newline && p.isName(i+1) {
			p.failAt(t.pos, "this `>` is read as a comparison; if it ends the formula, start a new line after it")
		}
	}
}

// types reads a signature. Unless arguments is nil, its types may have some.
func (p *parser) types(arguments *[]*Name) (types []*Name) {
	for more := true; more; more = p.accept("->") {
		if !p.at("(") {
			if types = append(types, p.name()); arguments != nil {
				p.typeArguments(arguments)
			}
			continue
		}
		// The type of a function is not described further.
		types = append(types, &Name{p.pos(), "call"})
		p.next += p.past(0)
	}
	return types
}

func (p *parser) definitionOrBody(pos Pos) Expr {
	var types []*Name
	if p.accept("::") {
		types = p.types(nil)
	}
	if !p.atDefinition() {
		f := p.body(pos)
		if types != nil {
			f.Result = types[len(types)-1]
		}
		return f
	}
	d := &Definition{Pos: p.pos(), Name: p.advance().text, Types: types}
	p.expect("(")
	p.list(")", func() { d.Params = append(d.Params, p.pattern()) })
	if !p.at("|") {
		p.next++
	}
	p.mode &^= inArgument
	d.Body = p.body(p.pos())
	return d
}

func (p *parser) atDefinition() bool {
	if !p.isName(0) || !p.ahead(1, "(") {
		return false
	}
	n := p.past(1)
	return p.ahead(n, ":") && !p.ahead(n, "::") || p.ahead(n, "=") && !p.ahead(n, "==")
}

func (p *parser) body(pos Pos) *Formula {
	f := &Formula{Pos: pos}
	switch {
	case p.at("|"):
		f.Body = p.guards()
	case p.at("let") && !p.ahead(1, ">"):
		p.next++
		for more := true; more; more = p.accept(",") || p.accept(";") {
			p.accept("let")
			f.Qualifiers = append(f.Qualifiers, p.binding(noIn))
		}
		p.expect("in")
		f.Body = p.application()
	case p.atBlock():
		f.Body = p.block()
	default:
		f.Body = p.application()
	}
	if p.at("where") && p.atGenerator(1) || p.at("|") {
		p.next++
		for more := true; more && !p.at("where"); more = p.accept(",") || p.accept(";") {
			f.Qualifiers = append(f.Qualifiers, p.qualifier())
		}
	}
	if p.at(",") && p.ahead(1, "where") {
		p.next++
	}
	if p.accept("where") {
		for more := true; more && !p.at(">"); more = p.accept(",") || p.accept(";") || p.at("<") {
			f.Where = append(f.Where, p.whereItem())
		}
	}
	return f
}

// atBlock tells {statements;} from a map.
func (p *parser) atBlock() bool {
	if !p.at("{") {
		return false
	}
	for n, end := 1, p.past(0); n < end; n = max(n+1, p.past(n)) {
		if p.ahead(n, ";") || p.ahead(n, "{") && p.ahead(n-1, ")") {
			return true
		}
	}
	return false
}

func (p *parser) qualifier() Node {
	switch {
	case p.accept("let"), p.isName(0) && p.ahead(1, "=") && !p.ahead(1, "=="):
		return p.binding(0)
	case p.atBlock():
		return p.block()
	case p.isName(0) && p.atOperandWord(1) && (p.ahead(2, ",") || p.ahead(2, ">") && !p.peek(2).spaced && !p.ahead(2, ">=") && !p.atOperand(3)):
		return p.application() // a test such as "odd x"
	case !p.atGenerator(0):
		return p.expression()
	}
	g := &Generators{Pos: p.pos()}
	for {
		g.Patterns = append(g.Patterns, p.pattern())
		p.expect("<-")
		g.Sources = append(g.Sources, p.application())
		if !p.at(";") || !p.atGenerator(1) {
			return g
		}
		p.next++
	}
}

func (p *parser) atGenerator(n int) bool {
	if p.peek(n).match > 0 {
		return p.ahead(p.past(n), "<-")
	}
	return p.isName(n) && p.ahead(n+1, "<-")
}

func (p *parser) whereItem() Node {
	switch {
	case p.at("<"):
		return p.formula(true)
	case p.atBlock():
		return p.block()
	}
	p.accept("let")
	return p.binding(0)
}

func (p *parser) binding(m mode) *Let {
	defer p.nest(p.mode | m)()
	let := &Let{Pos: p.pos(), Pattern: p.pattern()}
	p.expect("=")
	let.Value = p.application()
	return let
}

func (p *parser) guards() *Case {
	c := &Case{Pos: p.pos()}
	for c.Otherwise == nil && p.at("|") && !p.ahead(1, "where") && !p.ahead(1, "let") {
		p.next++
		if p.accept("otherwise") {
			p.expect("=")
			c.Otherwise = p.application()
			break
		}
		c.Patterns = append(c.Patterns, p.expression())
		p.expect("=")
		c.Results = append(c.Results, p.application())
	}
	return c
}

func (p *parser) atCase() bool {
	return p.isName(1) || p.ahead(max(2, p.past(1)), "of")
}

func (p *parser) caseOf() *Case {
	defer p.nest(p.mode | functional)()
	c := &Case{Pos: p.advance().pos, X: p.expression()}
	p.expect("of")
	for more := true; more && !p.at("otherwise"); more = p.atArm() && p.accept(",") {
		c.Patterns = append(c.Patterns, p.armPattern())
		p.expect("->")
		c.Results = append(c.Results, p.application())
	}
	if p.accept("otherwise") {
		p.accept("->")
		c.Otherwise = p.application()
	}
	return c
}

// atArm reports whether the comma that comes next leads to another arm of a case.
func (p *parser) atArm() bool {
	for n := 1; p.at(","); n = max(n+1, p.past(n)) {
		t := p.peek(n)
		if p.ahead(n, "->") || t.text == "otherwise" {
			return true
		}
		if t.kind == endToken || t.text == "," || t.text == ";" || t.text == "|" || t.text == ")" || t.text == "]" {
			break
		}
	}
	return false
}

// armPattern reads a pattern or, failing that, a value or condition.
func (p *parser) armPattern() Expr {
	if p.isName(0) && (p.isName(1) || p.peek(1).kind == numberToken || p.peek(1).kind == stringToken || p.peek(1).match > 0 && p.peek(1).spaced) {
		return p.pattern()
	}
	return p.expression()
}

func (p *parser) lambda() *Lambda {
	defer p.nest(p.mode | functional)()
	l := &Lambda{Pos: p.advance().pos}
	for !p.accept("->") {
		l.Params = append(l.Params, p.simplePattern())
		p.accept(",")
	}
	l.Body = p.application()
	return l
}

// pattern reads a parameter of a clause: a simple pattern, or Constructor x y.
func (p *parser) pattern() Expr {
	x := p.simplePattern()
	if _, ok := x.(*Name); !ok {
		return x
	}
	var fields []Expr
	for p.atAtom() && !p.at("<-") {
		fields = append(fields, p.simplePattern())
	}
	if fields == nil {
		return x
	}
	return &Apply{Pos: x.Start(), Fun: x, Args: fields}
}

func (p *parser) simplePattern() Expr {
	defer p.nest(functional)()
	pos := p.pos()
	switch {
	case p.at("["):
		return p.vector(true)
	case p.at("{"):
		return p.mapLiteral(p.pattern)
	case p.accept("-"):
		return &Unary{pos, "-", p.primary()}
	case p.accept("<"):
		x := p.pattern()
		p.expect(">")
		return x
	case !p.accept("("):
		return p.primary()
	}
	v := &Vector{Pos: pos}
	p.list(")", func() {
		if v.Items = append(v.Items, p.pattern()); p.accept(":") {
			v.Tail = p.pattern()
		}
	})
	if len(v.Items) == 1 && v.Tail == nil {
		return v.Items[0]
	}
	return v
}

func (p *parser) record() *Record {
	r := &Record{Pos: p.pos(), Type: p.name()}
	p.expect("{")
	p.list("}", func() {
		r.Fields = append(r.Fields, p.name())
		p.expect("=")
		r.Values = append(r.Values, p.enclosed(0))
	})
	return r
}

// atData reports whether "data" is followed by names and then "=".
func (p *parser) atData() bool {
	n := 1
	for p.isName(n) {
		n++
	}
	return n > 1 && p.ahead(n, "=") && !p.ahead(n, "==")
}

// simpleType reads a type's name or (Name Arguments), and returns the name.
func (p *parser) simpleType(arguments *[]*Name) *Name {
	if !p.accept("(") {
		return p.name()
	}
	defer p.nest(p.mode)()
	name := p.name()
	p.typeArguments(arguments)
	p.expect(")")
	return name
}

func (p *parser) typeArguments(arguments *[]*Name) {
	for p.isName(0) || p.at("(") {
		name := p.simpleType(arguments)
		*arguments = append(*arguments, name)
	}
}

func (p *parser) data() *Data {
	p.next++
	d := &Data{Pos: p.pos(), Name: p.name().Name}
	for p.isName(0) {
		d.Params = append(d.Params, p.name())
	}
	p.expect("=")
	if p.at("<") {
		d.Method = p.formula(true)
		return d
	}
	for more := true; more; more = p.accept("|") {
		c := &Constructor{Pos: p.pos(), Name: p.name().Name}
		for p.isName(0) || p.at("(") {
			c.Types = append(c.Types, p.simpleType(&d.Arguments))
		}
		if c.Types == nil && p.accept("{") {
			p.list("}", func() {
				c.Fields = append(c.Fields, p.name())
				p.expect("::")
				c.Types = append(c.Types, p.simpleType(&d.Arguments))
				p.typeArguments(&d.Arguments)
			})
		}
		d.Constructors = append(d.Constructors, c)
	}
	return d
}
