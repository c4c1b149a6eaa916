package automaton

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	specialNames = [firstFlag]string{"@_UNKNOWN_SYMBOL_@", "@_IDENTITY_SYMBOL_@", "@0@", "@0@"}
	unescaper    = strings.NewReplacer("@_SPACE_@", " ", "@_TAB_@", "\t", "@_COLON_@", ":")
	escaper      = strings.NewReplacer(" ", "@_SPACE_@", "\t", "@_TAB_@")
)

// An ATTReader collects the lines of a transducer in AT&T text:
//
//	source  target  symbol  [symbol  [weight]]
//	final-state  [weight]
//
// A line "--" divides transducers, which are joined by union.
type ATTReader struct {
	// Until Finish, the labels of the draft's arcs are in the order of the columns.
	draft  *draft
	states map[uint64]uint32 // of the current transducer
	first  uint32            // the first state that it named

	weighted, trailingTabs, namedEpsilon bool
}

// NewATTReader returns an empty reader.
func NewATTReader() *ATTReader {
	return &ATTReader{draft: newDraft(), states: map[uint64]uint32{}}
}

// IsATTArc reports whether a line looks like an arc with two symbols.
func IsATTArc(line string) bool {
	fields := strings.Split(line, "\t")
	if len(fields) < 4 {
		return false
	}
	_, sourceErr := strconv.ParseUint(fields[0], 10, 64)
	_, targetErr := strconv.ParseUint(fields[1], 10, 64)
	return sourceErr == nil && targetErr == nil
}

// Add reads one line that is not blank.
func (r *ATTReader) Add(line string) error {
	if strings.TrimSpace(line) == "--" {
		r.endTransducer()
		return nil
	}
	fields := strings.Split(line, "\t")
	r.trailingTabs = r.trailingTabs || len(fields) == 6 && fields[4] != "" && fields[5] == ""
	// A space is a symbol in columns 3 and 4, and padding elsewhere.
	for n := len(fields); n > 1 && (fields[n-1] == "" || n > 4 && strings.TrimSpace(fields[n-1]) == ""); n-- {
		fields = fields[:n-1]
	}
	source, err := r.state(fields[0])
	if err != nil {
		return err
	}
	if len(fields) <= 2 {
		weight, err := r.weight(fields[1:])
		r.draft.finals[source] = min(r.draft.finals[source], weight)
		return err
	}
	if len(fields) > 5 {
		return fmt.Errorf("an arc has at most 5 columns, but this line has %d", len(fields))
	}
	if len(fields) == 3 {
		if strings.Count(line, "\t") > 2 {
			return errors.New("the symbol in column 4 is missing; was a space trimmed?")
		}
		fields = append(fields, fields[2])
	}
	a := draftArc{source: source}
	if a.target, err = r.state(fields[1]); err != nil {
		return err
	}
	for i, name := range fields[2:4] {
		if name == "" {
			return fmt.Errorf("the symbol in column %d is missing; epsilon is written @0@", i+3)
		}
		a.labels[i] = r.symbol(name)
	}
	if a.weight, err = r.weight(fields[4:]); err == nil && a.weight != notFinal {
		r.draft.arcs = append(r.draft.arcs, a)
	}
	return err
}

func (r *ATTReader) state(field string) (uint32, error) {
	number, err := strconv.ParseUint(strings.TrimSpace(field), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a state's number; columns are separated by tabs", field)
	}
	state, ok := r.states[number]
	if !ok {
		state = r.draft.newState()
		if len(r.states) == 0 {
			r.first = state
		}
		r.states[number] = state
	}
	return state, nil
}

func (r *ATTReader) weight(fields []string) (float32, error) {
	if len(fields) == 0 {
		return 0, nil
	}
	r.weighted = true
	// The tools print weights in the user's locale.
	weight, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(fields[0]), ",", ".", 1), 32)
	if err != nil || math.IsNaN(weight) || math.IsInf(weight, -1) {
		return 0, fmt.Errorf("%.40q is not a weight", fields[0])
	}
	return float32(weight), nil
}

func (r *ATTReader) symbol(name string) symbol {
	switch name {
	case specialNames[epsilon], "@_EPSILON_SYMBOL_@", "<eps>":
		r.namedEpsilon = true
		return epsilon
	case specialNames[unknown]:
		return unknown
	case specialNames[identity]:
		return identity
	}
	if strings.Contains(name, "@_") {
		name = unescaper.Replace(name)
	}
	return r.draft.symbol(name)
}

