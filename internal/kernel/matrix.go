package kernel

// Block is the unit of width: the columns of a product come in whole blocks.
const Block = 64

// Pad rounds n up to whole blocks.
func Pad(n int) int { return (n + Block - 1) / Block * Block }

// A Matrix is a view of floats as rows and columns.
type Matrix struct {
	Rows, Cols           int
	Data                 []float32
	rowStride, colStride int
}

// View returns data as a matrix, row after row.
func View(data []float32, rows, cols int) Matrix {
	return Matrix{rows, cols, data[:rows*cols], cols, 1}
}

// Repeat returns a view, for reading, whose rows are all the same.
func Repeat(row []float32, rows int) Matrix { return Matrix{rows, len(row), row, 0, 1} }

// Row returns row i of a matrix that is not a transposed view.
func (m Matrix) Row(i int) []float32 { return m.Data[i*m.rowStride:][:m.Cols] }

// SliceRows returns a view of n rows, starting at from.
func (m Matrix) SliceRows(from, n int) Matrix {
	if n > 0 {
		m.Data = m.Data[from*m.rowStride:]
	}
	m.Rows = n
	return m
}

// SliceCols returns a view of n columns, starting at from.
func (m Matrix) SliceCols(from, n int) Matrix { return m.T().SliceRows(from, n).T() }

// T returns a transposed view, which can be the left factor of [MulAdd].
func (m Matrix) T() Matrix { return Matrix{m.Cols, m.Rows, m.Data, m.colStride, m.rowStride} }

// check panics if the view reaches past its data, which assembly would not notice.
func (m Matrix) check() { _ = m.Data[(m.Rows-1)*m.rowStride+(m.Cols-1)*m.colStride] }

// Transpose copies row i of src into column i of dst.
func Transpose(dst, src Matrix) {
	// Four rows at a time write each cache line of dst a quarter as often.
	i := 0
	for ; i+4 <= src.Rows; i += 4 {
		r0, r1, r2, r3 := src.Row(i), src.Row(i+1), src.Row(i+2), src.Row(i+3)
		for j := range r0 {
			to := dst.Data[j*dst.rowStride+i:][:4]
			to[0], to[1], to[2], to[3] = r0[j], r1[j], r2[j], r3[j]
		}
	}
	for ; i < src.Rows; i++ {
		for j, x := range src.Row(i) {
			dst.Data[j*dst.rowStride+i] = x
		}
	}
}

// MulAdd adds the product a·b to c, whose width must be whole blocks.
func MulAdd(c, a, b Matrix) {
	if a.Rows != c.Rows || a.Cols != b.Rows || b.Cols != c.Cols || c.Cols%Block != 0 || b.colStride != 1 || c.colStride != 1 {
		panic("kernel: MulAdd: shapes do not fit")
	}
	if c.Rows == 0 || c.Cols == 0 || a.Cols == 0 {
		return
	}
	a.check()
	b.check()
	c.check()
	active.mulAdd(c, a, b)
}

func mulAddGo(c, a, b Matrix) {
	for i := range c.Rows {
		for k := range a.Cols {
			addScaledGo(c.Row(i), b.Row(k), a.Data[i*a.rowStride+k*a.colStride])
		}
	}
}
