package logic

// trusted is how many steps a unification takes before it starts to note the
// pairs that it has met. That ends it on cyclic terms, which can exist because
// there is no occurs check, and keeps it quick on terms that share their parts.
const trusted = 1 << 14

// Unify makes a and b equal by binding variables, and reports whether it could.
// After a failure, the goal must fail too.
func (m *Machine) Unify(a, b Term) bool {
	var met map[[2]Term]struct{}
	pending := m.pending[:0]
	for steps := 0; ; steps++ {
		a, b = Deref(a), Deref(b)
		x, aFree := a.(*Var)
		y, bFree := b.(*Var)
		switch {
		case aFree && x == y:
		case aFree && (!bFree || x.age > y.age):
			m.bind(x, b)
		case bFree:
			m.bind(y, a)
		case !alike(a, b):
			return false
		default:
			left, right := parts(a), parts(b)
			if len(left) == 0 || &left[0] == &right[0] {
				break
			}
			if steps > trusted {
				if met == nil {
					met = map[[2]Term]struct{}{}
				}
				if _, again := met[[2]Term{a, b}]; again {
					break
				}
				met[[2]Term{a, b}] = struct{}{}
			}
			for i := len(left) - 1; i >= 0; i-- {
				pending = append(pending, [2]Term{left[i], right[i]})
			}
			m.pending = pending
		}
		last := len(pending) - 1
		if last < 0 {
			return true
		}
		a, b, pending = pending[last][0], pending[last][1], pending[:last]
	}
}

// Identical reports whether a and b are equal with no variable being bound.
func (m *Machine) Identical(a, b Term) bool {
	mark := m.protect()
	same := m.Unify(a, b) && len(m.trail) == mark
	m.undo(mark)
	m.settle()
	return same
}

func (m *Machine) bind(v *Var, t Term) {
	v.value = t
	// A variable younger than the latest choice is unreachable once that is taken.
	if v.age < m.boundary {
		m.trail = append(m.trail, v)
	}
}

// protect has all variables so far trailed, and returns the mark to undo to.
func (m *Machine) protect() (mark int) {
	m.clock++
	m.boundary = m.clock
	return len(m.trail)
}

// settle trails no more than the latest choice needs.
func (m *Machine) settle() {
	if n := len(m.choices); n > 0 {
		m.boundary = m.choices[n-1].boundary
	} else {
		m.boundary, m.trail = 0, m.trail[:0]
	}
}

func (m *Machine) undo(mark int) {
	for _, v := range m.trail[mark:] {
		v.value = nil
	}
	m.trail = m.trail[:mark]
}
