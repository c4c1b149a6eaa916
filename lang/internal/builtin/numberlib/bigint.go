package numberlib

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var bigintType = &vm.Type{
	Name: "bigint", Params: "self value?", Concurrent: true,
	New: func(c *vm.Call) (any, error) {
		n, err := wholeOf(c, c.Arg(0))
		return &bigint{n}, err
	},
	Assign: func(c *vm.Call, v vm.Value) error {
		n, err := wholeOf(c, v)
		if err == nil {
			c.Recv.Data().(*bigint).n = n
		}
		return err
	},
	Help: "A whole number that never wraps, with every arithmetic operator. A number or a string of digits converts to it. " +
		"Division truncates, unless a float takes part or receives the result.",
}

var bigintMethods = []vm.Method{
	{Name: "abs", Result: "bigint", Help: "Returns the absolute value.",
		Fn: func(c *vm.Call) (vm.Value, error) { return c.Recv.Data().(*bigint).Abs(), nil }},
	{Name: "even", Result: "bool", Help: "Tells whether it is even.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(digitsOf(c.Recv).Bit(0) == 0), nil }},
	{Name: "odd", Result: "bool", Help: "Tells whether it is odd.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(digitsOf(c.Recv).Bit(0) == 1), nil }},
	{Name: "bits", Result: "int", Help: "Returns the number of binary digits of its absolute value.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Int(digitsOf(c.Recv).BitLen()), nil }},
	{Name: "gcd", Params: "bigint other", Result: "bigint", Help: "Returns the greatest common divisor.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return bigValue(new(big.Int).GCD(nil, nil, digitsOf(c.Recv), digitsOf(c.Args[0]))), nil
		}},
}

// maxBigintBits, over a million digits, keeps each operation within seconds,
// since none can be interrupted.
const maxBigintBits = 1 << 22

var errHugeBigint = errors.New("a bigint has at most 4,194,304 bits")

// A bigint replaces its number and never changes it, so copies may share one.
type bigint struct{ n *big.Int }

func bigValue(n *big.Int) vm.Value { return bigintType.Wrap(&bigint{n}) }

func digitsOf(v vm.Value) *big.Int { return v.Data().(*bigint).n }

// wholeOf converts any value that has a number, if no digit can have been lost.
func wholeOf(c *vm.Call, v vm.Value) (*big.Int, error) {
	switch data := v.Data().(type) {
	case *bigint:
		return data.n, nil
	case *fraction:
		return new(big.Int).Quo(data.ratio.Num(), data.ratio.Denom()), nil
	}
	if s, ok := vm.StringOf(v); ok {
		return parseWhole(s)
	}
	if v = c.Convert(v, vm.Numbers); v.Kind() == vm.FloatKind && !(math.Abs(v.Float()) <= 1<<53) {
		return nil, fmt.Errorf(`the float %s is not exact enough for a bigint; start from one, as in bigint(3)^^100 or bigint("123…")`, v)
	}
	return big.NewInt(v.Int()), nil
}

func parseWhole(s string) (*big.Int, error) {
	text, base := strings.TrimSpace(s), 10
	if len(text) > maxBigintBits/3 {
		return nil, errHugeBigint
	}
	if strings.Contains(text, "0x") || strings.Contains(text, "0X") {
		base = 0
	}
	n, ok := new(big.Int).SetString(text, base)
	if !ok {
		return nil, fmt.Errorf("%s is not a whole number", vm.Describe(vm.String(s)))
	}
	return bounded(n)
}

func bounded(n *big.Int) (*big.Int, error) {
	if n.BitLen() > maxBigintBits {
		return nil, errHugeBigint
	}
	return n, nil
}

func (b *bigint) Operate(c *vm.Call, op vm.Op, other vm.Value, reversed bool) (vm.Value, error) {
	if op == vm.Add && c.Want.Kind() == vm.StringKind {
		return vm.String(vm.Concat(c.Thread, b.String(), vm.Addend(c.Thread, other))), nil
	}
	_, isFraction := other.Data().(*fraction)
	if isFraction || other.Kind() == vm.FloatKind || other.Type().Elem() != nil {
		return vm.Null(), errors.ErrUnsupported
	}
	x := b.n
	y, err := wholeOf(c, other)
	if err != nil {
		return vm.Null(), err
	}
	if reversed {
		x, y = y, x
	}
	if op == vm.Divide && y.Sign() != 0 {
		if c.Want.Kind() == vm.FloatKind { // either may be too large for a float, though their ratio is not
			ratio, _ := new(big.Float).SetPrec(53).Quo(new(big.Float).SetInt(x), new(big.Float).SetInt(y)).Float64()
			return vm.Float(ratio), nil
		}
		if c.Want == fractionType {
			r, err := calculate(op, new(big.Rat).SetInt(x), new(big.Rat).SetInt(y))
			return fractionType.Wrap(&fraction{r}), err
		}
	}
	n, err := calculateWhole(op, x, y)
	return bigValue(n), err
}

func calculateWhole(op vm.Op, x, y *big.Int) (*big.Int, error) {
	n := new(big.Int)
	switch op {
	case vm.Add:
		n.Add(x, y)
	case vm.Subtract:
		n.Sub(x, y)
	case vm.Multiply:
		n.Mul(x, y)
	case vm.And:
		n.And(x, y)
	case vm.Or:
		n.Or(x, y)
	case vm.Xor:
		n.Xor(x, y)
	case vm.Divide, vm.Modulo:
		if y.Sign() == 0 {
			return nil, vm.ErrDivideByZero
		}
		if _, remainder := n.QuoRem(x, y, new(big.Int)); op == vm.Modulo {
			n = remainder
		}
	case vm.Power:
		if y.Sign() < 0 {
			return nil, errors.ErrUnsupported
		}
		if times, _ := y.Float64(); times*float64(x.BitLen()-1) > maxBigintBits {
			return nil, errHugeBigint
		}
		n.Exp(x, y, nil)
	case vm.ShiftLeft, vm.ShiftRight:
		if y.Sign() < 0 {
			return nil, fmt.Errorf("cannot shift by %.40s bits", y.String())
		}
		count, _ := y.Float64()
		if by := uint(min(count, maxBigintBits+1)); op == vm.ShiftLeft {
			n.Lsh(x, by)
		} else {
			n.Rsh(x, by)
		}
	default:
		return nil, errors.ErrUnsupported
	}
	return bounded(n)
}

func (b *bigint) Compare(c *vm.Call, other vm.Value) (int, error) {
	switch data := other.Data().(type) {
	case *bigint:
		return b.n.Cmp(data.n), nil
	case *fraction:
		return new(big.Rat).SetInt(b.n).Cmp(data.ratio), nil
	}
	if s, ok := vm.StringOf(other); ok {
		if n, err := parseWhole(s); err == nil {
			return b.n.Cmp(n), nil
		}
	}
	switch other = c.Convert(other, vm.Numbers); {
	case other.Kind() == vm.IntKind:
		return b.n.Cmp(big.NewInt(other.Int())), nil
	case math.IsNaN(other.Float()):
		return 1, nil
	}
	return new(big.Float).SetInt(b.n).Cmp(big.NewFloat(other.Float())), nil
}

// Convert refuses an integer that is too small.
func (b *bigint) Convert(c *vm.Call) (vm.Value, error) {
	if c.Want.Kind() == vm.IntKind {
		return term(b.n)
	}
	return vm.Null(), errors.ErrUnsupported
}

func (b *bigint) Number() vm.Value {
	if b.n.IsInt64() {
		return vm.Int(b.n.Int64())
	}
	x, _ := b.n.Float64()
	return vm.Float(x)
}

func (b *bigint) Abs() vm.Value                { return bigValue(new(big.Int).Abs(b.n)) }
func (b *bigint) Clone() any                   { return &bigint{b.n} }
func (b *bigint) String() string               { return b.n.String() }
func (b *bigint) MarshalJSON() ([]byte, error) { return b.n.MarshalJSON() }
