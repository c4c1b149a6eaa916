package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// rowCursor addresses up to six rows, stride bytes apart, with two registers.
type rowCursor struct{ first, fourth, stride reg.Register }

func newRowCursor(first, stride reg.Register) rowCursor {
	fourth := build.GP64()
	build.LEAQ(operand.Mem{Base: first, Index: stride, Scale: 2}, fourth)
	build.ADDQ(stride, fourth)
	return rowCursor{first, fourth, stride}
}

func (c rowCursor) row(i int) operand.Mem {
	m := operand.Mem{Base: []reg.Register{c.first, c.fourth}[i/3]}
	if i%3 > 0 {
		m.Index, m.Scale = c.stride, uint8(i%3)
	}
	return m
}

func (c rowCursor) advance(by operand.Op) {
	build.ADDQ(by, c.first)
	build.ADDQ(by, c.fourth)
}

// loadRow loads the vectors of one row of a tile.
func (is isa) loadRow(from operand.Mem) []reg.VecVirtual {
	row := make([]reg.VecVirtual, is.tileVectors)
	for j := range row {
		row[j] = is.load(from.Offset(4 * is.lanes * j))
	}
	return row
}

// tile keeps a block of c in registers while it walks down the depth.
func (is isa) tile(rows int) {
	is.function(fmt.Sprint("tile", rows),
		"func(depth int, a *float32, aRow, aCol int, b *float32, bRow int, c *float32, cRow int)")
	depth, b, bRow, aCol := param("depth"), param("b"), byteStride("bRow"), byteStride("aCol")
	a := newRowCursor(param("a"), byteStride("aRow"))
	c := newRowCursor(param("c"), byteStride("cRow"))
	sums := make([][]reg.VecVirtual, rows)
	for i := range sums {
		sums[i] = is.loadRow(c.row(i))
	}

	build.Label("deeper")
	weights := is.loadRow(operand.Mem{Base: b})
	for i := range sums {
		x := is.broadcast(a.row(i))
		for j, sum := range sums[i] {
			build.VFMADD231PS(weights[j], x, sum)
		}
	}
	a.advance(aCol)
	build.ADDQ(bRow, b)
	build.DECQ(depth)
	build.JNZ(operand.LabelRef("deeper"))

	for i := range sums {
		for j, sum := range sums[i] {
			build.VMOVUPS(sum, c.row(i).Offset(4*is.lanes*j))
		}
	}
	finish()
}

// tileInt8 is tile on bytes: each lane takes four steps of the depth at once.
func (is isa) tileInt8(rows int) {
	is.function(fmt.Sprint("tileInt8x", rows),
		"func(depth int, a *uint8, aScale *float32, b *byte, bZero *int32, bScale *float32, addend *float32, addendRow int, c *float32, cRow int)")
	depth, b, bZero := param("depth"), param("b"), param("bZero")
	a := newRowCursor(param("a"), param("depth"))
	sums := make([][]reg.VecVirtual, rows)
	for i := range sums {
		sums[i] = is.loadRow(operand.Mem{Base: bZero})
	}
	addQuads := is.quadAdder()

	build.Label("deeper")
	weights := is.loadRow(operand.Mem{Base: b})
	for i := range sums {
		x := is.vector()
		build.VPBROADCASTD(a.row(i), x)
		for j, sum := range sums[i] {
			addQuads(weights[j], x, sum)
		}
	}
	a.advance(operand.U8(4))
	build.ADDQ(operand.U32(4*64), b)
	build.SUBQ(operand.U8(4), depth)
	build.JNZ(operand.LabelRef("deeper"))

	aScale, bScale := param("aScale"), param("bScale")
	addend := newRowCursor(param("addend"), byteStride("addendRow"))
	c := newRowCursor(param("c"), byteStride("cRow"))
	for i := range sums {
		rowScale := is.broadcast(operand.Mem{Base: aScale, Disp: 4 * i})
		for j, sum := range sums[i] {
			build.VCVTDQ2PS(sum, sum)
			build.VMULPS(is.vectorAt(bScale, j), sum, sum)
			build.VMULPS(rowScale, sum, sum)
			build.VADDPS(addend.row(i).Offset(4*is.lanes*j), sum, sum)
			build.VMOVUPS(sum, c.row(i).Offset(4*is.lanes*j))
		}
	}
	finish()
}

// quadAdder returns the code that adds four byte products to each lane of sum.
func (is isa) quadAdder() func(weights, x, sum reg.VecVirtual) {
	if is.wide() {
		return func(weights, x, sum reg.VecVirtual) { build.VPDPBUSD(weights, x, sum) }
	}
	ones := is.load(bits(0x00010001))
	return func(weights, x, sum reg.VecVirtual) {
		t := is.vector()
		build.VPMADDUBSW(weights, x, t)
		build.VPMADDWD(ones, t, t)
		build.VPADDD(t, sum, sum)
	}
}
