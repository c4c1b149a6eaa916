package automaton

import (
	"cmp"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	errTooAmbiguous = errors.New("the automaton has too many paths to follow")
	errTooLong      = fmt.Errorf("an automaton takes at most %d bytes at a time", maxQuery)
)

const (
	// A search that has taken this many steps, and as many again for each
	// thousand symbols, starts to remember where it has been.
	plainSteps = 10_000
	maxSteps   = 2_000_000
	maxQuery   = 1 << 16
	maxDepth   = 500_000 // keeps the stack far below Go's limit
	// Copying or hashing this many bytes counts as a step, as does passing over this many arcs.
	bytesPerStep = 32
	arcsPerStep  = 16
)

// A Result is the other side of a path that matches a query.
type Result struct {
	Text   string
	Weight float32

	recased bool // the path reads some letter in another case
}

// A walk is the scratch space of a depth-first search for the paths that match
// a query. Nearly every search is short and needs no memory of its past. A long
// one skips the places that led nowhere, and those that it has already reached
// with the same output, so that only the number of results can be exponential.
type walk struct {
	net        *Net
	side       Side
	tokens     []token
	prefixOnly bool // stop at the first path that reads all the tokens

	output   []byte
	settings []int32  // of the flags' features
	flagHash uint64   // of settings
	visits   []uint32 // for each state on the path: twice the position, +1 at its second visit there, +2
	recased  bool
	results  []Result

	steps, patience, depth int
	deadEnds               map[place]bool
	lightest               map[place]float32
	seed                   maphash.Seed
}

type place struct {
	state, position uint32
	flags, output   uint64
	recased         bool
}

func (n *Net) newWalk() *walk {
	return &walk{net: n, settings: make([]int32, n.features), visits: make([]uint32, n.States()), seed: maphash.MakeSeed()}
}

func (n *Net) search(text string, side Side, ignoreCase, prefixOnly bool) ([]Result, error) {
	if len(text) > maxQuery {
		return nil, errTooLong
	}
	var recase func(rune) rune
	if side == Form && ignoreCase {
		recase = otherCase
	} else if side == Form && n.dialect == Lttoolbox {
		recase = unicode.ToLower
	}
	w := n.walks.Get().(*walk)
	w.side, w.prefixOnly = side, prefixOnly
	w.tokens = n.alphabets[side].divide(w.tokens[:0], text, recase)
	w.steps, w.patience = 0, plainSteps+plainSteps/1000*len(w.tokens)
	w.visit(0, 0, 0)
	results, exhausted := w.results, w.steps > maxSteps
	w.results, w.deadEnds, w.lightest = nil, nil, nil
	n.walks.Put(w)
	if exhausted {
		return nil, errTooAmbiguous
	}
	return results, nil
}

// Apply matches text against one side and returns the distinct texts of the
// other, lightest first.
func (n *Net) Apply(text string, side Side, ignoreCase bool) ([]Result, error) {
	results, err := n.search(text, side, ignoreCase, false)
	if side == Form && n.dialect == Lttoolbox {
		carryCapitals(text, results)
	}
	if len(results) > 1 {
		slices.SortFunc(results, func(a, b Result) int {
			return cmp.Or(strings.Compare(a.Text, b.Text), cmp.Compare(a.Weight, b.Weight))
		})
		results = slices.CompactFunc(results, func(a, b Result) bool { return a.Text == b.Text })
		slices.SortStableFunc(results, func(a, b Result) int { return cmp.Compare(a.Weight, b.Weight) })
	}
	return results, err
}

// carryCapitals does as lt-proc does: a reading that was found by lowering
// a letter begins with a capital if the word does, and is all capitals, apart
// from its tags, if the word also ends with one.
func carryCapitals(word string, results []Result) {
	first, _ := utf8.DecodeRuneInString(word)
	if !unicode.IsUpper(first) {
		return
	}
	last, size := utf8.DecodeLastRuneInString(word)
	allCapitals := unicode.IsUpper(last) && size < len(word)
	for i, result := range results {
		if !result.recased {
			continue
		}
		inTag, begun := false, false
		results[i].Text = strings.Map(func(r rune) rune {
			inTag = r == '<' || inTag && r != '>'
			if !inTag && (allCapitals || !begun) {
				r = unicode.ToUpper(r)
			}
			begun = true
			return r
		}, result.Text)
	}
}

// HasPrefix reports whether some path's form begins with text.
func (n *Net) HasPrefix(text string, ignoreCase bool) (bool, error) {
	results, err := n.search(text, Form, ignoreCase, true)
	return len(results) > 0, err
}

