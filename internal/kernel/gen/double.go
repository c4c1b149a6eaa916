package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// doubles is AVX2 on float64.
var doubles = isa{name: "64AVX2", lanes: 4, vector: build.YMM, tileVectors: 8}

func doubleKernels() {
	sumRows64()
	maxRows64()
	addToRows64()
	mul64()
	dot64()
	addScaled64()
	exp64()
}

var constants64 = map[uint64]operand.Mem{}

func bits64(pattern uint64) operand.Mem {
	if _, ok := constants64[pattern]; !ok {
		constants64[pattern] = build.GLOBL(fmt.Sprintf("double%016x", pattern), build.RODATA|build.NOPTR)
		for i := range doubles.lanes {
			build.DATA(8*i, operand.U64(pattern))
		}
	}
	return constants64[pattern]
}

func number64(x float64) operand.Mem { return bits64(math.Float64bits(x)) }

func broadcast64(from operand.Op) reg.VecVirtual {
	v := build.YMM()
	build.VBROADCASTSD(from, v)
	return v
}

func scalar64(name string) reg.VecVirtual {
	p, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return broadcast64(p.Addr)
}

func nth64(p reg.Register, n int) operand.Mem { return operand.Mem{Base: p, Disp: 32 * n} }

// returnFolded combines the four lanes of v and returns the result.
func returnFolded(v reg.VecVirtual, combine func(...operand.Op)) {
	other := build.XMM()
	build.VEXTRACTF128(operand.U8(1), v, other)
	combine(other, v.AsX(), v.AsX())
	build.VUNPCKHPD(v.AsX(), v.AsX(), other)
	combine(other, v.AsX(), v.AsX())
	build.VZEROUPPER()
	build.Store(v.AsX(), build.ReturnIndex(0))
	build.RET()
}

// eachRow64 runs body on the address of each row of the table, with the row's
// number from the named array in every lane.
func eachRow64(label string, table reg.Register, numbers string, stride reg.Register, body func(row reg.Register, x reg.VecVirtual)) {
	rows, next := base("rows"), base(numbers)
	isa{lanes: 1}.each(label, length("rows"), func(at address) {
		row := build.GP64()
		build.MOVLQSX(at(rows, 4), row)
		build.LEAQ(operand.Mem{Base: table, Index: row, Scale: 8}, row)
		x := broadcast64(operand.Mem{Base: next})
		build.LEAQ(operand.Mem{Base: next, Index: stride, Scale: 8}, next)
		body(row, x)
	})
}

// eachTile64 cuts dst and the table into bands of as many vectors as the
// registers hold, and then one narrower band.
func eachTile64(body func(label string, dst, table reg.Register, vectors int)) {
	dst, table, left := base("dst"), base("table"), length("dst")
	build.Label("band")
	for vectors := 1; vectors < doubles.tileVectors; vectors++ {
		build.CMPQ(left, operand.U8(vectors*doubles.lanes))
		build.JEQ(operand.LabelRef(fmt.Sprint("last", vectors)))
	}
	width := doubles.tileVectors * doubles.lanes
	build.SUBQ(operand.U8(width), left)
	build.JLT(operand.LabelRef("done"))
	body("wide", dst, table, doubles.tileVectors)
	build.ADDQ(operand.U32(8*width), dst)
	build.ADDQ(operand.U32(8*width), table)
	build.JMP(operand.LabelRef("band"))
	for vectors := 1; vectors < doubles.tileVectors; vectors++ {
		build.Label(fmt.Sprint("last", vectors))
		body(fmt.Sprint("narrow", vectors), dst, table, vectors)
		finish()
	}
	build.Label("done")
	finish()
}

func sumRows64() {
	doubles.function("sumRows", "func(dst, table []float64, rows []int32, scales []float64, stride int)")
	stride := param("stride")
	eachTile64(func(label string, dst, table reg.Register, vectors int) {
		sums := make([]reg.VecVirtual, vectors)
		for i := range sums {
			sums[i] = doubles.load(nth64(dst, i))
		}
		eachRow64(label, table, "scales", stride, func(row reg.Register, scale reg.VecVirtual) {
			for i, sum := range sums {
				v := build.YMM()
				build.VMULPD(nth64(row, i), scale, v)
				build.VADDPD(v, sum, sum)
			}
		})
		for i, sum := range sums {
			build.VMOVUPD(sum, nth64(dst, i))
		}
	})
}

