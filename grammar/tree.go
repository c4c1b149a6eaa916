package grammar

import (
	"strconv"
	"strings"
)

// A Node is what a rule matched or, if it has no Head, a leaf of stored text.
type Node struct {
	Head     string
	Children []*Node
	Text     string // a leaf's token, or its run of characters
	// Start and End are byte offsets into the text, or indexes into the tokens.
	Start, End int
	// Value belongs to the hooks, for instance to carry what a rule computes.
	Value any
}

// String returns the tree in brackets: (price (amount "5") (currency "EUR")).
func (n *Node) String() string {
	var out strings.Builder
	n.write(&out)
	return out.String()
}

func (n *Node) write(out *strings.Builder) {
	if n.Head == "" {
		out.WriteString(strconv.Quote(n.Text))
		return
	}
	out.WriteString("(" + n.Head)
	for _, child := range n.Children {
		out.WriteByte(' ')
		child.write(out)
	}
	out.WriteByte(')')
}

// A builder stacks the children of the rules being replayed. Their text stays
// in one buffer until a labelled rule ends, so that joining leaves copies nothing.
type builder struct {
	pieces []piece
	buffer []byte
}

// A piece is a finished node, or a leaf whose text is buffer[from:to].
type piece struct {
	node       *Node
	from, to   int
	start, end int
}

// A mark is where the children of a rule begin in the builder.
type mark struct{ pieces, buffer int }

func (b *builder) mark() mark { return mark{len(b.pieces), len(b.buffer)} }

func (b *builder) cut(at mark) { b.pieces, b.buffer = b.pieces[:at.pieces], b.buffer[:at.buffer] }

// addText adds a leaf, or extends the last one if it is not below floor.
func (b *builder) addText(text string, start, end, floor int) {
	b.buffer = append(b.buffer, text...)
	if last := len(b.pieces) - 1; last >= floor && b.pieces[last].node == nil {
		b.pieces[last].to, b.pieces[last].end = len(b.buffer), end
		return
	}
	b.pieces = append(b.pieces, piece{nil, len(b.buffer) - len(text), len(b.buffer), start, end})
}

// addChildren adds the children that a hook has left in a node.
func (b *builder) addChildren(n *Node) {
	for _, child := range n.Children {
		if child.Head == "" && child.Value == nil {
			b.addText(child.Text, child.Start, child.End, len(b.pieces))
		} else {
			b.pieces = append(b.pieces, piece{node: child})
		}
	}
}

// join makes one leaf of the pieces from first on, if all are leaves.
func (b *builder) join(first int) {
	last := len(b.pieces) - 1
	for i := last; i >= first; i-- {
		if b.pieces[i].node != nil {
			return
		}
	}
	if last > first {
		b.pieces[first].to, b.pieces[first].end = b.pieces[last].to, b.pieces[last].end
		b.pieces = b.pieces[:first+1]
	}
}

// pop turns the pieces above a mark into a node.
func (b *builder) pop(at mark, head string, start, end int32) *Node {
	n := &Node{Head: head, Start: int(start), End: int(end), Children: make([]*Node, len(b.pieces)-at.pieces)}
	for i, p := range b.pieces[at.pieces:] {
		if n.Children[i] = p.node; p.node == nil {
			n.Children[i] = &Node{Text: string(b.buffer[p.from:p.to]), Start: p.start, End: p.end}
		}
	}
	b.cut(at)
	return n
}

// none is the stop of a replay that goes to the end of its rule.
const none = -1

// build returns the tree of a rule that has matched from start. If stop is the
// outcome of a function in the rule, the tree ends there.
func (m *Matcher) build(r *rule, start, stop int32) (*Node, error) {
	m.tree.cut(mark{})
	end, err := m.replay(r, start, stop, 0, 0)
	return m.tree.pop(mark{}, r.head, start, end), err
}

// replay adds the children of r to the builder, where text may extend the
// pieces from floor on, and returns the end of r.
func (m *Matcher) replay(r *rule, start, stop int32, floor, depth int) (int32, error) {
	if depth > MaxDepth {
		return failed, ErrTooDeep
	}
	base, pos := m.tree.mark(), start
	for pc := m.grammar.program[r.entry].next; pc != pcReturn; {
		in := &m.grammar.program[pc]
		if in.op == opChoice || in.op == opFunction {
			index, _ := m.visit(stateOf(in, pc, pos, start))
			if index == stop {
				break
			}
			if in.op == opChoice {
				pc = in.branches[m.outcomes[index].branch]
				continue
			}
			if node := m.nodes[index]; node != nil {
				m.tree.cut(base)
				m.tree.addChildren(node)
			}
			pc = in.next
			continue
		}
		at := pos
		if in.skips {
			at = m.skip(pos)
		}
		end, err := m.replayElement(in.element, at, floor, depth)
		if err != nil {
			return failed, err
		}
		if pc = in.next; end > at {
			pos = end
		}
	}
	if !m.tokenised && r.head != "" {
		m.tree.join(base.pieces)
	}
	return pos, nil
}

func (m *Matcher) replayElement(e *element, at int32, floor, depth int) (end int32, err error) {
	switch {
	case e.negated || m.tokenised && e.kind != reference:
		end = m.step(at)
	case e.rule == nil:
		end = m.terminal(e, at)
	default:
		return m.replayCall(e, at, floor, depth+1)
	}
	switch {
	case e.unstored:
	case m.tokenised:
		m.tree.addText(m.tokens[at], int(at), int(end), len(m.tree.pieces))
	default:
		m.tree.addText(m.text[at:end], int(at), int(end), floor)
	}
	return end, nil
}

func (m *Matcher) replayCall(e *element, at int32, floor, depth int) (end int32, err error) {
	index, _ := m.visit(state{e.rule.entry, at, 0})
	end = m.outcomes[index].end
	base, node := m.tree.mark(), m.nodes[index]
	switch {
	case e.unstored:
	case e.kind == subGrammar:
		_, err = m.replay(e.rule, at, none, floor, depth)
	case node != nil && e.rule.hidden():
		m.tree.addChildren(node)
	case node != nil:
		m.tree.pieces = append(m.tree.pieces, piece{node: node})
	default:
		if _, err = m.replay(e.rule, at, none, base.pieces, depth); !e.rule.hidden() {
			node = m.tree.pop(base, e.rule.head, at, end)
			m.tree.pieces = append(m.tree.pieces, piece{node: node})
		}
	}
	return end, err
}
