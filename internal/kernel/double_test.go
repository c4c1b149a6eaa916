package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFloat64KernelsGiveTheBitsOfTheirTwins(t *testing.T) {
	run := func(s set64, seed uint64) []float64 {
		r := rand.New(rand.NewPCG(seed, 0))
		random := func(n int) []float64 {
			x := make([]float64, n)
			for i := range x {
				x[i] = 100 * r.NormFloat64()
			}
			return x
		}
		width, stride := Lanes64*r.IntN(20), r.IntN(3)
		rows := make([]int32, r.IntN(6))
		for k := range rows {
			rows[k] = r.Int32N(100)
		}
		table, numbers := random(100+width), random(20)
		sums, peaks, products, added, powers := random(width), random(width), random(width), random(width), random(width)
		s.sumRows(sums, table, rows, numbers, stride)
		s.maxRows(peaks, table, rows, numbers)
		s.addToRows(random(width), table, rows, numbers, stride, 0x1.8p30)
		s.addScaled(added, added, random(width), 0.3)
		results := []float64{s.mul(products, products, random(width), 0.7), s.dot(sums, added), s.exp(powers, powers)}
		return slices.Concat(results, table, sums, peaks, products, added, powers)
	}
	for seed := range uint64(300) {
		if got, want := run(active64, seed), run(plain64, seed); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestExp64IsAccurate(t *testing.T) {
	x := make([]float64, 4000)
	for i := range x {
		x[i] = float64(i-2000) * 0.1149
	}
	got := make([]float64, len(x))
	if peak := Exp64(got, x); peak != -x[0] {
		t.Errorf("the peak is %v, want %v", peak, -x[0])
	}
	for i, power := range got {
		if want := math.Exp(x[i]); math.Abs(power/want-1) > 1e-15 {
			t.Fatalf("exp(%v) = %v, want %v", x[i], power, want)
		}
	}
}