// endTransducer links the draft's start to that of the transducer just read:
// its state 0 or, failing that, the first that it named.
func (r *ATTReader) endTransducer() {
	if len(r.states) == 0 {
		return
	}
	start, ok := r.states[0]
	if !ok {
		start = r.first
	}
	r.draft.link(0, start, epsilon, epsilon)
	r.states = map[uint64]uint32{}
}

// Finish returns the net and the column, 3 or 4, that it takes forms from.
// A formColumn of 0 leaves that choice to it.
func (r *ATTReader) Finish(formColumn int) (*Net, int, error) {
	r.endTransducer()
	d := r.draft
	if !slices.ContainsFunc(d.finals, func(weight float32) bool { return weight != notFinal }) {
		return nil, 0, errors.New("the transducer has no final state; is the file cut short?")
	}
	dialect := Foma
	if r.weighted {
		dialect = HFST
	}
	if r.trailingTabs {
		dialect = Lttoolbox
	}
	// Without -H, lt-print writes epsilon as the Greek letter.
	if letter, ok := d.ids["ε"]; ok && r.weighted && !r.namedEpsilon && (r.trailingTabs || !r.hasOtherGreek()) {
		if r.hasOtherGreek() {
			return nil, 0, errors.New("ε may be either epsilon or a Greek letter here; print the transducer with lt-print -H")
		}
		dialect = Lttoolbox
		d.replace(letter, epsilon)
	}
	if formColumn == 0 {
		formColumn = r.guessFormColumn(dialect)
	}
	if formColumn == 4 {
		for i := range d.arcs {
			slices.Reverse(d.arcs[i].labels[:])
		}
	}
	net, err := d.finish(dialect)
	return net, formColumn, err
}

func (d *draft) replace(old, replacement symbol) {
	for i := range d.arcs {
		for side, s := range d.arcs[i].labels {
			if s == old {
				d.arcs[i].labels[side] = replacement
			}
		}
	}
}

func (r *ATTReader) hasOtherGreek() bool {
	return slices.ContainsFunc(r.draft.names, func(name string) bool {
		first, _ := utf8.DecodeRuneInString(name)
		return name != "ε" && unicode.Is(unicode.Greek, first)
	})
}

// guessFormColumn picks the column without tags. If tags do not tell, it picks
// the one that the tool's own look-up would match.
func (r *ATTReader) guessFormColumn(dialect Dialect) int {
	isTag := make([]bool, len(r.draft.names))
	for id, name := range r.draft.names {
		isTag[id] = len(name) > 1 && strings.ContainsAny(name, "+<[") && !isFlag(name)
	}
	var tags [2]int
	for _, a := range r.draft.arcs {
		for column, s := range a.labels {
			if isTag[s] {
				tags[column]++
			}
		}
	}
	const clearMajority = 4
	switch {
	case tags[0] > clearMajority*tags[1]:
		return 4
	case tags[1] > clearMajority*tags[0], dialect != Foma:
		return 3
	}
	return 4
}

// WriteATT writes the net as its own tool would.
func (n *Net) WriteATT(w io.Writer) error {
	side, end := Form, "\n"
	switch n.dialect {
	case Foma:
		side = Analysis
	case Lttoolbox:
		end = "\t\n"
	case Pattern, HFST:
	}
	name := func(s symbol) string {
		if s < firstFlag {
			return specialNames[s]
		} else if n.dialect == Foma && !strings.Contains(n.names[s], "\t") {
			return n.names[s]
		}
		return escaper.Replace(n.names[s])
	}
	weight := func(x float32) string {
		if n.dialect == Foma {
			return ""
		}
		return "\t" + strconv.FormatFloat(float64(x), 'f', -1, 32)
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	for state := range uint32(n.States()) {
		for arcs := n.arcsOf(state, side); len(arcs) > 0; arcs = arcs.rest() {
			a := arcs.first()
			_, _ = fmt.Fprintf(out, "%d\t%d\t%s\t%s%s%s", state, a.target, name(a.in), name(a.out), weight(a.weight), end)
		}
		if final := n.finalWeight(state); final != notFinal {
			_, _ = fmt.Fprintf(out, "%d%s\n", state, weight(final))
		}
	}
	return out.Flush()
}
