// Gen writes the assembly of package kernel. It is a module of its own, so that
// users of Athanor need not download avo.
package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set, with the shape of tile that its registers hold.
type isa struct {
	name           string
	lanes          int
	vector         func() reg.VecVirtual
	tileVectors    int
	rows, int8Rows int
}

func main() {
	for _, is := range []isa{
		{name: "AVX2", lanes: 8, vector: build.YMM, tileVectors: 2, rows: 6, int8Rows: 4},
		{name: "AVX512", lanes: 16, vector: build.ZMM, tileVectors: 4, rows: 6, int8Rows: 6},
	} {
		for rows := 1; rows <= is.rows; rows++ {
			is.tile(rows)
		}
		for rows := 1; rows <= is.int8Rows; rows++ {
			is.tileInt8(rows)
		}
		is.rowKernels()
		is.quantize()
		is.addScaled()
		is.addScaledInt8()
		is.addProduct()
		is.rectify()
		is.largest()
		is.adam()
		is.lstmCell()
	}
	doubleKernels()
	build.Generate()
}

func (is isa) wide() bool { return is.lanes == 16 }

func (is isa) function(name, signature string) {
	build.TEXT(name+is.name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

func param(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }
func base(name string) reg.Register  { return build.Load(build.Param(name).Base(), build.GP64()) }
func length(name string) reg.Register {
	return build.Load(build.Param(name).Len(), build.GP64())
}

// byteStride loads a stride that counts floats.
func byteStride(name string) reg.Register {
	r := param(name)
	build.SHLQ(operand.U8(2), r)
	return r
}

// vectorAt addresses the nth vector after p.
func (is isa) vectorAt(p reg.Register, n int) operand.Mem {
	return operand.Mem{Base: p, Disp: 4 * is.lanes * n}
}

func (is isa) load(from operand.Op) reg.VecVirtual {
	v := is.vector()
	build.VMOVUPS(from, v)
	return v
}

func (is isa) broadcast(from operand.Op) reg.VecVirtual {
	v := is.vector()
	build.VBROADCASTSS(from, v)
	return v
}

var constants = map[uint32]operand.Mem{}

// bits returns a vector in memory with the pattern in every lane.
func bits(pattern uint32) operand.Mem {
	if _, ok := constants[pattern]; !ok {
		constants[pattern] = build.GLOBL(fmt.Sprintf("lanes%08x", pattern), build.RODATA|build.NOPTR)
		for i := range 8 {
			build.DATA(8*i, operand.U64(uint64(pattern)<<32|uint64(pattern)))
		}
	}
	return constants[pattern]
}

func number(x float32) operand.Mem { return bits(math.Float32bits(x)) }

// each runs body on every vector of n elements. Its argument addresses the
// current vector of an array whose elements have the given size.
func (is isa) each(label string, n reg.Register, body func(at address)) {
	i := build.GP64()
	build.XORQ(i, i)
	build.JMP(operand.LabelRef(label + "Test"))
	build.Label(label)
	body(func(array reg.Register, size uint8) operand.Mem {
		return operand.Mem{Base: array, Index: i, Scale: size}
	})
	build.ADDQ(operand.U8(is.lanes), i)
	build.Label(label + "Test")
	build.CMPQ(i, n)
	build.JLT(operand.LabelRef(label))
}
