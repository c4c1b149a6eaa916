package kernel

import "unsafe"

// rowLanes is the number of floats in a cache line, and in the widest vector.
const rowLanes = 16

// A Table holds vectors of one width, which kernels pick out by number. Rows are
// padded with zeros to whole cache lines, and so are the vectors they meet.
type Table struct {
	data  []float32
	width int
}

// Padded returns the width of a [Table] of vectors with size elements.
func Padded(size int) int { return (size + rowLanes - 1) &^ (rowLanes - 1) }

// NewTable returns a table of zeros.
func NewTable(rows, size int) Table {
	width := Padded(size)
	data := make([]float32, rows*width+rowLanes)
	skip := int(-uintptr(unsafe.Pointer(&data[0])) / 4 % rowLanes)
	return Table{data[skip:][:rows*width], width}
}

// Len returns the number of rows.
func (t Table) Len() int { return len(t.data) / t.width }

// Row returns row i, with its padding.
func (t Table) Row(i int) []float32 { return t.data[i*t.width:][:t.width:t.width] }

// Rows returns the rows from i up to j as a table that shares their storage.
func (t Table) Rows(i, j int) Table { return Table{t.data[i*t.width : j*t.width], t.width} }

// Clear sets every row to zero.
func (t Table) Clear() { clear(t.data) }

// CopyFrom copies the rows of another table of the same width.
func (t Table) CopyFrom(from Table) { copy(t.data, from.data) }

// check does what the assembly does not: it panics unless the rows exist.
func (t Table) check(rows []int32) {
	for _, row := range rows {
		_ = t.data[int(row)*t.width]
	}
}

// Dots sets dots[i] to the dot product of x and row rows[i].
func (t Table) Dots(dots, x []float32, rows []int32) {
	t.check(rows)
	active.dotRows(dots[:len(rows)], x[:t.width], t.data, rows)
}

func dotRowsGo(dots, x, table []float32, rows []int32) {
	for i, row := range rows {
		var sums [rowLanes]float32
		for j, v := range table[int(row)*len(x):][:len(x)] {
			sums[j%rowLanes] += float32(v * x[j])
		}
		for half := rowLanes / 2; half > 0; half /= 2 {
			for j := range half {
				sums[j] += sums[j+half]
			}
		}
		dots[i] = sums[0]
	}
}

// AddTo adds scale times the sum of the rows to dst.
func (t Table) AddTo(dst []float32, rows []int32, scale float32) {
	t.check(rows)
	active.addRows(dst[:t.width], t.data, rows, scale)
}

func addRowsGo(dst, table []float32, rows []int32, scale float32) {
	for _, row := range rows {
		addScaledGo(dst, table[int(row)*len(dst):], scale)
	}
}

// Exchange takes a gradient step on dot products with x. For each i in turn it
// adds gains[i] times row rows[i] to sum, and then gains[i] times x to that row.
func (t Table) Exchange(sum, x []float32, rows []int32, gains []float32) {
	t.check(rows)
	active.exchange(sum[:t.width], x[:t.width], t.data, rows, gains[:len(rows)])
}

func exchangeGo(sum, x, table []float32, rows []int32, gains []float32) {
	for i, row := range rows {
		r := table[int(row)*len(x):][:len(x)]
		addScaledGo(sum, r, gains[i])
		addScaledGo(r, x, gains[i])
	}
}

// Prefetch starts to bring the rows into the cache.
func (t Table) Prefetch(rows []int32) { active.prefetchRows(t.data, t.width, rows) }

func prefetchRowsGo([]float32, int, []int32) {}

// Prefetch starts to bring the first two cache lines of a slice into the cache.
func Prefetch[T any](s []T) {
	start := (*float32)(unsafe.Pointer(unsafe.SliceData(s)))
	active.prefetchRows(unsafe.Slice(start, 0), 2*rowLanes, firstRow)
}

var firstRow = []int32{0}
