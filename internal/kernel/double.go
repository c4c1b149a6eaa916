package kernel

import "math"

// The kernels in this file work on float64, for lattices and their optimisers.
// Their vectors hold a multiple of Lanes64 elements. They have no AVX-512
// version, since their rows are too short to fill wider registers.
//
// A table is addressed by the offsets of its rows, each as long as the vector
// that goes with it. The assembly does not check those offsets.

// Lanes64 divides the length of every vector of float64.
const Lanes64 = 4

// A set64 is the float64 kernels of one instruction set.
type set64 struct {
	sumRows   func(dst, table []float64, rows []int32, scales []float64, stride int)
	maxRows   func(dst, table []float64, rows []int32, addends []float64)
	addToRows func(src, table []float64, rows []int32, scales []float64, stride int, grid float64)
	mul       func(dst, a, b []float64, scale float64) float64
	dot       func(a, b []float64) float64
	addScaled func(dst, a, b []float64, scale float64)
	exp       func(dst, src []float64) float64
}

var (
	plain64  = set64{sumRows64Go, maxRows64Go, addToRows64Go, mul64Go, dot64Go, addScaled64Go, exp64Go}
	active64 = fastest64()
)

// SumRows64 adds to dst the rows of a table, the kth times scales[k·stride].
func SumRows64(dst, table []float64, rows []int32, scales []float64, stride int) {
	active64.sumRows(dst, table, rows, scales, stride)
}

func sumRows64Go(dst, table []float64, rows []int32, scales []float64, stride int) {
	for k, row := range rows {
		addScaled64Go(dst, dst, table[row:], scales[k*stride])
	}
}

// MaxRows64 adds to each dst[j] the largest of table[rows[k]+j] + addends[k].
func MaxRows64(dst, table []float64, rows []int32, addends []float64) {
	active64.maxRows(dst, table, rows, addends)
}

func maxRows64Go(dst, table []float64, rows []int32, addends []float64) {
	for j := range dst {
		peak := math.Inf(-1)
		for k, row := range rows {
			if v := table[int(row)+j] + addends[k]; v > peak {
				peak = v
			}
		}
		dst[j] += peak
	}
}

// AddToRows64 adds src to rows of a table, to the kth times scales[k·stride].
// Each product is first rounded by adding and subtracting grid.
func AddToRows64(src, table []float64, rows []int32, scales []float64, stride int, grid float64) {
	active64.addToRows(src, table, rows, scales, stride, grid)
}

func addToRows64Go(src, table []float64, rows []int32, scales []float64, stride int, grid float64) {
	for k, row := range rows {
		dst, scale := table[row:][:len(src)], scales[k*stride]
		for j, v := range src {
			dst[j] += float64(v*scale) + grid - grid
		}
	}
}

// Mul64 sets each dst[i] to a[i]·scale·b[i], and returns their sum.
func Mul64(dst, a, b []float64, scale float64) float64 {
	return active64.mul(dst, a[:len(dst)], b[:len(dst)], scale)
}

func mul64Go(dst, a, b []float64, scale float64) float64 {
	var sums [Lanes64]float64
	for i := range dst {
		dst[i] = float64(a[i] * scale * b[i])
		sums[i%Lanes64] += dst[i]
	}
	return (sums[0] + sums[2]) + (sums[1] + sums[3])
}

// Dot64 returns the dot product.
func Dot64(a, b []float64) float64 { return active64.dot(a, b[:len(a)]) }

func dot64Go(a, b []float64) float64 {
	var sums [Lanes64]float64
	for i, v := range a {
		sums[i%Lanes64] += float64(v * b[i])
	}
	return (sums[0] + sums[2]) + (sums[1] + sums[3])
}

// AddScaled64 sets dst to a + scale·b.
func AddScaled64(dst, a, b []float64, scale float64) {
	active64.addScaled(dst, a[:len(dst)], b[:len(dst)], scale)
}

func addScaled64Go(dst, a, b []float64, scale float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + float64(b[i]*scale)
	}
}

// Exp64 sets each dst[i] to e to the power src[i], held within ±230 so that
// products of three results stay in range. It returns the largest |src[i]|.
func Exp64(dst, src []float64) float64 { return active64.exp(dst, src[:len(dst)]) }

// exp64Go splits x into n·ln 2 + r, and sums the Taylor series of r.
func exp64Go(dst, src []float64) (peak float64) {
	const (
		whole          = 0x1.8p52 + 1023 // rounds to an integer, and leaves 2ⁿ's exponent in the low bits
		ln2Hi, ln2Rest = 0x1.62e42feep-1, 0x1.a39ef35793c76p-33
	)
	for i, x := range src {
		peak = max(peak, math.Abs(x))
		x = min(max(x, -230), 230)
		shifted := float64(x*math.Log2E) + whole
		n := shifted - whole
		r := x - float64(n*ln2Hi) - float64(n*ln2Rest)
		sum := inverseFactorials[0]
		for _, term := range inverseFactorials[1:] {
			sum = float64(sum*r) + term
		}
		dst[i] = sum * math.Float64frombits(math.Float64bits(shifted)<<52)
	}
	return peak
}

var inverseFactorials = [...]float64{
	1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320, 1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2, 1, 1,
}
