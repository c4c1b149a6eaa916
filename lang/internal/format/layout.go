package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// A layout is a script with what has been decided about each token.
type layout struct {
	*syntax.Outline
	tokens []token
	spans  map[syntax.Stmt]syntax.Span
	kept   []bool // for each span, whether it keeps its spacing
}

type token struct {
	syntax.Token
	before, after spacing
	placing       placing
	line          int  // in the source
	owner         int  // the innermost span that it is in, or -1
	statementEnd  int  // if it starts a statement or an arm of a switch, the token after that
	closer        int  // if it opens a bracket or a formula, the token that closes it
	closes        bool // it is such a closer
	block         bool // it is a brace around statements
	resumes       bool // it carries its statement on, as "else" does
	known         bool // the tree has told what it is for
	verbatim      bool // all that stands before it is copied
}

// A placing says whether a token starts a line.
type placing uint8

const (
	whereWritten placing = iota
	onNewLine
	onSameLine // unless a comment is in the way
)

func newLayout(outline *syntax.Outline) *layout {
	l := &layout{
		Outline: outline, tokens: make([]token, len(outline.Tokens)),
		spans: map[syntax.Stmt]syntax.Span{}, kept: make([]bool, len(outline.Spans)),
	}
	line, from := 0, syntax.Pos(0)
	for i, t := range outline.Tokens {
		line, from = line+strings.Count(l.Source.Text[from:t.Pos], "\n"), t.Pos
		l.tokens[i] = token{Token: t, line: line, owner: -1}
	}
	for i, span := range slices.Backward(l.Spans) {
		l.spans[span.Stmt] = span
		for j := span.First; j <= span.Last; j++ {
			l.tokens[j].owner = i
		}
		if _, isBlock := span.Stmt.(*syntax.Block); !isBlock {
			l.tokens[span.First].statementEnd = span.Last + 1
		}
	}
	l.Walk(func(n syntax.Node) bool { l.spaceNode(n); return true })
	l.spaceOthers()
	l.placeStatements()
	return l
}

// at returns the index of the token at a position.
func (l *layout) at(pos syntax.Pos) int {
	i, _ := slices.BinarySearchFunc(l.Tokens, pos, func(t syntax.Token, pos syntax.Pos) int { return cmp.Compare(t.Pos, pos) })
	return i
}

func (l *layout) is(i int, texts ...string) bool {
	return 0 <= i && i < len(l.tokens) && slices.Contains(texts, l.tokens[i].Text)
}

// A group is a block or the arms of a switch.
type group struct {
	open      int
	starts    []int
	inFormula bool
}

// placeStatements gives each statement a line, and puts braces in their places.
func (l *layout) placeStatements() {
	for _, start := range l.starts(l.Stmts) {
		l.tokens[start].placing = onNewLine
	}
	for _, span := range l.Spans {
		l.resumeAt(span.Last + 1)
	}
	groups := l.groups()
	slices.SortFunc(groups, func(a, b group) int { return cmp.Compare(b.open, a.open) }) // inner ones first
	firstBreak := len(l.tokens)
	for _, g := range groups {
		end := l.tokens[g.open].closer
		open, closer := &l.tokens[g.open], &l.tokens[end]
		open.block, closer.block = true, true
		if end > g.open+1 {
			open.after, closer.before = apart, apart
		}
		if l.resumeAt(end + 1); !g.inFormula && open.placing != onNewLine {
			open.placing, open.resumes = onSameLine, true
		}
		if open.line == closer.line && firstBreak > end && (len(g.starts) <= 1 || g.inFormula) {
			continue
		}
		firstBreak, closer.placing = g.open, onNewLine
		for _, start := range g.starts {
			l.tokens[start].placing, l.tokens[start].resumes = onNewLine, false
		}
		if l.resumeAt(end+1) && l.tokens[end+1].placing == whereWritten {
			l.tokens[end+1].placing = onSameLine
		}
	}
}

// resumeAt marks the "else" or the like that follows a statement, if there is one.
func (l *layout) resumeAt(i int) bool {
	if !l.is(i, "else", "elif", "catch", "while") || l.tokens[i].statementEnd > 0 {
		return false
	}
	if l.tokens[i].resumes = true; l.is(i, "else") && l.is(i+1, "if") {
		l.tokens[i+1].placing = onSameLine
	}
	return true
}

func (l *layout) starts(list []syntax.Stmt) (starts []int) {
	for _, s := range list {
		starts = append(starts, l.spans[s].First)
	}
	return starts
}

func (l *layout) groups() (groups []group) {
	inFormula := map[syntax.Node]bool{}
	l.Walk(func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Formula:
			for _, part := range slices.Concat(n.Qualifiers, n.Where, []syntax.Node{n.Body}) {
				inFormula[part] = true
			}
		case *syntax.Block:
			if open := l.at(n.Pos); l.is(open, "{") {
				groups = append(groups, group{open, l.starts(n.Stmts), inFormula[n]})
			}
		case *syntax.Switch:
			groups = append(groups, l.arms(n))
		}
		return true
	})
	return groups
}

func (l *layout) arms(s *syntax.Switch) group {
	g := group{open: l.tokens[l.at(s.Pos)+1].closer}
	for !l.is(g.open, "{") {
		g.open++
	}
	start := g.open + 1
	for _, body := range s.Bodies {
		end := l.spans[body].Last + 1
		g.starts, l.tokens[start].statementEnd = append(g.starts, start), end
		if start = end; l.is(start, ";") {
			start++
		}
	}
	return g
}
