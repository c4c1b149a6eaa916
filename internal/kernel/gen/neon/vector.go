package main

import "math"

func vectorKernels() {
	function("addScaledNEON", "(dst, src []float32, scale float32)", func() {
		addScaled(base("dst"), base("src"), length("dst"), scalar("scale"))
	})
	function("addScaledInt8NEON", "(dst []float32, src []byte, scale float32)", addScaledInt8)
	function("addProductNEON", "(dst, a, b []float32)", addProduct)
	function("rectifyNEON", "(x []float32)", rectify)
	function("largestNEON", "(x []float32) (top float32)", largest)
	function("quantizeNEON", "(dst []uint8, src []float32) (peak float32)", quantize)
	function("adamNEON", "(weights, grad, mean, square []float32, rate, keep, meanGain, squareGain, epsilon float32)", adam)
}

// accumulate adds a·b to the line at dst, and moves dst on. It overwrites a.
func accumulate(dst register, a, b vector) {
	fmul(a, a, b)
	fadd(a, newLine().peek(dst), a)
	a.store(dst)
}

func addScaled(dst, src, n register, scale vector) {
	each(n, line, func() { accumulate(dst, newLine().load(src), scale) })
}

func addScaledInt8() {
	dst, src, scale := base("dst"), base("src"), scalar("scale")
	each(length("dst"), line, func() {
		bytes, halves, x := newVector(1).load(src), newVector(2), newLine()
		for i := range halves {
			widenBytes[i](halves.at(i), bytes)
		}
		for i := range x {
			widenHalves[i%2](x.at(i), halves.at(i/2))
		}
		scvtf(x, x)
		accumulate(dst, x, scale)
	})
}

func addProduct() {
	dst, a, b := base("dst"), base("a"), base("b")
	each(length("dst"), line, func() { accumulate(dst, newLine().load(a), newLine().load(b)) })
}

func rectify() {
	x, zero := base("x"), newVector(1).clear()
	each(length("x"), line, func() {
		v := newLine().peek(x)
		fmax(v, v, zero)
		v.store(x)
	})
}

func largest() {
	x, top := base("x"), newLine()
	dup(0)(top, number(float32(math.Inf(-1))))
	each(length("x"), line, func() { fmaxnm(top, top, newLine().load(x)) })
	top = fold(top, fmaxnm)
	fmaxnmv(top, top)
	emit("FMOVS F%d, %s", top[0], slot("top", "", 0))
}

func quantize() {
	src, n, peak := base("src"), length("src"), newLine()
	dup(0)(peak, number(1e-20))
	each(n, line, func() {
		v := newLine().load(src)
		fabs(v, v)
		umax(peak, peak, v) // magnitudes order as their bits do
	})
	peak = fold(peak, umax)
	umaxv(peak, peak)
	emit("FMOVS F%d, %s", peak[0], slot("peak", "", 0))

	dst, src, factor, signs := base("dst"), base("src"), number(127), newVector(1)
	dup(0)(peak, peak)
	fdiv(factor, factor, peak)
	signBits(signs)
	each(n, line, func() {
		v := newLine().load(src)
		fmul(v, v, factor)
		fcvtns(v, v)
		bytes := v.at(0)
		evenHalves(bytes, v.at(0), v.at(1))
		evenHalves(v.at(1), v.at(2), v.at(3))
		evenBytes(bytes, bytes, v.at(1))
		eor(bytes, bytes, signs)
		bytes.store(dst)
	})
}

func adam() {
	weights, grad, mean, square := base("weights"), base("grad"), base("mean"), base("square")
	rate, keep, epsilon := scalar("rate"), scalar("keep"), scalar("epsilon")
	meanGain, squareGain := scalar("meanGain"), scalar("squareGain")
	negligible, zero := number(1e-30), newLine().clear()
	each(length("weights"), line, func() {
		g, change := newLine().peek(grad), newLine()
		zero.store(grad)
		// follow moves the running mean at p towards x.
		follow := func(p register, x, gain vector) vector {
			running := newLine().peek(p)
			fadd(change, x, negligible)
			fsub(change, change, running)
			fmul(change, change, gain)
			fadd(running, running, change)
			running.store(p)
			return running
		}
		step := follow(mean, g, meanGain)
		fmul(g, g, g)
		spread := follow(square, g, squareGain)
		fsqrt(spread, spread)
		fadd(spread, spread, epsilon)
		fmul(step, step, rate)
		fdiv(step, step, spread)
		w := newLine().peek(weights)
		fmul(w, w, keep)
		fsub(w, w, step)
		w.store(weights)
	})
}
