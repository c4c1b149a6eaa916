package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestInt8ProductFollowsTheDefinition(t *testing.T) {
	for _, s := range available() {
		using(t, s)
		r := rand.New(rand.NewPCG(1, 2))
		for round := range 40 {
			rows, depth, cols := 1+round/2, Block*(1+r.IntN(4)), Block*(1+r.IntN(2))
			left, weights, scales := randomMatrix(r, rows, depth), randomWeights(r, depth*cols), randomFloats(r, cols)
			if round%2 == 1 { // sums as large as they get, with signs that differ between neighbours
				for i := range left.Data {
					left.Data[i] = []float32{1, -1, -1, 1, 1}[i/depth%5]
				}
				for i := range weights {
					weights[i] = byte([]int8{WeightRange, -WeightRange, -WeightRange}[i/depth%3])
				}
			}
			var a Quantized
			a.Set(left)
			c, addend := randomMatrix(r, rows, cols), randomMatrix(r, rows, cols)
			Pack(weights, scales).MulAdd(c, addend, &a)
			for i := range rows {
				for j, got := range c.Row(i) {
					sum := 0
					for k := range depth {
						sum += (int(a.values[i*depth+k]) - inputZero) * int(int8(weights[j*depth+k]))
					}
					if want := addend.Row(i)[j] + float32(float32(sum)*scales[j]*a.scales[i]); got != want {
						t.Fatalf("%s, round %d: cell %d,%d is %v, want %v", s.name, round, i, j, got, want)
					}
				}
			}
		}
	}
}
