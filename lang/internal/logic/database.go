package logic

import (
	"cmp"
	"slices"
	"sync"
)

// A Database holds facts and rules. The zero value is empty. It serves one
// goroutine at a time, but may change while machines are searching it: a call
// sees the clauses that were there when it began, less those removed since.
type Database struct {
	procedures map[string][]*procedure // one for each number of arguments
	rules      map[*Rule]*Clause
	generation int64    // counts the clauses ever added
	arities    sync.Map // of the first clause of each name
}

// A Clause is a fact or a rule within a database.
type Clause struct {
	// Head is the fact itself. It must not be unified, since it is shared.
	Head *Compound
	// Data is the host's.
	Data any

	args    []Term // those of Head; a fact keeps a few in room, to save a cache miss
	room    [2]Term
	rule    *Rule
	callees []*procedure
	owner   *procedure
	// rank orders clauses. It is the generation that added one, negated if that
	// put it first, and 0 for a rule that is only announced.
	rank    int64
	open    bool // a fact with variables
	removed bool
}

type signature struct {
	name  string
	arity int
}

func (db *Database) procedure(name string, arity int) *procedure {
	for _, p := range db.procedures[name] {
		if p.arity == arity {
			return p
		}
	}
	if db.procedures == nil {
		db.procedures, db.rules = map[string][]*procedure{}, map[*Rule]*Clause{}
	}
	p := &procedure{signature: signature{name, arity}, all: new(chain)}
	db.procedures[name] = append(db.procedures[name], p)
	return p
}

func (db *Database) add(c *Clause, first bool) {
	db.generation++
	if c.rank = db.generation; first {
		c.rank = -c.rank
	}
	db.noteDefined(c.owner)
	c.owner.add(c)
}

func (db *Database) noteDefined(p *procedure) {
	if !p.defined {
		p.defined = true
		db.arities.LoadOrStore(p.name, p.arity)
	}
}

// Assert adds a fact, after the clauses of its name or else first. The fact must
// be as a Copier makes them, and no machine may bind its variables.
func (db *Database) Assert(fact *Compound, data any, first bool) {
	c := &Clause{Head: fact, args: fact.Args, Data: data, owner: db.procedure(fact.Name, len(fact.Args)), open: !Ground(fact)}
	if len(c.args) <= len(c.room) {
		c.args = append(c.room[:0], c.args...)
	}
	db.add(c, first)
}

func (db *Database) link(r *Rule, data any) *Clause {
	c := &Clause{owner: db.procedure(r.head.Name, len(r.head.Args)), Head: r.head, args: r.head.Args, Data: data, rule: r, callees: make([]*procedure, len(r.callees))}
	for i, callee := range r.callees {
		c.callees[i] = db.procedure(callee.name, callee.arity)
	}
	return c
}

// Announce tells of a rule that Define will add. A call that comes sooner adds it.
func (db *Database) Announce(r *Rule, data any) {
	c := db.link(r, data)
	c.owner.announced = append(c.owner.announced, c)
	c.owner.noteHead(c)
	db.noteDefined(c.owner)
	db.rules[r] = c
}

// Define adds a rule after the clauses of its name. If it is there already, only
// its data changes.
func (db *Database) Define(r *Rule, data any) {
	if db.rules[r] == nil {
		db.Announce(r, data)
	}
	c := db.rules[r]
	if c.Data = data; c.rank == 0 {
		db.add(c, false)
	}
}

// addAnnounced adds the rules of p that Define has not come to yet.
func (db *Database) addAnnounced(p *procedure) {
	for _, c := range p.announced {
		if c.rank == 0 {
			db.add(c, false)
		}
	}
	p.announced = nil
}

// Facts returns the facts with a name, or all if that is "", in their order.
func (db *Database) Facts(name string) []*Clause {
	var facts []*Clause
	collect := func(procedures []*procedure) {
		for _, p := range procedures {
			for l := p.all.first; l != nil; l = l.next {
				if l.clause.rule == nil && !l.clause.removed {
					facts = append(facts, l.clause)
				}
			}
		}
	}
	if collect(db.procedures[name]); name == "" {
		for _, procedures := range db.procedures {
			collect(procedures)
		}
	}
	slices.SortFunc(facts, func(a, b *Clause) int { return cmp.Compare(a.rank, b.rank) })
	return facts
}

// Arity returns the number of arguments of the first clauses with that name, and
// whether there has ever been one. Any goroutine may call it at any time.
func (db *Database) Arity(name string) (int, bool) {
	stored, known := db.arities.Load(name)
	arity, _ := stored.(int)
	return arity, known
}

// Remove takes a fact out of its database.
func (c *Clause) Remove() {
	if !c.removed {
		c.removed = true
		c.owner.noteRemoval()
	}
}
