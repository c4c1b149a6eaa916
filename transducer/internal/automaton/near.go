package automaton

import (
	"hash/maphash"
	"slices"

	"github.com/athanor-nlp/athanor/transducer/internal/distance"
)

// Near reports once each form of the net that m accepts. An arc for symbols
// outside the alphabet stands for those of the query.
func (n *Net) Near(query string, m *distance.Matcher, first distance.Set, found func(form string, cost int32)) error {
	if len(query) > maxQuery {
		return errTooLong
	}
	w := n.walks.Get().(*walk)
	s := nearSearch{walk: w, matcher: m, found: found, seen: map[place]bool{}, reported: map[string]bool{}}
	for _, t := range n.alphabets[Form].divide(nil, query, nil) {
		if t.symbol == unknown {
			s.strangers = append(s.strangers, t.text)
		}
	}
	slices.Sort(s.strangers)
	s.strangers = slices.Compact(s.strangers)
	w.steps = 0
	s.visit(0, 0, first, distance.Forbidden)
	exhausted := w.steps > maxSteps
	n.walks.Put(w)
	if exhausted {
		return errTooAmbiguous
	}
	return nil
}

// A nearSearch follows the form side alone, spelling the form in walk.output.
type nearSearch struct {
	*walk
	matcher   *distance.Matcher
	found     func(string, int32)
	strangers []string
	seen      map[place]bool
	reported  map[string]bool
}

func (s *nearSearch) visit(state uint32, length int, wanted distance.Set, cost int32) {
	here := place{state: state, flags: s.flagHash, output: maphash.Bytes(s.seed, s.output)}
	if s.steps += 1 + len(s.output)/bytesPerStep; s.depth > maxDepth {
		s.steps = maxSteps + 1
	}
	if s.steps > maxSteps || s.seen[here] {
		return
	}
	s.seen[here] = true
	if cost != distance.Forbidden && s.net.finalWeight(state) != notFinal && !s.reported[string(s.output)] {
		form := string(s.output)
		s.reported[form] = true
		s.found(form, cost)
	}
	s.depth++
	arcs := s.net.arcsOf(state, Form)
	for s.steps += len(arcs) / arcSize / arcsPerStep; len(arcs) > 0 && s.steps <= maxSteps; arcs = arcs.rest() {
		switch a := arcs.first(); {
		case a.in >= s.net.firstLetter:
			s.spell(s.net.names[a.in], a.target, length, wanted)
		case a.in < epsilon:
			for _, text := range s.strangers {
				s.spell(text, a.target, length, wanted)
			}
		default:
			if saved, ok := s.enter(a.in); ok {
				s.visit(a.target, length, wanted, cost)
				s.restore(saved)
			}
		}
	}
	s.depth--
}

func (s *nearSearch) spell(text string, target uint32, length int, wanted distance.Set) {
	cost := int32(distance.Forbidden)
	for _, r := range text {
		if !wanted.Has(r) {
			return
		}
		wanted, cost = s.matcher.Step(length, r)
		length++
	}
	if wanted != 0 || cost != distance.Forbidden {
		s.output = append(s.output, text...)
		s.visit(target, length, wanted, cost)
		s.output = s.output[:len(s.output)-len(text)]
	}
}
