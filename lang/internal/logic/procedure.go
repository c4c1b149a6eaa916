package logic

// few is the number of clauses that are quicker to scan than to look up.
const few = 8

// A procedure is the clauses with one name and number of arguments.
type procedure struct {
	signature
	all       *chain
	indexes   []*index // by argument; nil until a call needs one
	removed   int      // of all.length
	announced []*Clause
	defined   bool // it has had a clause

	// listRule is the only clause whose first argument can be a list, if that is a
	// rule. takesLists counts such clauses.
	listRule   *Clause
	takesLists int
}

// A chain lists clauses by rank. It grows at both ends under the cursors in it.
type chain struct {
	first, last *link
	length      int
	room        link // for the first to be added, which saves a look-up a cache miss
}

var noClauses = new(chain) // never changed

type link struct {
	clause *Clause
	next   *link
}

func (ch *chain) add(c *Clause) {
	l := &ch.room
	if ch.length > 0 {
		l = new(link)
	}
	l.clause = c
	switch {
	case ch.first == nil:
		ch.first, ch.last = l, l
	case c.rank < ch.first.clause.rank:
		l.next, ch.first = ch.first, l
	default:
		ch.last.next, ch.last = l, l
	}
	ch.length++
}

// start drops removed clauses from the front, where a queue would pile them up.
func (ch *chain) start() *link {
	for ch.first != nil && ch.first.clause.removed {
		ch.first = ch.first.next
	}
	return ch.first
}

func (p *procedure) add(c *Clause) {
	p.all.add(c)
	if c.rule == nil {
		p.noteHead(c)
	}
	for at, ix := range p.indexes {
		if ix != nil {
			ix.add(c, at)
		}
	}
}

// noteHead keeps listRule up to date. It sees each rule when that is announced.
func (p *procedure) noteHead(c *Clause) {
	if p.arity == 0 {
		return
	}
	switch c.args[0].(type) {
	case *Var, *Cons:
		if p.listRule, p.takesLists = nil, p.takesLists+1; p.takesLists == 1 && c.rule != nil {
			p.listRule = c
		}
	}
}

// noteRemoval makes new chains once most clauses are gone. Cursors keep the old.
func (p *procedure) noteRemoval() {
	if p.removed++; p.removed <= p.all.length/2 {
		return
	}
	old := p.all.first
	p.all, p.indexes, p.removed = new(chain), nil, 0
	for ; old != nil; old = old.next {
		if !old.clause.removed {
			p.all.add(old.clause)
		}
	}
}

// An index sorts clauses by the outermost layer of one argument.
type index struct {
	numbers map[int64]*chain
	names   map[string]*chain // of strings and compounds
	others  map[any]*chain
	open    chain // those with a variable there
}

func (ix *index) add(c *Clause, at int) {
	if key := c.args[at]; IsFree(key) {
		ix.open.add(c)
	} else {
		ix.bucket(key, true).add(c)
	}
}

// bucket returns the chain for a key; nil if there is none and create is false.
func (ix *index) bucket(key Term, create bool) *chain {
	switch key := key.(type) {
	case String:
		return bucketIn(ix.names, string(key), create)
	case *Compound:
		return bucketIn(ix.names, key.Name, create)
	case *Cons:
		return bucketIn(ix.names, "[]", create)
	case *Object:
		return bucketIn(ix.others, key.Key, create)
	}
	if n, ok := Whole(key); ok {
		return bucketIn(ix.numbers, n, create)
	}
	return bucketIn(ix.others, any(key), create)
}

func bucketIn[K comparable](buckets map[K]*chain, key K, create bool) *chain {
	ch := buckets[key]
	if ch == nil && create {
		ch = new(chain)
		buckets[key] = ch
	}
	return ch
}

func (p *procedure) index(at int) *index {
	if p.indexes == nil {
		p.indexes = make([]*index, p.arity)
	}
	if p.indexes[at] == nil {
		ix := &index{numbers: map[int64]*chain{}, names: map[string]*chain{}, others: map[any]*chain{}}
		for l := p.all.start(); l != nil; l = l.next {
			ix.add(l.clause, at)
		}
		p.indexes[at] = ix
	}
	return p.indexes[at]
}

// A cursor runs through the clauses that may suit a call, merging two chains.
type cursor struct {
	keyed, open *link
	key         Term // the call's argument number at, or nil if none is bound
	at          int
	generation  int64 // later clauses are not seen
}

// find sets c to the clauses that may unify with args.
func (p *procedure) find(c *cursor, args []Term, generation int64) {
	c.keyed, c.generation = p.all.start(), generation
	shortest := p.all.length
	for at, arg := range args {
		arg = Deref(arg)
		if _, free := arg.(*Var); free {
			continue
		}
		if c.key == nil {
			c.key, c.at = arg, at
		}
		if shortest <= few {
			return
		}
		ix := p.index(at)
		keyed := ix.bucket(arg, false)
		if keyed == nil {
			keyed = noClauses
		}
		if n := keyed.length + ix.open.length; n < shortest {
			c.keyed, c.open, c.key, c.at, shortest = keyed.start(), ix.open.start(), arg, at, n
			if parts(arg) == nil && n <= few {
				c.key = nil // the index has told all
				return
			}
		}
	}
}

// next returns the next clause, or nil.
func (c *cursor) next() *Clause {
	for {
		if c.open != nil && (c.keyed == nil || c.open.clause.rank < c.keyed.clause.rank) {
			c.keyed, c.open = c.open, c.keyed
		}
		if c.keyed == nil || c.keyed.clause.rank > c.generation {
			return nil
		}
		clause := c.keyed.clause
		c.keyed = c.keyed.next
		if !clause.removed && (c.key == nil || mayUnify(clause.args[c.at], c.key)) {
			return clause
		}
	}
}

// mayUnify is a quick look at an argument of a head and a bound one of a call.
// It takes in the first item of a list, which is what grammar rules differ by.
func mayUnify(head, arg Term) bool {
	switch head := head.(type) {
	case *Var:
		return true
	case *Cons:
		cell, ok := arg.(*Cons)
		if !ok {
			return false
		}
		if _, free := head[0].(*Var); free {
			return true
		}
		return IsFree(cell[0]) || alike(head[0], Deref(cell[0]))
	}
	return alike(head, arg)
}
