package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type address = func(array reg.Register, size uint8) operand.Mem

// accumulate adds v to memory, and spoils v.
func accumulate(v reg.VecVirtual, to operand.Mem) {
	build.VADDPS(to, v, v)
	build.VMOVUPS(v, to)
}

func (is isa) scalar(name string) reg.VecVirtual {
	p, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return is.broadcast(p.Addr)
}

func (is isa) addScaled() {
	is.function("addScaled", "func(dst, src []float32, scale float32)")
	dst, src, scale := base("dst"), base("src"), is.scalar("scale")
	is.each("add", length("dst"), func(at address) {
		v := is.vector()
		build.VMULPS(at(src, 4), scale, v)
		accumulate(v, at(dst, 4))
	})
	finish()
}

func (is isa) addScaledInt8() {
	is.function("addScaledInt8", "func(dst []float32, src []byte, scale float32)")
	dst, src, scale := base("dst"), base("src"), is.scalar("scale")
	is.each("add", length("dst"), func(at address) {
		v := is.vector()
		build.VPMOVSXBD(at(src, 1), v)
		build.VCVTDQ2PS(v, v)
		build.VMULPS(scale, v, v)
		accumulate(v, at(dst, 4))
	})
	finish()
}

func (is isa) addProduct() {
	is.function("addProduct", "func(dst, a, b []float32)")
	dst, a, b := base("dst"), base("a"), base("b")
	is.each("add", length("dst"), func(at address) {
		v := is.load(at(a, 4))
		build.VMULPS(at(b, 4), v, v)
		accumulate(v, at(dst, 4))
	})
	finish()
}

func (is isa) rectify() {
	is.function("rectify", "func(x []float32)")
	x, zero := base("x"), is.load(number(0))
	is.each("clip", length("x"), func(at address) {
		v := is.load(at(x, 4))
		build.VMAXPS(zero, v, v)
		build.VMOVUPS(v, at(x, 4))
	})
	finish()
}

// fold combines all the lanes of v into its first.
func (is isa) fold(v reg.VecVirtual, combine func(...operand.Op)) {
	half := is.vector()
	if is.wide() {
		build.VEXTRACTI64X4(operand.U8(1), v, half.AsY())
		combine(half.AsY(), v.AsY(), v.AsY())
	}
	build.VEXTRACTI128(operand.U8(1), v.AsY(), half.AsX())
	combine(half.AsX(), v.AsX(), v.AsX())
	for _, swap := range []operand.U8{0b01001110, 0b10110001} {
		build.VPSHUFD(swap, v.AsX(), half.AsX())
		combine(half.AsX(), v.AsX(), v.AsX())
	}
}

func (is isa) largest() {
	is.function("largest", "func(x []float32) (top float32)")
	x, top := base("x"), is.load(bits(0xff800000))
	// Beside a NaN, VMAXPS gives the operand that comes first here.
	is.each("compare", length("x"), func(at address) { build.VMAXPS(top, is.load(at(x, 4)), top) })
	is.fold(top, build.VMAXPS)
	build.VZEROUPPER()
	build.Store(top.AsX(), build.Return("top"))
	build.RET()
}

func (is isa) quantize() {
	is.function("quantize", "func(dst []uint8, src []float32) (peak float32)")
	dst, src, n := base("dst"), base("src"), length("src")

	peak, magnitude := is.load(number(1e-20)), is.load(bits(0x7fffffff))
	is.each("measure", n, func(at address) {
		v := is.vector()
		build.VANDPS(at(src, 4), magnitude, v)
		build.VPMAXSD(v, peak, peak)
	})
	is.fold(peak, build.VPMAXSD)

	factor, zero := is.load(number(127)), is.load(bits(128))
	build.VDIVPS(is.broadcast(peak.AsX()), factor, factor)
	is.each("round", n, func(at address) {
		v := is.vector()
		build.VMULPS(at(src, 4), factor, v)
		build.VCVTPS2DQ(v, v)
		build.VPADDD(zero, v, v)
		if is.wide() {
			build.VPMOVDB(v, at(dst, 1))
			return
		}
		half := is.vector()
		build.VEXTRACTI128(operand.U8(1), v, half.AsX())
		build.VPACKSSDW(half.AsX(), v.AsX(), v.AsX())
		build.VPACKUSWB(v.AsX(), v.AsX(), v.AsX())
		build.VMOVQ(v.AsX(), at(dst, 1))
	})
	build.VZEROUPPER()
	build.Store(peak.AsX(), build.Return("peak"))
	build.RET()
}

func (is isa) adam() {
	is.function("adam", "func(weights, grad, mean, square []float32, rate, keep, meanGain, squareGain, epsilon float32)")
	weights, grad, mean, square := base("weights"), base("grad"), base("mean"), base("square")
	rate, keep, epsilon := is.scalar("rate"), is.scalar("keep"), is.scalar("epsilon")
	meanGain, squareGain := is.scalar("meanGain"), is.scalar("squareGain")
	zero, negligible := is.load(number(0)), is.load(number(1e-30))
	// approach moves a running mean towards v, and leaves it in v.
	approach := func(running operand.Mem, v, gain reg.VecVirtual) {
		build.VADDPS(negligible, v, v)
		build.VSUBPS(running, v, v)
		build.VMULPS(gain, v, v)
		accumulate(v, running)
	}
	is.each("update", length("weights"), func(at address) {
		m, s, w := is.load(at(grad, 4)), is.vector(), is.vector()
		build.VMOVUPS(zero, at(grad, 4))
		build.VMULPS(m, m, s)
		approach(at(mean, 4), m, meanGain)
		approach(at(square, 4), s, squareGain)
		build.VSQRTPS(s, s)
		build.VADDPS(epsilon, s, s)
		build.VMULPS(rate, m, m)
		build.VDIVPS(s, m, m)
		build.VMULPS(at(weights, 4), keep, w)
		build.VSUBPS(m, w, w)
		build.VMOVUPS(w, at(weights, 4))
	})
	finish()
}
