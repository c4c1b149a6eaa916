package numberlib

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var fractionType = &vm.Type{
	Name: "fraction", Params: "self numerator?, self denominator?", New: newFraction, Assign: assignFraction, Concurrent: true,
	Help: `An exact ratio of whole numbers, always reduced. A number or a string such as "3/4" converts to it. ` +
		"Arithmetic on it stays exact, unless a float is on the left.",
}

var fractionMethods = []vm.Method{
	{Name: "n", Result: "int", Help: "Returns the numerator.",
		Fn: func(c *vm.Call) (vm.Value, error) { return term(fractionOf(c).ratio.Num()) }},
	{Name: "d", Result: "int", Help: "Returns the denominator, which is positive.",
		Fn: func(c *vm.Call) (vm.Value, error) { return term(fractionOf(c).ratio.Denom()) }},
	{Name: "n", Params: "int numerator", Mutates: true, Help: "Sets the numerator.",
		Fn: func(c *vm.Call) (vm.Value, error) { return setTerms(c, argument(c, 0), fractionOf(c).ratio.Denom()) }},
	{Name: "d", Params: "int denominator", Mutates: true, Help: "Sets the denominator.",
		Fn: func(c *vm.Call) (vm.Value, error) { return setTerms(c, fractionOf(c).ratio.Num(), argument(c, 0)) }},
	{Name: "nd", Params: "int numerator, int denominator", Mutates: true, Help: "Sets the numerator and the denominator.",
		Fn: func(c *vm.Call) (vm.Value, error) { return setTerms(c, argument(c, 0), argument(c, 1)) }},
	{Name: "invert", Result: "fraction", Mutates: true, Fn: invertFraction,
		Help: "Swaps the numerator and the denominator, and returns the fraction."},
}

// maxFractionBits bounds each term, so that no operation takes long.
const maxFractionBits = 1 << 16

var errHugeFraction = fmt.Errorf("a fraction's numerator and denominator have at most %d bits", maxFractionBits)

// A fraction replaces its ratio and never changes it, so copies may share one.
type fraction struct{ ratio *big.Rat }

func fractionOf(c *vm.Call) *fraction { return c.Recv.Data().(*fraction) }

func argument(c *vm.Call, i int) *big.Int { return big.NewInt(c.Args[i].Int()) }

func term(n *big.Int) (vm.Value, error) {
	if !n.IsInt64() {
		return vm.Null(), fmt.Errorf("a number of %d bits does not fit in an int", n.BitLen())
	}
	return vm.Int(n.Int64()), nil
}

func setTerms(c *vm.Call, numerator, denominator *big.Int) (vm.Value, error) {
	if denominator.Sign() == 0 {
		return vm.Null(), vm.ErrDivideByZero
	}
	fractionOf(c).ratio = new(big.Rat).SetFrac(numerator, denominator)
	return c.Recv, nil
}

func invertFraction(c *vm.Call) (vm.Value, error) {
	r := fractionOf(c).ratio
	return setTerms(c, r.Denom(), r.Num())
}

func newFraction(c *vm.Call) (any, error) {
	r := ratioOf(c, c.Arg(0))
	if len(c.Args) < 2 {
		return &fraction{r}, nil
	}
	r, err := calculate(vm.Divide, r, ratioOf(c, c.Args[1]))
	return &fraction{r}, err
}

func assignFraction(c *vm.Call, v vm.Value) error {
	fractionOf(c).ratio = ratioOf(c, v)
	return nil
}

// ratioOf converts any value that has a number.
func ratioOf(c *vm.Call, v vm.Value) *big.Rat {
	if f, ok := v.Data().(*fraction); ok {
		return f.ratio
	}
	if b, ok := v.Data().(*bigint); ok {
		if b.n.BitLen() > maxFractionBits {
			c.Fail(errHugeFraction)
		}
		return new(big.Rat).SetInt(b.n)
	}
	if s, ok := vm.StringOf(v); ok && strings.Count(s, "/") == 1 {
		numerator, denominator, _ := strings.Cut(s, "/")
		r, err := calculate(vm.Divide, readTerm(c, numerator), readTerm(c, denominator))
		if err != nil {
			c.Fail(err)
		}
		return r
	}
	if v = c.Convert(v, vm.Numbers); v.Kind() == vm.IntKind {
		return big.NewRat(v.Int(), 1)
	}
	if x := v.Float(); math.IsNaN(x) || math.IsInf(x, 0) {
		c.Failf("%s cannot be a fraction", v)
	}
	return simplest(v.Float())
}

