package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rowKernels writes the kernels of kernel.Table.
func (is isa) rowKernels() {
	is.dotRows()
	is.addRows()
	is.exchange()
	is.prefetchRows()
}

// eachRow runs body on the rows that the parameters table and rows select. It
// gives the row's start, and the means to address its element of another array.
func eachRow(width reg.Register, body func(row reg.Register, at address)) {
	table, rows := base("table"), base("rows")
	isa{lanes: 1}.each("rows", length("rows"), func(at address) {
		row := build.GP64()
		build.MOVLQSX(at(rows, 4), row)
		build.IMULQ(width, row)
		build.LEAQ(operand.Mem{Base: table, Index: row, Scale: 4}, row)
		body(row, at)
	})
}

// eachLine steps through width floats by cache lines.
func eachLine(width reg.Register, body func(at address)) {
	isa{lanes: 16}.each("lines", width, body)
}

// dotRows keeps sixteen partial sums in every instruction set, so that all give
// the same bits.
func (is isa) dotRows() {
	is.function("dotRows", "func(dots, x, table []float32, rows []int32)")
	dots, x, width := base("dots"), base("x"), length("x")
	eachRow(width, func(row reg.Register, ofRow address) {
		sums := make([]reg.VecVirtual, 16/is.lanes)
		for i := range sums {
			sums[i] = is.load(number(0))
		}
		eachLine(width, func(at address) {
			for i, sum := range sums {
				v := is.load(at(row, 4).Offset(4 * is.lanes * i))
				build.VMULPS(at(x, 4).Offset(4*is.lanes*i), v, v)
				build.VADDPS(v, sum, sum)
			}
		})
		sum, half := sums[0], sums[len(sums)-1]
		if is.wide() {
			half = is.vector()
			build.VEXTRACTF64X4(operand.U8(1), sum, half.AsY())
		}
		build.VADDPS(half.AsY(), sum.AsY(), sum.AsY())
		build.VEXTRACTF128(operand.U8(1), sum.AsY(), half.AsX())
		build.VADDPS(half.AsX(), sum.AsX(), sum.AsX())
		for _, swap := range []operand.U8{0b01001110, 0b10110001} {
			build.VPSHUFD(swap, sum.AsX(), half.AsX())
			build.VADDPS(half.AsX(), sum.AsX(), sum.AsX())
		}
		build.VMOVSS(sum.AsX(), ofRow(dots, 4))
	})
	finish()
}

func (is isa) addRows() {
	is.function("addRows", "func(dst, table []float32, rows []int32, scale float32)")
	dst, width, scale := base("dst"), length("dst"), is.scalar("scale")
	eachRow(width, func(row reg.Register, _ address) {
		is.each("add", width, func(at address) {
			v := is.vector()
			build.VMULPS(at(row, 4), scale, v)
			accumulate(v, at(dst, 4))
		})
	})
	finish()
}

func (is isa) exchange() {
	is.function("exchange", "func(sum, x, table []float32, rows []int32, gains []float32)")
	sum, x, width, gains := base("sum"), base("x"), length("x"), base("gains")
	eachRow(width, func(row reg.Register, ofRow address) {
		gain := is.broadcast(ofRow(gains, 4))
		is.each("add", width, func(at address) {
			r, v := is.load(at(row, 4)), is.vector()
			build.VMULPS(gain, r, v)
			accumulate(v, at(sum, 4))
			build.VMULPS(at(x, 4), gain, v)
			build.VADDPS(r, v, v)
			build.VMOVUPS(v, at(row, 4))
		})
	})
	finish()
}

func (is isa) prefetchRows() {
	is.function("prefetchRows", "func(table []float32, width int, rows []int32)")
	width := param("width")
	eachRow(width, func(row reg.Register, _ address) {
		eachLine(width, func(at address) { build.PREFETCHT0(at(row, 4)) })
	})
	build.RET()
}
