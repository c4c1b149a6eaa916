package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomFloats(r *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(3 * r.NormFloat64())
	}
	return x
}

func randomMatrix(r *rand.Rand, rows, cols int) Matrix {
	return View(randomFloats(r, rows*cols), rows, cols)
}

func randomWeights(r *rand.Rand, n int) []byte {
	w := make([]byte, n)
	for i := range w {
		w[i] = byte(r.IntN(2*WeightRange+1) - WeightRange)
	}
	return w
}

// using makes s the active set until the test ends.
func using(t testing.TB, s set) {
	before := active
	active = s
	t.Cleanup(func() { active = before })
}

func TestEverySetGivesTheBitsOfThePlainOne(t *testing.T) {
	kernels := map[string]func(r *rand.Rand) []float32{
		"AddScaled": func(r *rand.Rand) []float32 {
			dst := randomFloats(r, r.IntN(70))
			AddScaled(dst, randomFloats(r, len(dst)), r.Float32())
			return dst
		},
		"AddScaledInt8": func(r *rand.Rand) []float32 {
			dst := randomFloats(r, r.IntN(70))
			AddScaledInt8(dst, randomWeights(r, len(dst)), r.Float32())
			return dst
		},
		"Largest": func(r *rand.Rand) []float32 { return []float32{Largest(randomFloats(r, 1+r.IntN(70)))} },
		"AddProduct": func(r *rand.Rand) []float32 {
			dst := randomFloats(r, r.IntN(70))
			AddProduct(dst, randomFloats(r, len(dst)), randomFloats(r, len(dst)))
			return dst
		},
		"Rectify": func(r *rand.Rand) []float32 {
			x := randomFloats(r, r.IntN(70))
			Rectify(x)
			return x
		},
		"Adam": func(r *rand.Rand) []float32 {
			m := randomMatrix(r, 4, r.IntN(70))
			Rectify(m.Row(3))
			Adam(m.Row(0), m.Row(1), m.Row(2), m.Row(3), &AdamStep{0.01, 0.999, 0.1, 0.02, 1e-8})
			return m.Data
		},
		"LSTMCell": func(r *rand.Rand) []float32 {
			m := randomMatrix(r, 8, Block*(1+r.IntN(3)))
			LSTMCell(m.Data[:4*m.Cols], m.Row(4), m.Row(5), m.Row(6), m.Row(7))
			return m.Data
		},
		"Packed.MulAdd": func(r *rand.Rand) []float32 {
			rows, depth, cols := r.IntN(40), Block*(1+r.IntN(3)), Block*(1+r.IntN(3))
			c := randomMatrix(r, rows+1, cols+5)
			part := c.SliceRows(0, rows).SliceCols(2, cols)
			addend := []Matrix{part, Repeat(randomFloats(r, cols), rows)}[r.IntN(2)]
			var a Quantized
			a.Set(randomMatrix(r, rows, depth))
			Pack(randomWeights(r, depth*cols), randomFloats(r, cols)).MulAdd(part, addend, &a)
			return c.Data
		},
	}
	for name, run := range kernels {
		for _, s := range available() {
			t.Run(name+"/"+s.name, func(t *testing.T) {
				for seed := range uint64(40) {
					using(t, plain)
					want := run(rand.New(rand.NewPCG(seed, 1)))
					using(t, s)
					if got := run(rand.New(rand.NewPCG(seed, 1))); !slices.Equal(got, want) {
						t.Fatalf("seed %d:\n got %v\nwant %v", seed, got, want)
					}
				}
			})
		}
	}
}

func TestMulAddFollowsTheDefinition(t *testing.T) {
	for _, s := range available() {
		using(t, s)
		r := rand.New(rand.NewPCG(1, 2))
		for range 40 {
			rows, depth, cols := 1+r.IntN(14), 1+r.IntN(20), Block*(1+r.IntN(2))
			a, b, c := randomMatrix(r, rows, depth), randomMatrix(r, depth, cols), randomMatrix(r, rows, cols)
			want := View(slices.Clone(c.Data), rows, cols)
			left := a
			if r.IntN(2) == 0 {
				left = randomMatrix(r, depth, rows)
				Transpose(left, a)
				left = left.T()
			}
			MulAdd(c, left, b)
			for i := range rows {
				for j, sum := range want.Row(i) {
					for k, x := range a.Row(i) {
						sum += x * b.Row(k)[j]
					}
					if got := c.Row(i)[j]; math.Abs(float64(got-sum)) > 1e-3 {
						t.Fatalf("%s: cell %d,%d is %v, want %v", s.name, i, j, got, sum)
					}
				}
			}
		}
	}
}

func TestInt8ProductNeitherSaturatesNorDividesByZero(t *testing.T) {
	for _, s := range available() {
		using(t, s)
		for _, x := range []float32{-2, 0, 2} {
			for _, w := range []int8{-WeightRange, WeightRange} {
				var a Quantized
				a.Set(View(slices.Repeat([]float32{x}, Block), 1, Block))
				c := View(make([]float32, Block), 1, Block)
				Pack(slices.Repeat([]byte{byte(w)}, Block*Block), slices.Repeat([]float32{1}, Block)).MulAdd(c, c, &a)
				if want := x * float32(w) * Block; !(math.Abs(float64(c.Data[0]-want)) < 0.01) {
					t.Errorf("%s: %v·%v summed to %v, want %v", s.name, x, w, c.Data[0], want)
				}
			}
		}
	}
}

func TestTanhIsClose(t *testing.T) {
	for x := -10.0; x < 10; x += 0.01 {
		if got := float64(tanh(float32(x))); math.Abs(got-math.Tanh(x)) > 1e-4 || math.Abs(got) > 1 {
			t.Fatalf("tanh(%v) = %v, want %v", x, got, math.Tanh(x))
		}
	}
}

func BenchmarkProducts(b *testing.B) {
	const rows, depth, cols = 252, 256, 512
	r := rand.New(rand.NewPCG(1, 2))
	left, right, c := randomMatrix(r, rows, depth), randomMatrix(r, depth, cols), randomMatrix(r, rows, cols)
	packed := Pack(randomWeights(r, depth*cols), randomFloats(r, cols))
	var q Quantized
	q.Set(left)
	for _, s := range available() {
		for kind, multiply := range []func(){func() { MulAdd(c, left, right) }, func() { packed.MulAdd(c, c, &q) }} {
			b.Run(fmt.Sprint(s.name, "/", []string{"float32", "int8"}[kind]), func(b *testing.B) {
				using(b, s)
				for b.Loop() {
					multiply()
				}
				b.ReportMetric(float64(b.N)*rows*depth*cols/float64(b.Elapsed().Nanoseconds()), "GMAC/s")
			})
		}
	}
}