// visit searches on from a state. It returns false only if no path from there
// can match the rest of the query, whatever the output so far.
func (w *walk) visit(state uint32, position int, weight float32) bool {
	if w.steps++; w.depth > maxDepth {
		w.steps = maxSteps + 1
	}
	if w.steps > maxSteps || w.prefixOnly && len(w.results) > 0 {
		return true
	}
	// A loop that reads nothing has endless results. Like foma, go round it once.
	before, mark := w.visits[state], uint32(2*position+2)
	switch before {
	case mark:
		mark++
	case mark + 1:
		return true
	}
	remember := w.steps > w.patience
	here := place{state: state, position: uint32(position), flags: w.flagHash}
	if remember && w.deadEnds[here] {
		return false
	}
	if remember && w.reachedBefore(here, weight) {
		return true
	}

	w.visits[state] = mark
	w.depth++
	alive := w.expand(state, position, weight)
	w.depth--
	w.visits[state] = before

	if !alive && remember {
		w.deadEnds[here] = true
	}
	return alive
}

func (w *walk) reachedBefore(here place, weight float32) bool {
	if w.lightest == nil {
		w.deadEnds, w.lightest = map[place]bool{}, map[place]float32{}
	}
	if !w.prefixOnly {
		here.output, here.recased = maphash.Bytes(w.seed, w.output), w.recased
		w.steps += len(w.output) / bytesPerStep
	}
	if lightest, ok := w.lightest[here]; ok && lightest <= weight {
		return true
	}
	w.lightest[here] = weight
	return false
}

func (w *walk) expand(state uint32, position int, weight float32) (alive bool) {
	var next *token
	if position < len(w.tokens) {
		next = &w.tokens[position]
	} else if final := w.net.finalWeight(state); final != notFinal || w.prefixOnly {
		w.results = append(w.results, Result{string(w.output), weight + final, w.recased})
		w.steps += len(w.output) / bytesPerStep
		alive = true
	}

	arcs := w.net.arcsOf(state, w.side)
	for ; len(arcs) > 0 && arcs.firstSymbol() < w.net.firstLetter; arcs = arcs.rest() {
		switch a := arcs.first(); {
		case a.in >= epsilon:
			if saved, ok := w.enter(a.in); ok {
				alive = w.follow(a, "", position, weight) || alive
				w.restore(saved)
			} else {
				w.steps++
			}
		case next != nil && next.symbol == unknown:
			alive = w.follow(a, next.text, position+1, weight) || alive
		}
	}
	if next == nil {
		return alive
	}
	if next.symbol != unknown {
		alive = w.read(arcs, next.symbol, position, weight) || alive
	}
	if was := w.recased; next.otherCase != unknown {
		w.recased = true
		alive = w.read(arcs, next.otherCase, position, weight) || alive
		w.recased = was
	}
	return alive
}

// read follows the arcs that match a letter.
func (w *walk) read(arcs arcList, letter symbol, position int, weight float32) (alive bool) {
	for arcs = arcs.from(letter); len(arcs) > 0 && arcs.firstSymbol() == letter; arcs = arcs.rest() {
		alive = w.follow(arcs.first(), "", position+1, weight) || alive
	}
	return alive
}

func (w *walk) follow(a arc, matched string, position int, weight float32) bool {
	length := len(w.output)
	switch {
	case a.out >= w.net.firstLetter:
		w.output = append(w.output, w.net.names[a.out]...)
	case a.out == identity:
		w.output = append(w.output, matched...)
	case a.out == unknown:
		w.output = append(w.output, '?')
	case a.out == boundary:
		w.output = append(w.output, '\t')
	}
	alive := w.visit(a.target, position, weight+a.weight)
	w.output = w.output[:length]
	return alive
}

// A setting is a feature's value, kept to undo a flag. Its feature is -1 if
// there is nothing to undo.
type setting struct {
	feature int
	value   int32
}

// enter passes over a symbol that matches no text, unless it is a flag that
// forbids the path.
func (w *walk) enter(s symbol) (saved setting, ok bool) {
	if s < firstFlag {
		return setting{feature: -1}, true
	}
	f := w.net.flags[s-firstFlag]
	saved = setting{f.feature, w.settings[f.feature]}
	value, ok := f.apply(w.settings, w.net.dialect)
	if ok {
		w.restore(setting{f.feature, value})
	}
	return saved, ok
}

func (w *walk) restore(s setting) {
	if s.feature >= 0 && w.settings[s.feature] != s.value {
		w.flagHash ^= maphash.Comparable(w.seed, s) ^ maphash.Comparable(w.seed, setting{s.feature, w.settings[s.feature]})
		w.settings[s.feature] = s.value
	}
}
