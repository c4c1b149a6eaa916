package main

import "fmt"

// A tile is one line wide, and has as many rows as the registers hold.
func tiles() {
	for rows := 1; rows <= 6; rows++ {
		tile(rows)
	}
	for rows := 1; rows <= 5; rows++ {
		tileInt8(rows, "Dot", sumWithDot)
	}
	for rows := 1; rows <= 2; rows++ {
		tileInt8(rows, "NEON", sumWithoutDot)
	}
}

// rowPointers returns first, and pointers to the rows after it.
func rowPointers(first, stride register, rows int) []register {
	pointers := []register{first}
	for i := 1; i < rows; i++ {
		pointers = append(pointers, newRegister())
		emit("ADD %s, %s, %s", stride, pointers[i-1], pointers[i])
	}
	return pointers
}

// tile keeps a block of c in registers while it walks down the depth.
func tile(rows int) {
	const signature = "(depth int, a *float32, aRow, aCol int, b *float32, bRow int, c *float32, cRow int)"
	function(fmt.Sprint("tile", rows, "NEON"), signature, func() {
		a, aCol := rowPointers(param("a"), byteStride("aRow", 2), rows), byteStride("aCol", 2)
		b, bRow := param("b"), byteStride("bRow", 2)
		c, cRow := param("c"), byteStride("cRow", 2)
		sums := make([]vector, rows)
		for i := range sums {
			sums[i] = newLine().loadRow(c, cRow)
		}
		each(param("depth"), 1, func() {
			weights, inputs := newLine().loadRow(b, bRow), newLine()
			for i, sum := range sums {
				x := inputs.at(i % len(inputs))
				emit("VLD1R.P (%s)(%s), %s", a[i], aCol, x)
				fmla(sum, weights, x)
			}
		})
		c = param("c")
		for _, sum := range sums {
			sum.storeRow(c, cRow)
		}
	})
}

// The layout of packed weights, in bytes: a register holds a quad of the depth
// for each of four columns, and the next quad is a block of columns further on.
const (
	quadStride = 256
	quads      = 4 // in a register of inputs
)

// tileInt8 is tile on bytes. NEON multiplies signed by signed, so the inputs'
// top bits are flipped, which takes away their offset; bZero is then not needed.
func tileInt8(rows int, suffix string, sum func(depth register, a []register, b register) []vector) {
	const signature = "(depth int, a *uint8, aScale *float32, b *byte, bZero *int32, bScale *float32, " +
		"addend *float32, addendRow int, c *float32, cRow int)"
	function(fmt.Sprint("tileInt8x", rows, suffix), signature, func() {
		depth := param("depth")
		sums := sum(depth, rowPointers(param("a"), depth, rows), param("b"))

		columnScales, rowScale, start := newLine().peek(param("bScale")), newVector(1), newLine()
		aScale, addend, addendRow := param("aScale"), param("addend"), byteStride("addendRow", 2)
		c, cRow := param("c"), byteStride("cRow", 2)
		for _, sum := range sums {
			emit("VLD1R.P 4(%s), %s", aScale, rowScale)
			scvtf(sum, sum)
			fmul(sum, sum, columnScales)
			fmul(sum, sum, rowScale)
			fadd(sum, start.loadRow(addend, addendRow), sum)
			sum.storeRow(c, cRow)
		}
	})
}

func sumWithDot(depth register, a []register, b register) []vector {
	sums := make([]vector, len(a))
	for i := range sums {
		sums[i] = newLine().clear()
	}
	scoped(func() {
		stride, signs := move(fmt.Sprint("$", quadStride)), newVector(1)
		signBits(signs)
		each(depth, 4*quads, func() {
			inputs, weights := newVector(len(a)), newLine()
			for i := range a {
				inputs.at(i).load(a[i])
			}
			eor(inputs, inputs, signs)
			for quad := range quads {
				weights.loadRow(b, stride)
				for i, sum := range sums {
					sdot(quad)(sum, weights, inputs.at(i))
				}
			}
		})
	})
	return sums
}

// sumWithoutDot adds four products in 16 bits before it widens them, which the
// ranges allow: 4·127·64 < 2¹⁵. Each column has two lanes until the end.
func sumWithoutDot(depth register, a []register, b register) []vector {
	pairs := make([]vector, len(a))
	for i := range pairs {
		pairs[i] = newVector(8).clear()
	}
	each(depth, 4*quads, func() {
		weights, products := newLine(), newVector(2*len(a))
		inputs := make([]vector, len(a))
		signBits(weights.at(0))
		for i := range inputs {
			inputs[i] = newLine()
			x := products.at(i).load(a[i])
			eor(x, x, weights.at(0))
			for quad := range quads {
				dup(quad)(inputs[i].at(quad), x)
			}
		}
		for group := range 4 { // of four columns
			multiply := smull
			for quad := range quads {
				emit("FMOVQ %d(%s), F%d", quad*quadStride+16*group, b, weights[quad])
				for i := range products {
					multiply[i%2](products.at(i), weights.at(quad), inputs[i/2].at(quad))
				}
				multiply = smlal
			}
			for i := range pairs {
				sadalp(pairs[i][2*group:][:2], products[2*i:])
			}
		}
		emit("ADD $%d, %s", quads*quadStride, b)
	})
	sums := make([]vector, len(a))
	for i, pair := range pairs {
		sums[i] = pair[:4]
		for j := range sums[i] {
			addp(pair.at(j), pair.at(2*j), pair.at(2*j+1))
		}
	}
	return sums
}
