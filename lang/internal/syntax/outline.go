package syntax

// An Outline is a parsed script with what its tree leaves out: the tokens, and
// which of them each statement is made of.
type Outline struct {
	*File
	Tokens []Token
	// Spans has every statement, after those within it.
	Spans []Span

	parser *parser
}

// A Token is a word, a number, a string, or one character of punctuation.
type Token struct {
	Pos
	Text     string
	Punct    bool
	Reserved bool
	Spaced   bool // white space or a comment comes before it
}

// A Span is a statement with the indexes of its first and last tokens.
type Span struct {
	Stmt        Stmt
	First, Last int
}

// ParseOutline is Parse for tools that lay a script out.
func ParseOutline(source *Source) (*Outline, error) {
	p := newParser(source)
	o := &Outline{parser: p}
	p.around = func() Stmt {
		first := p.next
		s := p.bareStatement()
		o.Spans = append(o.Spans, Span{s, first, p.next - 1})
		return s
	}
	var err error
	if o.File, err = p.file(); err != nil {
		return nil, err
	}
	o.Tokens = make([]Token, len(p.tokens)-1)
	for i := range o.Tokens {
		t := p.tokens[i]
		o.Tokens[i] = Token{t.pos, t.text, t.kind == punctToken, isKeyword(t.text), t.spaced}
	}
	return o, nil
}

// Operator returns the binary operator that starts at token i, as a Binary
// names it, and how many tokens it has; or no tokens.
func (o *Outline) Operator(i int) (op string, tokens int) {
	o.parser.next = i
	found, tokens := o.parser.peekOperator()
	return found.op, tokens
}

// Means reports whether text, put in the place of s, is the same statement.
func (o *Outline) Means(text string, s Stmt) bool {
	p := newParser(&Source{Text: text})
	p.frames = o.parser.frames
	file, err := p.file()
	return err == nil && Same(file.Stmts, []Stmt{s})
}
