package logic

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

type testHost struct{ poll func() }

func (h testHost) Poll() {
	if h.poll != nil {
		h.poll()
	}
}

func (testHost) Fail(err error) { panic(err) }

func machine(db *Database) *Machine {
	return &Machine{DB: db, Host: testHost{}, MaxDepth: DefaultDepth}
}

func f(name string, args ...Term) *Compound { return &Compound{name, args} }

func failure(body func()) (err error) {
	defer func() { err, _ = recover().(error) }()
	body()
	return nil
}

// lengths defines len(List, N), whose recursive call is not its last.
func lengths() *Database {
	db, tail, m, n := new(Database), new(Var), new(Var), new(Var)
	db.Assert(f("len", EmptyList, Int(0)), nil, false)
	db.Define(NewRule(f("len", &Cons{new(Var), tail}, n), And(Call("len", tail, m), Do(Succ, m, n))), nil)
	return db
}

func TestRecursionAMillionDeep(t *testing.T) {
	n, found := new(Var), false
	machine(lengths()).Solve(f("len", List(slices.Repeat([]Term{Int(0)}, 1e6), EmptyList), n), func() bool {
		found = Deref(n) == Int(1e6)
		return false
	})
	if !found {
		t.Error("the length is not a million")
	}
}

func TestEndlessSearchesEnd(t *testing.T) {
	db := new(Database)
	db.Define(NewRule(f("left"), And(Call("left"), Fail())), nil)
	db.Define(NewRule(f("last"), Call("last")), nil)
	db.Define(NewRule(f("wide"), And(Or(And(), And()), Or(And(), And()), Call("wide"))), nil)
	for name, want := range map[string]string{"left": "1000 nested calls", "last": "1000 nested calls", "wide": "1000 choices"} {
		m := machine(db)
		m.MaxDepth = 1000
		if err := failure(func() { m.Solve(f(name), nil) }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", name, err, want)
		}
	}
}

func TestPollCanEndAFailingLoop(t *testing.T) {
	m, stopped := machine(new(Database)), errors.New("stopped")
	m.Host = testHost{func() { panic(stopped) }}
	loop := NewRule(f("loop"), And(Do(Between, new(Var), Int(0), Int(1<<62)), Fail()))
	if err := failure(func() { m.SolveRule(loop, nil, nil, nil) }); !errors.Is(err, stopped) {
		t.Errorf("got %v", err)
	}
}

func TestAwkwardTerms(t *testing.T) {
	nest := func(n int, wrap func(Term) Term) func() Term {
		return func() Term {
			x := Term(Int(0))
			for range n {
				x = wrap(x)
			}
			return x
		}
	}
	cycle := func(wrap func(Term) Term) func() Term {
		return func() Term {
			v := new(Var)
			v.value = wrap(wrap(wrap(v)))
			return f("start", v)
		}
	}
	last, first := func(x Term) Term { return f("s", x) }, func(x Term) Term { return &Cons{x, EmptyList} }
	for name, c := range map[string]struct {
		make func() Term
		want error
	}{
		"deep in last arguments":  {nest(2*MaxNesting, last), nil},
		"deep in first arguments": {nest(2*MaxNesting, first), errCyclic},
		"cycle of last arguments": {cycle(last), errCyclic},
		"cycle of first ones":     {cycle(first), errCyclic},
		"exponential":             {nest(100, func(x Term) Term { return f("two", x, x) }), errTooLarge},
	} {
		if !machine(nil).Unify(c.make(), c.make()) {
			t.Errorf("%s: it does not unify with its like", name)
		}
		copier := Copier{cells: MaxCells - 5*MaxNesting}
		if _, err := copier.Copy(c.make()); !errors.Is(err, c.want) {
			t.Errorf("%s: copying gave %v, want %v", name, err, c.want)
		}
	}
}

// TestIndexesAgreeWithAList checks look-ups against a plain list of the facts,
// under random assertions and removals.
func TestIndexesAgreeWithAList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(free float64) Term {
		n := random.IntN(4)
		if random.Float64() < free {
			return new(Var)
		}
		return []Term{Int(n), Float(float64(n) / 2), String(rune('a' + n)), f("a", Int(n)), &Cons{Int(n), EmptyList}, EmptyList, &Object{Key: n}}[random.IntN(7)]
	}
	db := new(Database)
	var facts []*Compound
	for id := range 3000 {
		goal := f("p", pick(0.4), pick(0.4), new(Var))
		var want, got []Term
		for _, fact := range facts {
			a, _ := new(Copier).Copy(fact)
			b, _ := new(Copier).Copy(goal)
			if machine(nil).Unify(a, b) {
				want = append(want, fact.Args[2])
			}
		}
		asked, _ := new(Copier).Copy(goal)
		machine(db).Solve(asked.(*Compound), func() bool {
			got = append(got, Deref(parts(asked)[2]))
			return true
		})
		if !slices.Equal(got, want) {
			t.Fatalf("step %d: found %v, want %v", id, got, want)
		}
		switch fact := f("p", pick(0.1), pick(0.1), Int(id)); {
		case len(want) > 0 && random.IntN(80) < len(facts):
			machine(db).Matches(goal, 1)[0].Remove()
			facts = slices.DeleteFunc(facts, func(fact *Compound) bool { return fact.Args[2] == want[0] })
		case random.IntN(2) == 0:
			db.Assert(fact, nil, true)
			facts = slices.Insert(facts, 0, fact)
		default:
			db.Assert(fact, nil, false)
			facts = append(facts, fact)
		}
	}
}

