package kernel

import (
	"math"
	"slices"
)

const (
	// WeightRange bounds packed weights. AVX2 adds two products of an input byte
	// and a weight in 16 bits, which a wider range would saturate.
	WeightRange = 64

	inputRange = 127
	inputZero  = 128 // the instructions want unsigned inputs
	quad       = 4   // one lane sums this many products
	tinyPeak   = 1e-20
	spareRows  = 15 // a kernel may read, and ignore, this many rows past the last
)

// Packed is the right factor of a product, one signed byte a weight, with a
// scale for each column. Its rows and columns come in whole blocks.
type Packed struct {
	rows, cols int
	weights    []byte // in the order of index
	scales     []float32
	zeros      []int32 // what each column's sum starts from, to cancel inputZero
}

// index orders weights as the tiles read them: by block of columns, then by
// quad of rows, then by column.
func (p *Packed) index(row, col int) int {
	return col/Block*Block*p.rows + row/quad*quad*Block + col%Block*quad + row%quad
}

// Pack lays out weights, given column after column as signed bytes within
// WeightRange, for [Packed.MulAdd].
func Pack(columns []byte, scales []float32) *Packed {
	cols := len(scales)
	rows := len(columns) / cols
	if rows%Block != 0 || cols%Block != 0 {
		panic("kernel: Pack: shape is not whole blocks")
	}
	p := &Packed{rows, cols, make([]byte, rows*cols), scales, make([]int32, cols)}
	for j := range cols {
		to := p.weights[p.index(0, j):]
		var sum int32
		for k := 0; k < rows; k += quad {
			w := [quad]byte(columns[j*rows+k:])
			*(*[quad]byte)(to[k*Block:]) = w
			sum += int32(int8(w[0])) + int32(int8(w[1])) + int32(int8(w[2])) + int32(int8(w[3]))
		}
		p.zeros[j] = -inputZero * sum
	}
	return p
}

// Quantized is the left factor of a product, one byte a value, with a scale for
// each row. The zero value is ready for use.
type Quantized struct {
	values []uint8
	scales []float32
}

// Set rounds m, whose width must be whole blocks, into q.
func (q *Quantized) Set(m Matrix) {
	if m.Cols%Block != 0 {
		panic("kernel: Quantized.Set: width is not whole blocks")
	}
	q.values = slices.Grow(q.values[:0], (m.Rows+spareRows)*m.Cols)[:m.Rows*m.Cols]
	q.scales = q.scales[:0]
	for i := range m.Rows {
		peak := active.quantize(q.values[i*m.Cols:][:m.Cols], m.Row(i))
		q.scales = append(q.scales, peak/inputRange)
	}
}

func quantizeGo(dst []uint8, src []float32) float32 {
	peak := max(Peak(src), tinyPeak)
	factor := inputRange / peak
	for i, x := range src {
		dst[i] = uint8(int32(math.RoundToEven(float64(x*factor))) + inputZero)
	}
	return peak
}

// Peak returns the largest magnitude in x.
func Peak(x []float32) float32 {
	var peak uint32 // magnitudes order as their bits do
	for _, v := range x {
		peak = max(peak, math.Float32bits(v)&^(1<<31))
	}
	return math.Float32frombits(peak)
}

// MulAdd sets c to addend + a·p. The addend may be c itself.
func (p *Packed) MulAdd(c, addend Matrix, a *Quantized) {
	if c.Rows != len(a.scales) || c.Rows*p.rows != len(a.values) || c.Cols != p.cols || c.colStride != 1 ||
		addend.Rows != c.Rows || addend.Cols != c.Cols || addend.colStride != 1 {
		panic("kernel: Packed.MulAdd: shapes do not fit")
	}
	if c.Rows > 0 {
		c.check()
		addend.check()
		active.mulAddInt8(c, addend, a, p)
	}
}