func maxRows64() {
	doubles.function("maxRows", "func(dst, table []float64, rows []int32, addends []float64)")
	stride := build.GP64()
	build.MOVQ(operand.U32(1), stride)
	eachTile64(func(label string, dst, table reg.Register, vectors int) {
		peaks := make([]reg.VecVirtual, vectors)
		for i := range peaks {
			peaks[i] = doubles.load(number64(math.Inf(-1)))
		}
		eachRow64(label, table, "addends", stride, func(row reg.Register, addend reg.VecVirtual) {
			for i, peak := range peaks {
				v := build.YMM()
				build.VADDPD(nth64(row, i), addend, v)
				build.VMAXPD(peak, v, peak)
			}
		})
		for i, peak := range peaks {
			build.VADDPD(nth64(dst, i), peak, peak)
			build.VMOVUPD(peak, nth64(dst, i))
		}
	})
}

func addToRows64() {
	doubles.function("addToRows", "func(src, table []float64, rows []int32, scales []float64, stride int, grid float64)")
	src, n, grid := base("src"), length("src"), scalar64("grid")
	eachRow64("row", base("table"), "scales", param("stride"), func(row reg.Register, scale reg.VecVirtual) {
		doubles.each("add", n, func(at address) {
			v := build.YMM()
			build.VMULPD(at(src, 8), scale, v)
			build.VADDPD(grid, v, v)
			build.VSUBPD(grid, v, v)
			build.VADDPD(at(row, 8), v, v)
			build.VMOVUPD(v, at(row, 8))
		})
	})
	finish()
}

func mul64() {
	doubles.function("mul", "func(dst, a, b []float64, scale float64) float64")
	dst, a, b, scale, sum := base("dst"), base("a"), base("b"), scalar64("scale"), doubles.load(number64(0))
	doubles.each("multiply", length("dst"), func(at address) {
		v := build.YMM()
		build.VMULPD(at(a, 8), scale, v)
		build.VMULPD(at(b, 8), v, v)
		build.VMOVUPD(v, at(dst, 8))
		build.VADDPD(v, sum, sum)
	})
	returnFolded(sum, build.VADDPD)
}

func dot64() {
	doubles.function("dot", "func(a, b []float64) float64")
	a, b, sum := base("a"), base("b"), doubles.load(number64(0))
	doubles.each("multiply", length("a"), func(at address) {
		v := doubles.load(at(a, 8))
		build.VMULPD(at(b, 8), v, v)
		build.VADDPD(v, sum, sum)
	})
	returnFolded(sum, build.VADDPD)
}

func addScaled64() {
	doubles.function("addScaled", "func(dst, a, b []float64, scale float64)")
	dst, a, b, scale := base("dst"), base("a"), base("b"), scalar64("scale")
	doubles.each("add", length("dst"), func(at address) {
		v := build.YMM()
		build.VMULPD(at(b, 8), scale, v)
		build.VADDPD(at(a, 8), v, v)
		build.VMOVUPD(v, at(dst, 8))
	})
	finish()
}

func exp64() {
	doubles.function("exp", "func(dst, src []float64) float64")
	dst, src, peak := base("dst"), base("src"), doubles.load(number64(0))
	whole := doubles.load(number64(0x1.8p52 + 1023))
	doubles.each("raise", length("dst"), func(at address) {
		x, shifted, n, v := doubles.load(at(src, 8)), build.YMM(), build.YMM(), build.YMM()
		build.VANDPD(bits64(1<<63-1), x, v)
		build.VMAXPD(v, peak, peak)
		build.VMAXPD(number64(-230), x, x)
		build.VMINPD(number64(230), x, x)
		build.VMULPD(number64(math.Log2E), x, shifted)
		build.VADDPD(whole, shifted, shifted)
		build.VSUBPD(whole, shifted, n)
		for _, part := range []float64{0x1.62e42feep-1, 0x1.a39ef35793c76p-33} {
			build.VMULPD(number64(part), n, v)
			build.VSUBPD(v, x, x)
		}
		factorial := 479001600.0
		sum := doubles.load(number64(1 / factorial))
		for degree := 12; degree > 0; degree-- {
			factorial /= float64(degree)
			build.VMULPD(x, sum, sum)
			build.VADDPD(number64(1/factorial), sum, sum)
		}
		build.VPSLLQ(operand.U8(52), shifted, shifted)
		build.VMULPD(shifted, sum, sum)
		build.VMOVUPD(sum, at(dst, 8))
	})
	returnFolded(peak, build.VMAXPD)
}