// A twin solves goals over whole numbers by plain recursion. Its bindings are a
// list that is never changed, and a cut is a result that travels up.
type twin map[string][]twinRule

type twinRule struct {
	arg  Term
	body Goal
}

type bindings struct {
	key   [2]any // a variable and the use of its rule
	value any    // an Int or a key
	rest  *bindings
}

func (b *bindings) resolve(x any) any {
	for e := b; e != nil; e = e.rest {
		if e.key == x {
			return b.resolve(e.value)
		}
	}
	return x
}

func (b *bindings) unify(x, y any, then func(*bindings) *int) *int {
	x, y = b.resolve(x), b.resolve(y)
	if x == y {
		return then(b)
	}
	for range 2 {
		if key, free := x.([2]any); free {
			return then(&bindings{key, y, b})
		}
		x, y = y, x
	}
	return nil
}

func within(use *int, t Term) any {
	if v, ok := t.(*Var); ok {
		return [2]any{v, use}
	}
	return t
}

// solve returns the barrier that a cut goes back to, or nil after plain failure.
func (w twin) solve(g Goal, use, barrier *int, b *bindings, then func(*bindings) *int) *int {
	switch g.op {
	case opAnd:
		if len(g.parts) == 0 {
			return then(b)
		}
		return w.solve(g.parts[0], use, barrier, b, func(b *bindings) *int { return w.solve(And(g.parts[1:]...), use, barrier, b, then) })
	case opOr:
		if cut := w.solve(g.parts[0], use, barrier, b, then); cut != nil {
			return cut
		}
		return w.solve(g.parts[1], use, barrier, b, then)
	case opIf:
		branch, local := g.parts[2], new(int)
		w.solve(g.parts[0], use, local, b, func(first *bindings) *int { branch, b = g.parts[1], first; return local })
		return w.solve(branch, use, barrier, b, then)
	case opCut:
		if cut := then(b); cut != nil {
			return cut
		}
		return barrier
	case opUnify:
		return b.unify(within(use, g.args[0]), within(use, g.args[1]), then)
	case opCall:
		for _, r := range w[g.name] {
			callee := new(int)
			cut := b.unify(within(use, g.args[0]), within(callee, r.arg), func(b *bindings) *int { return w.solve(r.body, callee, callee, b, then) })
			if cut == callee {
				break
			} else if cut != nil {
				return cut
			}
		}
	}
	return nil
}

func TestControlAgreesWithATwin(t *testing.T) {
	random, solutions := rand.New(rand.NewPCG(3, 4)), 0
	vars := []Term{new(Var), new(Var), new(Var), Int(1), Int(2)}
	term := func() Term { return vars[random.IntN(len(vars))] }
	var goal func(level, depth int) Goal
	goal = func(level, depth int) Goal {
		part := func() Goal { return goal(level, depth-1) }
		switch n := random.IntN(12); {
		case depth > 0 && n < 4:
			return And(part(), part())
		case depth > 0 && n < 6:
			return Or(part(), part())
		case depth > 0 && n < 7:
			return If(part(), part(), part())
		case n%6 == 0:
			return []Goal{Cut(), Cut(), Fail()}[random.IntN(3)]
		case level > 0 && n%2 == 1:
			return Call(fmt.Sprint("p", random.IntN(level)), term())
		}
		return Equal(term(), term())
	}
	const enough = 50
	for round := range 2000 {
		db, w := new(Database), twin{}
		for i := range 9 {
			name, r := fmt.Sprint("p", i/3), twinRule{term(), goal(i/3, 2)}
			w[name] = append(w[name], r)
			db.Define(NewRule(f(name, r.arg), r.body), nil)
		}
		var got, want []Int // 0 for a free variable
		x := new(Var)
		w.solve(Call("p2", x), nil, nil, nil, func(b *bindings) *int {
			n, _ := b.resolve(within(nil, x)).(Int)
			if want = append(want, n); len(want) == enough {
				return new(int)
			}
			return nil
		})
		machine(db).Solve(f("p2", x), func() bool {
			n, _ := Deref(x).(Int)
			got = append(got, n)
			return len(got) < enough
		})
		if solutions += len(want); !slices.Equal(got, want) {
			t.Fatalf("program %d: found %v, want %v", round, got, want)
		}
	}
	if solutions < 2000 {
		t.Errorf("the programs have only %d solutions", solutions)
	}
}

func BenchmarkNaiveReverse(b *testing.B) {
	db, h, t, l, r, x := new(Database), new(Var), new(Var), new(Var), new(Var), new(Var)
	db.Define(NewRule(f("app", EmptyList, l, l), And()), nil)
	db.Define(NewRule(f("app", &Cons{h, t}, l, &Cons{h, r}), Call("app", t, l, r)), nil)
	db.Assert(f("nrev", EmptyList, EmptyList), nil, false)
	db.Define(NewRule(f("nrev", &Cons{h, t}, r), And(Call("nrev", t, x), Call("app", x, &Cons{h, EmptyList}, r))), nil)
	m, items := machine(db), List(slices.Repeat([]Term{Int(1)}, 30), EmptyList)
	for b.Loop() {
		m.Solve(f("nrev", items, new(Var)), func() bool { return false })
	}
}
