package grammar

// Matching has two passes. The first, here, only recognises. It walks the graph
// of a rule depth first, and notes in the memo, for each choice and position,
// the branch that led to the end of the rule and where that end is. That does
// not depend on how the choice was reached, so no state is explored twice, even
// by rules that start at different places. The second pass, in tree.go, follows
// the noted branches and builds the tree without any search.
//
// Both stacks are slices, so deep input cannot overflow Go's.

// A frame is a rule in progress.
type frame struct {
	start   int32 // its position
	base    int32 // the length of the trail when it began
	outcome int32 // its own, in the memo
	// The call that waits for it, and the position of that call before blanks.
	callerPC, callerPos int32
}

// run returns the end of r from pos, or failed.
func (m *Matcher) run(r *rule, pos int32) (int32, error) {
	if m.size == maxSteps {
		return failed, ErrTooLong
	}
	program := m.grammar.program
	m.trail, m.frames = m.trail[:0], m.frames[:0]
	current := frame{start: pos}
	pc := program[r.entry].next
	for {
		in := &program[pc]
		at := pos
		if in.skips {
			at = m.skip(pos)
		}
		end := int32(failed) // of the rule, if this step finishes it
		switch in.op {
		case opTerminal:
			if next := m.consume(in, pos, at, m.terminal(in.element, at)); next != failed {
				pc, pos = in.next, next
				continue
			}
			m.expect(pc, at)

		case opChoice, opFunction:
			index, seen := m.visit(stateOf(in, pc, pos, current.start))
			if seen {
				end = m.outcomes[index].end
				break
			}
			if len(m.outcomes) >= maxSteps {
				return failed, ErrTooLong
			}
			m.trail = append(m.trail, index)
			if in.op == opChoice {
				pc = in.branches[0]
				continue
			}
			accepted, err := m.callFunction(in.element.rule, current.start, index)
			if err != nil {
				return failed, err
			}
			if accepted {
				pc = in.next
				continue
			}
			m.expect(pc, pos)

		case opCall:
			var calleeEnd int32
			if callee := in.element.rule; m.tokenised && in.element.kind == subGrammar {
				calleeEnd = m.spell(callee, at)
			} else if m.cannotStart(callee, at) {
				calleeEnd = failed
			} else if index, seen := m.visit(state{callee.entry, at, 0}); seen {
				calleeEnd = m.outcomes[index].end
			} else {
				if len(m.frames) == MaxDepth {
					return failed, ErrTooDeep
				}
				m.frames = append(m.frames, current)
				current = frame{at, int32(len(m.trail)), index, pc, pos}
				pc, pos = program[callee.entry].next, at
				continue
			}
			if next := m.consume(in, pos, at, calleeEnd); next != failed {
				pc, pos = in.next, next
				continue
			}
			if in.element.kind == subGrammar {
				m.expect(pc, at)
			}

		case opReturn:
			if !m.anchored || pos == m.size {
				end = pos
			}
		}

		if end == failed {
			var resumed bool
			if pc, pos, resumed = m.backtrack(current.base); resumed {
				continue
			}
		}
		for _, index := range m.trail[current.base:] {
			m.outcomes[index].end = end
		}
		m.trail = m.trail[:current.base]
		if len(m.frames) == 0 {
			return end, nil
		}
		// The caller makes its call again, and finds the answer in the memo.
		if err := m.settle(current, end); err != nil {
			return failed, err
		}
		pc, pos = current.callerPC, current.callerPos
		current, m.frames = m.frames[len(m.frames)-1], m.frames[:len(m.frames)-1]
	}
}

func stateOf(in *instruction, pc, pos, start int32) state {
	if !in.private {
		start = 0
	}
	return state{pc, pos, start}
}

// cannotStart spares the memo the many calls that fail on their first element.
func (m *Matcher) cannotStart(r *rule, pos int32) bool {
	pc := m.grammar.program[r.entry].next
	first := &m.grammar.program[pc]
	if first.op != opTerminal || first.skips && m.skip(pos) != pos || m.consume(first, pos, pos, m.terminal(first.element, pos)) != failed {
		return false
	}
	m.expect(pc, pos)
	return true
}

// consume returns the position after an element that ran from at to end, where
// at is pos after blanks, or failed.
func (m *Matcher) consume(in *instruction, pos, at, end int32) int32 {
	switch {
	case in.element.negated:
		return m.negate(at, end)
	case end != at:
		return end
	case in.consumes:
		return failed
	}
	return pos
}

// backtrack resumes the latest choice above base that has a branch left.
func (m *Matcher) backtrack(base int32) (pc, pos int32, resumed bool) {
	for top := int32(len(m.trail)) - 1; top >= base; top-- {
		o := &m.outcomes[m.trail[top]]
		branches := m.grammar.program[o.pc].branches
		if o.branch++; int(o.branch) < len(branches) {
			return branches[o.branch], o.pos, true
		}
		m.trail = m.trail[:top]
	}
	return 0, 0, false
}

// spell matches a sub-grammar against the whole of the token at pos.
func (m *Matcher) spell(r *rule, pos int32) int32 {
	if pos == m.size {
		return failed
	}
	if m.spelling == nil {
		m.spelling = &Matcher{grammar: m.grammar, anchored: true}
	}
	m.spelling.Reset(m.tokens[pos])
	if end, err := m.spelling.run(r, 0); end == failed || err != nil {
		return failed
	}
	return pos + 1
}

// settle notes the end of a called rule, if the hook accepts it.
func (m *Matcher) settle(f frame, end int32) error {
	if r := m.grammar.program[f.callerPC].element.rule; end != failed && m.hooks.Rule != nil && r.head != "" {
		node, err := m.build(r, f.start, none)
		if err != nil {
			return err
		}
		if accepted, err := m.hooks.Rule(node); !accepted || err != nil {
			m.expect(f.callerPC, end)
			return err
		}
		m.keep(f.outcome, node)
	}
	m.outcomes[f.outcome].end = end
	return nil
}

// callFunction shows the hook what r has matched from start to the outcome.
func (m *Matcher) callFunction(r *rule, start, outcome int32) (bool, error) {
	if m.hooks.Call == nil {
		return true, nil
	}
	node, err := m.build(r, start, outcome)
	if err != nil {
		return false, err
	}
	accepted, err := m.hooks.Call(m.grammar.program[m.outcomes[outcome].pc].element.text, node)
	if accepted {
		m.keep(outcome, node)
	}
	return accepted, err
}

func (m *Matcher) keep(outcome int32, node *Node) {
	if m.nodes == nil {
		m.nodes = map[int32]*Node{}
	}
	m.nodes[outcome] = node
}
