package numberlib

import (
	"math/big"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Saved gives the sign and the big-endian bytes.
func (b *bigint) Saved() []vm.Value {
	return []vm.Value{vm.Bool(b.n.Sign() < 0), vm.String(string(b.n.Bytes()))}
}

func (b *bigint) Restore(_ *vm.Call, parts []vm.Value) bool {
	if !vm.AreKinds(parts, vm.BoolKind, vm.StringKind) {
		return false
	}
	if b.n = new(big.Int).SetBytes([]byte(parts[1].String())); parts[0].Bool() {
		b.n.Neg(b.n)
	}
	return b.n.BitLen() <= maxBigintBits
}

// Saved gives the numerator and the denominator, each as a bigint does.
func (f *fraction) Saved() []vm.Value {
	return append((&bigint{f.ratio.Num()}).Saved(), (&bigint{f.ratio.Denom()}).Saved()...)
}

func (f *fraction) Restore(c *vm.Call, parts []vm.Value) bool {
	var n, d bigint
	if len(parts) != 4 || !n.Restore(c, parts[:2]) || !d.Restore(c, parts[2:]) ||
		d.n.Sign() == 0 || max(n.n.BitLen(), d.n.BitLen()) > maxFractionBits {
		return false
	}
	f.ratio = new(big.Rat).SetFrac(n.n, d.n)
	return true
}
