package are

import (
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// Searching again after each match, as package regexp does, is quadratic when a
// match ends in an optional part that reads far ahead and fails. A scanner
// instead reads the text once, backwards, and so learns where the longest match
// from every position ends.
type scanner struct {
	steps []areStep // one for each character of the expression
	start areStep
}

type areStep struct {
	character *syntax.Inst
	follow    []int // the steps that can come next
	final     bool  // the match can end after it
}

func newScanner(pattern string) (*scanner, error) {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return nil, err
	}
	program, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, err
	}
	s := new(scanner)
	stepAt := make([]int, len(program.Inst))
	for pc := range program.Inst {
		if in := &program.Inst[pc]; in.Rune != nil {
			stepAt[pc], s.steps = len(s.steps), append(s.steps, areStep{character: in})
		}
	}
	visitor := make([]*areStep, len(program.Inst))
	var reach func(from *areStep, pc uint32)
	reach = func(from *areStep, pc uint32) {
		if visitor[pc] == from {
			return
		}
		visitor[pc] = from
		switch in := &program.Inst[pc]; in.Op {
		case syntax.InstMatch:
			from.final = true
		case syntax.InstAlt, syntax.InstAltMatch:
			reach(from, in.Arg)
			reach(from, in.Out)
		case syntax.InstCapture, syntax.InstNop:
			reach(from, in.Out)
		case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
			from.follow = append(from.follow, stepAt[pc])
		}
	}
	reach(&s.start, uint32(program.Start))
	for i := range s.steps {
		reach(&s.steps[i], s.steps[i].character.Out)
	}
	return s, nil
}

// furthest returns the greatest of the ends of the steps that can follow.
func (step *areStep) furthest(ends []int) (end int) {
	for _, next := range step.follow {
		end = max(end, ends[next])
	}
	return end
}

func (s *scanner) findAll(text string) [][2]int {
	// For each step: where the longest match ends that takes it at the present
	// position, and at the one after; 0 if there is none.
	here, after := make([]int, len(s.steps)), make([]int, len(s.steps))
	var candidates [][2]int
	for pos := len(text); pos > 0; here, after = after, here {
		r, size := utf8.DecodeLastRuneInString(text[:pos])
		for i := range s.steps {
			step := &s.steps[i]
			if here[i] = step.furthest(after); here[i] == 0 && step.final {
				here[i] = pos
			}
			if here[i] != 0 && !step.character.MatchRune(r) {
				here[i] = 0
			}
		}
		pos -= size
		if end := s.start.furthest(here); end != 0 {
			candidates = append(candidates, [2]int{pos, end})
		}
	}
	var matches [][2]int
	done := 0
	for _, match := range slices.Backward(candidates) {
		if match[0] >= done {
			matches, done = append(matches, match), match[1]
		}
	}
	return matches
}
