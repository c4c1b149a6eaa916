package depparse

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"strings"
)

// A step tries one goal and, for each way in which it holds, runs the steps
// after it. It leaves the variables as it found them.
type step func(*run) signal

// A signal other than proceed stops the loops, up to the goal that it belongs to.
type signal int

const (
	proceed signal = 0
	halt    signal = -1
)

// What a slot holds when it is not the number of a node or an arc.
const (
	unbound = -1
	absent  = -2 // an optional node that was not found; it matches nothing
)

const everything = math.MaxInt32

// A run is the scratch space of one goroutine.
type run struct {
	store
	slots  [maxVariables]int32
	values [maxVariables]any // of the host's variables
	// A rule matches only the arcs before horizon, which it did not create.
	horizon int32
	matched int32       // the arc that the last step took
	rule    int32       // the number of the running rule
	yield   func() bool // is told of each match of a query

	ctx   context.Context
	ticks uint
	err   error
}

func (r *run) match(ctx context.Context, first step) error {
	for v := range r.slots {
		r.slots[v] = unbound
	}
	r.ctx, r.err, r.horizon = ctx, nil, int32(len(r.arcs))
	first(r)
	return r.err
}

func (r *run) fail(err error) signal {
	r.err = cmp.Or(r.err, err)
	return halt
}

// cancelled looks at the context now and then.
func (r *run) cancelled() bool {
	if r.ticks++; r.ticks%4096 == 0 && r.ctx.Err() != nil {
		r.fail(r.ctx.Err())
		return true
	}
	return false
}

func (r *run) unbind(set varSet) {
	for ; set != 0; set &= set - 1 {
		r.slots[bits.TrailingZeros64(uint64(set))] = unbound
	}
}

func (c *planner) arc(g *goal, next step) step {
	if g.hasEffect() {
		next = assignStep(g, next)
	}
	exact := len(g.names) == 1 && !strings.HasSuffix(g.names[0], "*")
	return func(r *run) signal {
		if r.cancelled() {
			return halt
		}
		var list []int32
		indexed := false
		for i, arg := range g.args {
			switch node := r.slots[arg.variable]; {
			case node == absent:
				return proceed
			case node != unbound && (!indexed || len(r.links[node][min(i, 1)]) < len(list)):
				list, indexed = r.links[node][min(i, 1)], true
			}
		}
		if !indexed && exact {
			list, indexed = r.named(g.names[0])
		}
		count := len(r.arcs)
		if indexed {
			count = len(list)
		}
		for i := range int32(count) {
			if indexed {
				i = list[i]
			}
			if a := &r.arcs[i]; exact && a.name != g.names[0] || !exact && !g.hasName(a.name) {
				continue
			}
			if result := r.tryArc(g, i, next); result != proceed {
				return result
			}
		}
		return proceed
	}
}

func (r *run) tryArc(g *goal, index int32, next step) signal {
	a := &r.arcs[index]
	args := r.argsOf(a)
	if a.removed || index >= r.horizon || len(args) != len(g.args) {
		return proceed
	}
	for i := range g.features {
		if c := &g.features[i]; !c.assigns && !c.holds(a.features.Get(c.name)) {
			return proceed
		}
	}
	var bound varSet
	fits := true
	if g.label != noVariable {
		// A label that is used twice asks for the same name.
		if held := r.slots[g.label]; held == unbound {
			r.slots[g.label], bound = index, setOf(g.label)
		} else {
			fits = held != absent && r.arcs[held].name == a.name
		}
	}
	for i := 0; fits && i < len(args); i++ {
		v := g.args[i].variable
		if r.slots[v] == unbound {
			r.slots[v], bound = args[i], bound|1<<v
		}
		fits = r.slots[v] == args[i] && r.passes(args[i], g.args[i].features)
	}
	result := proceed
	if fits {
		r.matched = index
		result = next(r)
	}
	r.unbind(bound)
	return result
}

// passes runs the tests among some constraints on a node.
func (r *run) passes(node int32, cs []constraint) bool {
	for i := range cs {
		if c := &cs[i]; !c.assigns && !c.holds(r.node(node).Feature(c.name)) {
			return false
		}
	}
	return true
}

func eachStep(v variable, next step) step {
	return func(r *run) signal {
		if r.slots[v] != unbound {
			return next(r)
		}
		result := proceed
		for node, count := 0, len(r.links); node < count && result == proceed; node++ {
			if r.slots[v] = int32(node); r.cancelled() {
				return halt
			}
			result = next(r)
		}
		r.slots[v] = unbound
		return result
	}
}

func nodeStep(ref nodeRef, next step) step {
	if assigns(ref.features) {
		next = assignStep(&goal{args: []nodeRef{ref}}, next)
	}
	return func(r *run) signal {
		if node := r.slots[ref.variable]; node >= 0 && r.passes(node, ref.features) {
			return next(r)
		}
		return proceed
	}
}

// assignStep makes the assignments of a goal that has just matched.
func assignStep(g *goal, next step) step {
	return func(r *run) signal {
		if assigns(g.features) {
			r.setFeatures(r.matched, assigned(r.arcs[r.matched].features, g.features))
		}
		for _, arg := range g.args {
			if err := r.assign(r.slots[arg.variable], arg.features); err != nil {
				return r.fail(err)
			}
		}
		return next(r)
	}
}

func controlStep(word string, next step) step {
	return func(r *run) signal {
		switch word {
		case "fail":
			return proceed
		case "!":
			return cmp.Or(next(r), halt)
		}
		return halt
	}
}

func compareStep(g *goal, next step) step {
	less, equal, greater := strings.Contains(g.operator, "<"), strings.Contains(g.operator, "="), strings.Contains(g.operator, ">")
	if g.operator == "!=" {
		less, equal, greater = true, false, true
	}
	ordered := less != greater
	return func(r *run) signal {
		if order, known := r.compare(g, ordered); known && (order < 0 && less || order == 0 && equal || order > 0 && greater) {
			return next(r)
		}
		return proceed
	}
}

// compare returns the sign of left minus right minus distance, if there is one.
func (r *run) compare(g *goal, ordered bool) (order int, known bool) {
	if kind := g.left.kind; kind != nodeOperand && kind != arcOperand {
		left, leftKnown := r.text(g.left)
		right, rightKnown := r.text(g.right)
		return strings.Compare(left, right), leftKnown && rightKnown
	}
	left, right := r.slots[g.left.variable], r.slots[g.right.variable]
	switch {
	case left < 0 || right < 0:
		return 0, false
	case g.distance == 0 && (!ordered || left == right):
		return int(left - right), true
	}
	a, b := r.node(left), r.node(right)
	switch {
	case a.sentence != nil && a.sentence == b.sentence:
		return a.index - b.index - g.distance, true
	case g.distance != 0:
		return 0, false
	case a.Precedes(b):
		return -1, true
	}
	return 1, b.Precedes(a)
}

func (r *run) text(o operand) (text string, known bool) {
	switch {
	case o.kind == textOperand:
		return o.text, true
	case r.slots[o.variable] < 0:
		return "", false
	case o.kind == nameOperand:
		return r.arcs[r.slots[o.variable]].name, true
	}
	text, _ = r.node(r.slots[o.variable]).Feature(o.text)
	return text, true
}
