package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTablesGiveTheSameBitsInEverySet(t *testing.T) {
	run := func(s set, seed uint64) []float32 {
		using(t, s)
		r := rand.New(rand.NewPCG(seed, 0))
		size := 1 + r.IntN(70)
		table := NewTable(9, size)
		for i := range table.Len() {
			copy(table.Row(i), randomFloats(r, size))
		}
		rows := make([]int32, r.IntN(12)) // with repeats
		for i := range rows {
			rows[i] = r.Int32N(7)
		}
		x, sum, dots := table.Row(7), table.Row(8), make([]float32, len(rows))
		table.Prefetch(rows)
		table.Dots(dots, x, rows)
		for i, row := range rows {
			want := 0.0
			for j, v := range table.Row(int(row)) {
				want += float64(v) * float64(x[j])
			}
			if math.Abs(want-float64(dots[i])) > 1e-3 {
				t.Errorf("%s: dot product %g, want %g", s.name, dots[i], want)
			}
		}
		table.AddTo(sum, rows, 0.3)
		table.Exchange(sum, x, rows, randomFloats(r, len(rows)))
		return append(dots, table.data...)
	}
	for _, s := range available() {
		for seed := range uint64(100) {
			if !slices.Equal(run(s, seed), run(plain, seed)) {
				t.Fatalf("%s differs from its twin with seed %d", s.name, seed)
			}
		}
	}
}
