package kernel

import "math"

// AddScaled adds scale·src to dst.
func AddScaled(dst, src []float32, scale float32) {
	n := whole(len(dst))
	active.addScaled(dst[:n], src[:n], scale)
	addScaledGo(dst[n:], src[n:], scale)
}

func addScaledGo(dst, src []float32, scale float32) {
	src = src[:len(dst)]
	for i := range dst {
		dst[i] += float32(src[i] * scale)
	}
}

// AddScaledInt8 adds scale·src, read as signed bytes, to dst.
func AddScaledInt8(dst []float32, src []byte, scale float32) {
	n := whole(len(dst))
	active.addScaledInt8(dst[:n], src[:n], scale)
	addScaledInt8Go(dst[n:], src[n:], scale)
}

func addScaledInt8Go(dst []float32, src []byte, scale float32) {
	for i := range dst {
		dst[i] += float32(float32(int8(src[i])) * scale)
	}
}

// AddProduct adds a[i]·b[i] to each dst[i].
func AddProduct(dst, a, b []float32) {
	n := whole(len(dst))
	active.addProduct(dst[:n], a[:n], b[:n])
	addProductGo(dst[n:], a[n:], b[n:])
}

func addProductGo(dst, a, b []float32) {
	for i := range dst {
		dst[i] += float32(a[i] * b[i])
	}
}

// Rectify replaces the negative values of x by zero.
func Rectify(x []float32) {
	n := whole(len(x))
	active.rectify(x[:n])
	rectifyGo(x[n:])
}

func rectifyGo(x []float32) {
	for i, v := range x {
		x[i] = max(v, 0)
	}
}

// Largest returns the largest value in x, or minus infinity if there is none.
func Largest(x []float32) float32 {
	n := whole(len(x))
	return max(active.largest(x[:n]), largestGo(x[n:]))
}

func largestGo(x []float32) float32 {
	top := float32(math.Inf(-1))
	for _, v := range x {
		if v > top {
			top = v
		}
	}
	return top
}

// An AdamStep holds the constants of one update by Adam (Kingma and Ba, 2015).
type AdamStep struct {
	Rate                 float32 // with the bias corrections folded in
	Keep                 float32 // the share of a weight that survives weight decay
	MeanGain, SquareGain float32 // 1-β₁ and 1-β₂
	Epsilon              float32
}

// negligible is added to the running means, which would otherwise decay into
// denormal numbers where a gradient stays zero. Those are slow on many CPUs.
const negligible = 1e-30

// Adam moves weights against grad, updates the running mean of the gradient and
// of its square, and clears grad.
func Adam(weights, grad, mean, square []float32, s *AdamStep) {
	n := whole(len(weights))
	active.adam(weights[:n], grad[:n], mean[:n], square[:n], s.Rate, s.Keep, s.MeanGain, s.SquareGain, s.Epsilon)
	adamGo(weights[n:], grad[n:], mean[n:], square[n:], s.Rate, s.Keep, s.MeanGain, s.SquareGain, s.Epsilon)
}

func adamGo(weights, grad, mean, square []float32, rate, keep, meanGain, squareGain, epsilon float32) {
	for i := range weights {
		g := grad[i]
		mean[i] += float32((g + negligible - mean[i]) * meanGain)
		square[i] += float32((float32(g*g) + negligible - square[i]) * squareGain)
		spread := float32(math.Sqrt(float64(square[i]))) + epsilon
		weights[i] = float32(weights[i]*keep) - mean[i]*rate/spread
		grad[i] = 0
	}
}
