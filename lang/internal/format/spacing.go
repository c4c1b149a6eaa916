package format

import "github.com/athanor-nlp/athanor/lang/internal/syntax"

// A spacing is what a token wants on one side. Of two neighbours' the greater wins.
type spacing uint8

const (
	apart spacing = iota
	asWritten
	joined
)

// spaced reports whether a space comes before token i, if it does not start a line.
func (l *layout) spaced(i int) bool {
	t := l.tokens[i]
	wanted := max(l.tokens[i-1].after, t.before)
	if wanted == asWritten || t.owner >= 0 && l.kept[t.owner] && t.statementEnd == 0 {
		return t.Spaced
	}
	return wanted == apart
}

// sign makes one sign of the n tokens from i on.
func (l *layout) sign(i, n int, before, after spacing) {
	for j := i; j < i+n; j++ {
		t := &l.tokens[j]
		if t.known = true; j > i && t.Punct {
			t.before = joined
		}
	}
	first, last := &l.tokens[i], &l.tokens[i+n-1]
	first.before, last.after = max(first.before, before), max(last.after, after)
}

// attach joins token i to the one before, if it has that text.
func (l *layout) attach(i int, text string) {
	if l.is(i, text) {
		l.tokens[i].before = joined
	}
}

// spaceNode settles the tokens whose use only the tree can tell.
func (l *layout) spaceNode(n syntax.Node) {
	i := l.at(n.Start())
	switch n := n.(type) {
	case *syntax.Binary:
		if _, size := l.Operator(i); size > 0 {
			l.sign(i, size, apart, apart)
		} else if !l.is(i, "²", "³") {
			l.tokens[i].before = asWritten // 2n, a b
		}
	case *syntax.Assign:
		_, size := l.Operator(i)
		switch {
		case n.Op == "<<<" || n.Op == ":=":
			l.sign(i, len(n.Op), apart, apart)
		case n.Op != "=" && size > 0:
			l.sign(i, size+1, apart, apart)
		}
	case *syntax.Unary:
		if l.is(i, `\`) {
			l.sign(i, len(`\+`), apart, apart)
		} else if l.tokens[i].Punct {
			l.sign(i, 1, apart, joined)
		}
	case *syntax.Step:
		if n.Pos < n.X.Start() {
			l.sign(i, 2, apart, joined)
		} else {
			l.sign(i, 2, joined, apart)
		}
	case *syntax.Section:
		l.spaceSection(i, n)
	case *syntax.Member:
		if l.sign(i, 1, apart, apart); n.X != nil {
			l.sign(i-1, 1, joined, joined)
		}
		if n.Frame != "" {
			l.sign(i+1, 2, joined, joined)
			i += 3
		}
		l.tokens[i].Reserved = false
	case *syntax.Call:
		l.attach(l.afterName(n.Fun), "(")
	case *syntax.Index, *syntax.Slice:
		l.attach(i, "[")
	case *syntax.Variable, *syntax.Definition:
		l.attach(i+1, "(")
	case *syntax.Clause:
		l.attach(i+1, "(")
		l.sign(l.spans[n].Last, 1, joined, apart)
	case *syntax.Function:
		size := 1
		for !l.is(i+size, "(") {
			size++
		}
		l.sign(i, size, apart, joined)
	case *syntax.Rule: // its text is part of the tree
		for last := l.spans[n].Last; i < last; i++ {
			l.tokens[i+1].known, l.tokens[i+1].verbatim = true, true
		}
	}
}

// afterName returns the token after the name that e ends with, or -1.
func (l *layout) afterName(e syntax.Expr) int {
	switch i := l.at(e.Start()); e := e.(type) {
	case *syntax.Name:
		if e.Name[0] == '?' {
			i++
		}
		return i + 1
	case *syntax.Member:
		if e.Frame != "" {
			i += 3
		}
		return i + 1
	}
	return -1
}

func (l *layout) spaceSection(i int, s *syntax.Section) {
	side := asWritten
	if l.is(i, "(") {
		i, side = i+1, joined
	}
	if s.Left != nil {
		i = l.at(s.Left.Start())
	}
	for ; i < len(l.tokens); i++ {
		op, size := l.Operator(i)
		switch {
		case s.Left == nil && size == 0: // ², ³
			l.sign(i, 1, apart, apart)
		case op != s.Op || s.Left != nil && !l.is(i+size, ")", ","):
			continue
		case l.tokens[i].Punct:
			l.sign(i, size, side, side)
		}
		return
	}
}

// signs are those that the tree does not place, each before any that it starts with.
var signs = []struct {
	text          string
	before, after spacing
}{
	{"-->", apart, apart}, {"->", apart, apart}, {"<-", apart, apart}, {":-", apart, apart}, {":=", apart, apart},
	{"::", apart, apart}, {"...", apart, apart}, {"..", joined, joined}, {".", apart, apart}, {"=", apart, apart},
	{"$", apart, apart}, {"!", apart, apart}, {",", joined, apart}, {";", joined, apart}, {"²", joined, apart},
	{"³", joined, apart}, {"?", apart, joined}, {`\`, apart, joined}, {"+", apart, joined},
}

// spaceOthers settles the punctuation that is left, and pairs up brackets. By
// now a "<" or ">" can only belong to a formula.
func (l *layout) spaceOthers() {
	var open []int
	for i := range l.tokens {
		t, within := &l.tokens[i], -1
		if len(open) > 0 {
			within = open[len(open)-1]
		}
		switch {
		case !t.Punct || t.known || l.spaceSign(i):
		case l.is(i, "(", "[", "{", "<"):
			if open, t.after = append(open, i), joined; t.Text != "{" && t.statementEnd == 0 && l.endsOperand(i-1) {
				t.before = max(t.before, asWritten) // f (x) is not f(x) in a formula
			}
		case within >= 0 && l.is(i, closerOf[l.tokens[within].Text]):
			open, l.tokens[within].closer, t.closes, t.before = open[:len(open)-1], i, true, joined
			if l.is(within-1, "return") && l.is(i+1, ";") {
				l.attach(within, "(")
			}
		case l.is(i, ":", "|") && l.is(within, "<"):
		case l.is(i, ":") && l.is(within, "{"):
			t.before = joined
		case l.is(i, ":", "|"):
			t.before, t.after = joined, joined
		default:
			t.before, t.after = max(t.before, asWritten), asWritten
		}
	}
}

var closerOf = map[string]string{"(": ")", "[": "]", "{": "}", "<": ">"}

func (l *layout) endsOperand(i int) bool {
	return i >= 0 && (l.tokens[i].closes || !l.tokens[i].Punct && !l.tokens[i].Reserved && !l.is(i, "of", "otherwise", "is"))
}

func (l *layout) spaceSign(i int) bool {
	for _, s := range signs {
		size := 0
		for _, r := range s.text {
			if j := i + size; !l.is(j, string(r)) || l.tokens[j].known || j > i && l.tokens[j].Spaced {
				size = 0
				break
			}
			size++
		}
		if size > 0 {
			l.sign(i, size, s.before, s.after)
			return true
		}
	}
	return false
}
