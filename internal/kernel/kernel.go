// Package kernel holds the vector arithmetic of the learners.
//
// Every kernel has a plain Go twin, which defines it and serves other CPUs, and
// AVX2, AVX-512 and NEON versions, chosen at start-up. The assembly comes from the
// programs in gen. All versions give the same bits, except that [MulAdd] rounds
// once per term in assembly and twice in Go.
//
// The twins convert each product with float32(…), which forbids the compiler to
// fuse it into the following sum.
package kernel

//go:generate go run -C gen . -out ../asm_amd64.s -stubs ../asm_amd64.go -pkg kernel
//go:generate go run -C gen ./neon -out ../asm_arm64.s -stubs ../asm_arm64.go

// A set is the kernels of one instruction set. Those over vectors take any
// whole number of lanes.
type set struct {
	name  string
	lanes int

	mulAdd     func(c, a, b Matrix)
	mulAddInt8 func(c, addend Matrix, a *Quantized, b *Packed)

	dotRows      func(dots, x, table []float32, rows []int32)
	addRows      func(dst, table []float32, rows []int32, scale float32)
	exchange     func(sum, x, table []float32, rows []int32, gains []float32)
	prefetchRows func(table []float32, width int, rows []int32)

	quantize      func(dst []uint8, src []float32) (peak float32)
	addScaled     func(dst, src []float32, scale float32)
	addScaledInt8 func(dst []float32, src []byte, scale float32)
	addProduct    func(dst, a, b []float32)
	rectify       func(x []float32)
	largest       func(x []float32) float32
	lstmCell      func(gates, before, cell, squashed, out []float32)
	adam          func(weights, grad, mean, square []float32, rate, keep, meanGain, squareGain, epsilon float32)
}

var plain = set{
	name:          "go",
	lanes:         1,
	mulAdd:        mulAddGo,
	mulAddInt8:    mulAddInt8Go,
	dotRows:       dotRowsGo,
	addRows:       addRowsGo,
	exchange:      exchangeGo,
	prefetchRows:  prefetchRowsGo,
	quantize:      quantizeGo,
	addScaled:     addScaledGo,
	addScaledInt8: addScaledInt8Go,
	addProduct:    addProductGo,
	rectify:       rectifyGo,
	largest:       largestGo,
	lstmCell:      lstmCellGo,
	adam:          adamGo,
}

// active is the fastest set that this CPU runs.
var active = available()[0]

// whole returns how many of n elements the active set can take.
func whole(n int) int { return n &^ (active.lanes - 1) }
