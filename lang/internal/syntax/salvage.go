package syntax

import (
	"cmp"
	"errors"
	"slices"
	"strings"
)

// maxSyntaxErrors stops the reading of a file that is hardly a script.
const maxSyntaxErrors = 50

// A Salvage is what can be read of a script that may have syntax errors.
type Salvage struct {
	// File has a stand-in for each statement that could not be read. It is
	// nil if so much is in doubt that names cannot be resolved.
	File   *File
	Errors Errors
	// Lost has the words of those statements, which may declare or use any of them.
	Lost map[string]bool

	faulty    int  // how many statements
	exhausted bool // the last statement that was skipped ran to the end
}

// ParseAll is Parse that reads on after a faulty statement.
func ParseAll(source *Source) *Salvage {
	p, s := newParser(source), &Salvage{Lost: map[string]bool{}}
	p.unclosed, p.around = &s.Errors, func() Stmt { return s.statement(p) }
	file, err := p.file()
	if fatal, ok := errors.AsType[Errors](err); ok {
		s.Errors = append(s.Errors, fatal...)
	} else if s.Errors == nil || s.faulty < maxSyntaxErrors && p.bracesPair() {
		s.File = file
	}
	slices.SortStableFunc(s.Errors, func(a, b *Error) int { return cmp.Compare(a.Pos, b.Pos) })
	s.Errors = slices.CompactFunc(s.Errors, func(a, b *Error) bool { return a.Pos == b.Pos })
	return s
}

// statement reads a statement, or notes its fault and skips it.
func (s *Salvage) statement(p *parser) Stmt {
	first, before := p.next, *p
	stmt, fault := p.attempt()
	if fault == nil {
		return stmt
	}
	reached := min(p.next, len(p.tokens)-1)
	*p = before
	// A script that breaks off leaves all the statements around the break unfinished.
	if t := p.token(reached); !s.exhausted && (t.kind != punctToken || t.text[0] != '"') {
		s.Errors = append(s.Errors, fault)
	}
	if s.faulty++; s.faulty == maxSyntaxErrors {
		reached = len(p.tokens) - 1
		fault.Message += "; after so many syntax errors, the rest is not read"
	}
	stmt = p.declaredName()
	p.skipStatement(reached)
	for _, word := range Words(p.source.Text[p.token(first).pos:max(p.pos(), p.token(first).pos)]) {
		s.Lost[word] = true
	}
	s.exhausted = p.peek(0).kind == endToken
	return stmt
}

func (p *parser) attempt() (stmt Stmt, fault *Error) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if fault, ok = r.(*Error); !ok {
				panic(r)
			}
		}
	}()
	return p.bareStatement(), nil
}

// Words returns all that could be a name in a piece of a script.
func Words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return !isWordRune(r) })
}

// declaredName stands in for the faulty statement that comes next. If that
// declares a variable, it must still hide any namesake of another type.
func (p *parser) declaredName() Stmt {
	pos := p.pos()
	if p.atDeclaration() && p.ahead(2, "=") {
		name := p.peek(1)
		return &Declaration{Pos: pos, Type: &Name{pos, "self"}, Vars: []*Variable{{Pos: name.pos, Name: name.text}}}
	}
	return &Declaration{Pos: pos, Type: &Name{pos, "self"}}
}

// skipStatement moves past the statement that comes next, whose fault showed at
// the token reached. Its brackets may not pair, so it also ends at a line that
// is indented no further than its own. Its blocks are read for their own faults.
func (p *parser) skipStatement(reached int) {
	first, word, indent := p.next, p.peek(0).text, p.indentation(p.pos())
	partsEndInSemicolons := word == "<" || p.atClause()
	if word == "}" && p.depth > 0 {
		return // a body is missing, and this closes the block around it
	}
	braces, others := 0, 0
	for ended := false; p.peek(0).kind != endToken; {
		t := p.peek(0)
		if p.next > first && p.next >= reached {
			outdented := t.newline && p.indentation(t.pos) <= indent && !strings.Contains(")]}>{", t.text)
			if t.text == "}" && braces == 0 || (ended || outdented) && !continues(word, t.text) {
				return
			}
		}
		last := p.peek(-min(p.next, 1))
		opensBlock := t.text == "{" && (last.text == ")" || last.kind != punctToken) && p.next > first
		if opensBlock && p.next >= reached && word != "switch" && word != "enum" && !partsEndInSemicolons && p.depth < MaxNesting {
			ended = p.skipBlock()
			continue
		}
		switch p.advance().text {
		case "{":
			braces++
		case "}":
			braces--
		case "(", "[":
			others++
		case ")", "]":
			others--
		}
		ended = t.text == ";" && braces <= 0 && others <= 0 && !partsEndInSemicolons || t.text == "}" && braces < 0
	}
}

func (p *parser) skipBlock() (endsLine bool) {
	defer p.nest(0)()
	for p.next++; p.peek(0).kind != endToken && !p.accept("}"); {
		p.appendStatement(nil)
	}
	return p.peek(0).newline
}

// continues reports whether next belongs to a statement that starts with word.
func continues(word, next string) bool {
	return word == "if" && (next == "else" || next == "elif") || word == "try" && next == "catch" || word == "do" && next == "while"
}

// unclosedBrace returns the "{" that most likely lacks its "}", when the one at
// outer is left over: the first whose "}" is indented less than its own line.
func (p *parser) unclosedBrace(outer Pos) Pos {
	likely, closer, indent := outer, int32(len(p.tokens)-1), 0
	for _, t := range p.tokens {
		if t.newline {
			indent = p.indentation(t.pos)
		}
		end := p.tokens[t.match]
		if t.text == "{" && t.pos > outer && t.match < closer && end.newline && p.indentation(end.pos) < indent {
			likely, closer = t.pos, t.match
		}
	}
	return likely
}

// indentation returns that of the line of a position, in bytes.
func (p *parser) indentation(pos Pos) int {
	line := p.source.Text[strings.LastIndexByte(p.source.Text[:pos], '\n')+1:]
	return len(line) - len(strings.TrimLeft(line, " \t"))
}

// bracesPair reports whether the script has as many "{" as "}". If not, its
// statements have been read in the wrong blocks.
func (p *parser) bracesPair() bool {
	open := 0
	for _, t := range p.tokens {
		switch t.text {
		case "{":
			open++
		case "}":
			open--
		}
	}
	return open == 0
}

// unclosedSize returns the size of a string that is not closed on its line: up
// to a lone quote before the statement seems to end, or else to the line's end.
func unclosedSize(text string) int {
	size := 0
	for line := range strings.Lines(text) {
		if size > 0 && strings.Count(line, `"`)%2 == 1 {
			return size + strings.IndexByte(line, '"') + 1
		}
		if end := strings.TrimSpace(line); size > 0 && strings.Contains(line, `"`) || strings.HasSuffix(end, ";") || strings.HasSuffix(end, "{") {
			break
		}
		size += len(line)
	}
	line, _, _ := strings.Cut(text, "\n")
	return len(strings.TrimRight(line, " \t{"))
}
