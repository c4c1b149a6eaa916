package main

import "math"

// lanes64 float64 values fill a vector of two registers.
const lanes64 = 4

func newQuartet() vector { return newVector(2) }

func doubleKernels() {
	function("sumRows64NEON", "(dst, table []float64, rows []int32, scales []float64, stride int)", sumRows64)
	function("maxRows64NEON", "(dst, table []float64, rows []int32, addends []float64)", maxRows64)
	function("addToRows64NEON", "(src, table []float64, rows []int32, scales []float64, stride int, grid float64)", addToRows64)
	function("mul64NEON", "(dst, a, b []float64, scale float64) (sum float64)", mul64)
	function("dot64NEON", "(a, b []float64) (sum float64)", dot64)
	function("addScaled64NEON", "(dst, a, b []float64, scale float64)", addScaled64)
	function("exp64NEON", "(dst, src []float64) (peak float64)", exp64)
}

// eachStrip cuts the table's n columns into strips of eight, and perhaps a last
// one of four. Body gets where the strip starts, and a vector as wide as it is.
func eachStrip(n register, body func(strip register, v vector)) {
	strip := base("table")
	for _, part := range []struct{ mask, columns int }{{^7, 8}, {4, 4}} {
		emit("AND $%d, %s, %s", part.mask, n, scratch)
		each(scratch, part.columns, func() {
			body(strip, newVector(part.columns/2))
			emit("ADD $%d, %s", 8*part.columns, strip)
		})
	}
}

// eachRow64 runs body on each row of a strip, with its number from the named argument.
func eachRow64(strip register, numbers string, stride register, body func(row register, number vector)) {
	rows, next := base("rows"), base(numbers)
	each(length("rows"), 1, func() {
		row, number := newRegister(), newVector(1)
		emit("MOVW.P 4(%s), %s", rows, row)
		emit("ADD %s<<3, %s, %[1]s", row, strip)
		emit("VLD1R.P (%s)(%s), [V%d.D2]", next, stride, number[0])
		body(row, number)
	})
}

func sumRows64() {
	dst, stride := base("dst"), byteStride("stride", 3)
	eachStrip(length("dst"), func(strip register, sum vector) {
		sum.peek(dst)
		eachRow64(strip, "scales", stride, func(row register, scale vector) {
			v := newVector(len(sum)).peek(row)
			fmul64(v, v, scale)
			fadd64(sum, sum, v)
		})
		sum.store(dst)
	})
}

func maxRows64() {
	dst, stride, lowest := base("dst"), move("$8"), number64(math.Inf(-1))
	eachStrip(length("dst"), func(strip register, peak vector) {
		v := newVector(len(peak))
		fmax64(peak, lowest, lowest)
		eachRow64(strip, "addends", stride, func(row register, addend vector) {
			fadd64(v, v.peek(row), addend)
			fmaxnm64(peak, peak, v)
		})
		fadd64(v, v.peek(dst), peak)
		v.store(dst)
	})
}

// addToRows64 goes row by row, so that rows which overlap get their sums in the twin's order.
func addToRows64() {
	n, grid := length("src"), scalar64("grid")
	eachRow64(base("table"), "scales", byteStride("stride", 3), func(row register, scale vector) {
		src := base("src")
		each(n, lanes64, func() {
			v := newQuartet().load(src)
			fmul64(v, v, scale)
			fadd64(v, v, grid)
			fsub64(v, v, grid)
			fadd64(v, newQuartet().peek(row), v)
			v.store(row)
		})
	})
}

// sumTerms adds up the vectors that term gives for n elements, as the result.
func sumTerms(n register, term func() vector) {
	sums := newQuartet().clear()
	each(n, lanes64, func() { fadd64(sums, sums, term()) })
	sum := sums.at(0)
	fadd64(sum, sum, sums.at(1))
	faddp64(sum, sum, sum)
	emit("FMOVD F%d, %s", sum[0], slot("sum", "", 0))
}

func mul64() {
	dst, a, b, scale := base("dst"), base("a"), base("b"), scalar64("scale")
	sumTerms(length("dst"), func() vector {
		v := newQuartet().load(a)
		fmul64(v, v, scale)
		fmul64(v, v, newQuartet().load(b))
		v.store(dst)
		return v
	})
}

func dot64() {
	a, b := base("a"), base("b")
	sumTerms(length("a"), func() vector {
		v := newQuartet().load(a)
		fmul64(v, v, newQuartet().load(b))
		return v
	})
}

func addScaled64() {
	dst, a, b, scale := base("dst"), base("a"), base("b"), scalar64("scale")
	each(length("dst"), lanes64, func() {
		v := newQuartet().load(b)
		fmul64(v, v, scale)
		fadd64(v, newQuartet().load(a), v)
		v.store(dst)
	})
}

func exp64() {
	dst, src, peak := base("dst"), base("src"), newQuartet().clear()
	low, high, log2E, whole := number64(-230), number64(230), number64(math.Log2E), number64(0x1.8p52+1023)
	ln2 := []vector{number64(0x1.62e42feep-1), number64(0x1.a39ef35793c76p-33)}
	var terms []vector // from 1/12! to 1/0!
	for k, factorial := 12, 479001600.; k >= 0; k, factorial = k-1, factorial/float64(k) {
		terms = append(terms, number64(1/factorial))
	}
	each(length("dst"), lanes64, func() {
		x, shifted, n, v := newQuartet().load(src), newQuartet(), newQuartet(), newQuartet()
		fabs64(v, x)
		fmax64(peak, peak, v)
		fmax64(x, x, low)
		fmin64(x, x, high)
		fmul64(shifted, x, log2E)
		fadd64(shifted, shifted, whole)
		fsub64(n, shifted, whole)
		for _, part := range ln2 {
			fmul64(v, n, part)
			fsub64(x, x, v)
		}
		sum := terms[0]
		for _, term := range terms[1:] {
			fmul64(v, sum, x)
			fadd64(v, v, term)
			sum = v
		}
		exponent(shifted, shifted)
		fmul64(v, v, shifted)
		v.store(dst)
	})
	top, other := peak.at(0), peak.at(1)
	fmax64(top, top, other)
	swapSides(other, top)
	fmax64(top, top, other)
	emit("FMOVD F%d, %s", top[0], slot("peak", "", 0))
}
