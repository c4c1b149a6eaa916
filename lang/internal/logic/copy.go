package logic

import "fmt"

// The limits on terms that leave the machine.
const (
	// MaxNesting bounds the depth of a term, not counting last arguments and tails.
	MaxNesting = 100_000
	// MaxCells bounds the number of arguments and list cells that one Copier makes.
	MaxCells = 10_000_000
)

var (
	errCyclic   = fmt.Errorf("a term holds itself, or is nested more than %d deep", MaxNesting)
	errTooLarge = fmt.Errorf("a term, or all the solutions of a query, would have more than %d parts", MaxCells)
)

// A Copier takes terms out of a machine. Its copies are finite, hold no bound
// variable, and share no variable with the originals.
type Copier struct {
	renamed map[*Var]*Var
	cells   int
}

// Copy returns a copy of t. A variable has the same copy until Forget is called.
func (c *Copier) Copy(t Term) (copied Term, err error) {
	if t = Deref(t); parts(t) == nil && !IsFree(t) {
		return t, nil
	}
	return c.copy(t, 0)
}

// Forget has the next copies share no variable with the earlier ones.
func (c *Copier) Forget() { c.renamed = nil }

// copy recurs on all parts but the last, along which it loops.
func (c *Copier) copy(t Term, depth int) (Term, error) {
	var root, landmark Term // a cycle comes back to the landmark, which moves ever more seldom
	var hole *Term
	for steps := 1; ; steps++ {
		t = Deref(t)
		from, node := parts(t), c.shell(t)
		if hole == nil {
			root = node
		} else {
			*hole = node
		}
		if len(from) == 0 {
			return root, nil
		}
		to, last := parts(node), len(from)-1
		if t == landmark || depth > MaxNesting {
			return nil, errCyclic
		}
		if c.cells += max(last, 1); c.cells > MaxCells {
			return nil, errTooLarge
		}
		if steps&(steps-1) == 0 {
			landmark = t
		}
		for i, part := range from[:last] {
			var err error
			if to[i], err = c.copy(part, depth+1); err != nil {
				return nil, err
			}
		}
		t, hole = from[last], &to[last]
	}
}

// shell returns the copy of t, without its parts.
func (c *Copier) shell(t Term) Term {
	switch t := t.(type) {
	case *Cons:
		return new(Cons)
	case *Compound:
		return &Compound{t.Name, make([]Term, len(t.Args))}
	case *Var:
		if c.renamed == nil {
			c.renamed = map[*Var]*Var{}
		}
		if c.renamed[t] == nil {
			c.renamed[t] = new(Var)
		}
		return c.renamed[t]
	}
	return t
}

// Ground reports whether a finite term holds no free variable.
func Ground(t Term) bool {
	ground := true
	eachVariable(t, func(*Var) { ground = false })
	return ground
}

// eachVariable visits the free variables of a finite term.
func eachVariable(t Term, visit func(*Var)) {
	for {
		t = Deref(t)
		within := parts(t)
		if len(within) == 0 {
			break
		}
		for _, part := range within[:len(within)-1] {
			eachVariable(part, visit)
		}
		t = within[len(within)-1]
	}
	if v, ok := t.(*Var); ok {
		visit(v)
	}
}
