package linear

import (
	"math"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// whole returns how much of a dense vector the kernels take.
func whole(v []float64) int { return len(v) &^ (kernel.Lanes64 - 1) }

func dot(a, b []float64) float64 {
	n := whole(a)
	sum := kernel.Dot64(a[:n], b)
	for i := n; i < len(a); i++ {
		sum += a[i] * b[i]
	}
	return sum
}

// combine sets dst to a + scale·b.
func combine(dst, a, b []float64, scale float64) {
	n := whole(dst)
	kernel.AddScaled64(dst[:n], a, b, scale)
	for i := n; i < len(dst); i++ {
		dst[i] = a[i] + scale*b[i]
	}
}

// addScaled adds scale·src to dst.
func addScaled(dst, src []float64, scale float64) { combine(dst, dst, src, scale) }

// multiplyEach sets each dst[i] to a[i]·b[i].
func multiplyEach(dst, a, b []float64) {
	n := whole(dst)
	kernel.Mul64(dst[:n], a, b, 1)
	for i := n; i < len(dst); i++ {
		dst[i] = a[i] * b[i]
	}
}

// exponentiate raises e to each element, in place. Powers beyond ±230 may count as that.
func exponentiate(v []float64) {
	n := whole(v)
	kernel.Exp64(v[:n], v)
	for i := n; i < len(v); i++ {
		v[i] = math.Exp(v[i])
	}
}