// readTerm reads one side of "3/4", which may be too long for an int.
func readTerm(c *vm.Call, s string) *big.Rat {
	if len(s) > maxFractionBits {
		c.Fail(errHugeFraction)
	}
	if n, ok := new(big.Int).SetString(strings.TrimSpace(s), 10); ok {
		return new(big.Rat).SetInt(n)
	}
	return ratioOf(c, vm.String(s))
}

// simplest returns the first convergent of x's continued fraction that rounds
// to x: 1/10 for 0.1, and 1/3 for the float nearest to a third.
func simplest(x float64) *big.Rat {
	exact := new(big.Rat).SetFloat64(x)
	a, b := new(big.Int).Set(exact.Num()), new(big.Int).Set(exact.Denom())
	n, d, lastN, lastD := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	for {
		q, remainder := new(big.Int).QuoRem(a, b, new(big.Int))
		n, lastN = lastN.Add(lastN, new(big.Int).Mul(q, n)), n
		d, lastD = lastD.Add(lastD, new(big.Int).Mul(q, d)), d
		r := new(big.Rat).SetFrac(n, d)
		if y, _ := r.Float64(); y == x {
			return r
		}
		a, b = b, remainder
	}
}

// calculate returns errors.ErrUnsupported for what has no exact result.
func calculate(op vm.Op, a, b *big.Rat) (*big.Rat, error) {
	r := new(big.Rat)
	switch {
	case op == vm.Add:
		r.Add(a, b)
	case op == vm.Subtract:
		r.Sub(a, b)
	case op == vm.Multiply:
		r.Mul(a, b)
	case op == vm.Divide && b.Sign() == 0, op == vm.Power && a.Sign() == 0 && b.Sign() < 0:
		return nil, vm.ErrDivideByZero
	case op == vm.Divide:
		r.Quo(a, b)
	case op == vm.Power && b.IsInt():
		exponent := new(big.Int).Abs(b.Num())
		if times, _ := exponent.Float64(); times*float64(bitLength(a)-1) > maxFractionBits {
			return nil, errHugeFraction
		}
		if r.SetFrac(new(big.Int).Exp(a.Num(), exponent, nil), new(big.Int).Exp(a.Denom(), exponent, nil)); b.Sign() < 0 {
			r.Inv(r)
		}
	default:
		return nil, errors.ErrUnsupported
	}
	if bitLength(r) > maxFractionBits {
		return nil, errHugeFraction
	}
	return r, nil
}

func bitLength(r *big.Rat) int { return max(r.Num().BitLen(), r.Denom().BitLen()) }

func (f *fraction) Operate(c *vm.Call, op vm.Op, other vm.Value, reversed bool) (vm.Value, error) {
	if op == vm.Add && c.Want.Kind() == vm.StringKind {
		return vm.String(vm.Concat(c.Thread, f.String(), vm.Addend(c.Thread, other))), nil
	}
	inexact := reversed && other.Kind() == vm.FloatKind && c.Want != fractionType
	if inexact || other.Kind() == vm.VectorKind || other.Kind() == vm.MapKind {
		return vm.Null(), errors.ErrUnsupported
	}
	a, b := f.ratio, ratioOf(c, other)
	if reversed {
		a, b = b, a
	}
	r, err := calculate(op, a, b)
	return fractionType.Wrap(&fraction{r}), err
}

func (f *fraction) Compare(c *vm.Call, other vm.Value) (int, error) {
	if other.Kind() == vm.FloatKind {
		return cmp.Compare(f.Number().Float(), other.Float()), nil
	}
	return f.ratio.Cmp(ratioOf(c, other)), nil
}

func (f *fraction) Number() vm.Value {
	if f.ratio.IsInt() && f.ratio.Num().IsInt64() {
		return vm.Int(f.ratio.Num().Int64())
	}
	x, _ := f.ratio.Float64()
	return vm.Float(x)
}

func (f *fraction) Abs() vm.Value { return fractionType.Wrap(&fraction{new(big.Rat).Abs(f.ratio)}) }

func (f *fraction) Clone() any { return &fraction{f.ratio} }

func (f *fraction) String() string { return f.ratio.String() }
