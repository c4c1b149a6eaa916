package syntax

import "slices"

// atRule recognises "If (…" and "name[features](…).".
func (p *parser) atRule() bool {
	if (p.at("If") || p.at("IF")) && p.ahead(1, "(") {
		return true
	}
	if !p.isName(0) || !p.ahead(1, "[") || !p.ahead(p.past(1), "(") {
		return false
	}
	stop := p.past(p.past(1))
	return p.ahead(stop, ".") && p.peek(stop+1).spaced
}

func (p *parser) rule() *Rule {
	start := p.pos()
	for !p.at(".") {
		if p.peek(0).kind == endToken || p.at(";") || p.at("{") {
			p.failAt(start, "this rule has no closing full stop; a conditional statement is written `if`")
		}
		p.next = max(p.next+1, int(p.peek(0).match))
	}
	return &Rule{start, p.source.Text[start : p.advance().pos+1]}
}

// atDependencyArgument recognises the parentheses of "assertz(name[features](…))".
func (p *parser) atDependencyArgument(fun Expr) bool {
	name, ok := fun.(*Name)
	return ok && slices.Contains([]string{"assert", "asserta", "assertz", "retract"}, name.Name) &&
		p.isName(1) && p.ahead(2, "[") && p.peek(3).kind != numberToken && p.ahead(p.past(2), "(") && p.ahead(p.past(p.past(2)), ")")
}

// dependencyArgument reads "(name[a=b](x,y))" as "(dependency(['name',{'a':'b'},x,y]))".
func (p *parser) dependencyArgument() []Expr {
	p.expect("(")
	name := p.name()
	features := &Map{Pos: p.pos()}
	p.expect("[")
	p.list("]", func() {
		attribute, value := p.featureText("an attribute"), &Literal{p.pos(), "+"}
		if p.accept("=") || p.accept(":") {
			value = p.featureText("a value")
		}
		features.Keys, features.Values = append(features.Keys, attribute), append(features.Values, value)
	})
	p.expect("(")
	parts := append([]Expr{&Literal{name.Pos, name.Name}, features}, p.arguments()...)
	p.expect(")")
	return []Expr{&Call{name.Pos, &Name{name.Pos, "dependency"}, []Expr{&Vector{Pos: name.Pos, Items: parts}}}}
}

// featureText reads a string, or what is written without quotes up to a space or a separator.
func (p *parser) featureText(what string) *Literal {
	first, text := p.peek(0), ""
	if first.kind == stringToken {
		return &Literal{first.pos, stringValue(p.advance().text)}
	}
	for t := first; t.kind != endToken && (text == "" || !t.spaced) && !slices.Contains([]string{",", "]", "=", ":", "~"}, t.text); t = p.peek(0) {
		text += p.advance().text
	}
	if text == "" {
		p.expected(what)
	}
	return &Literal{first.pos, text}
}
