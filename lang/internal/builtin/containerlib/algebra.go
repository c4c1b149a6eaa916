package containerlib

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Operate works cell by cell, except for * and / between two matrices. The
// result is an imatrix if all its operands and cells are whole.
func (m *matrix) Operate(c *vm.Call, op vm.Op, v vm.Value, reversed bool) (vm.Value, error) {
	other := matrixOf(v)
	switch {
	case op == vm.Add && c.Want.Kind() == vm.StringKind:
		return vm.String(vm.Concat(c.Thread, m.String(), vm.Addend(c.Thread, v))), nil
	case other == nil && isContainer(v):
		return vm.Null(), fmt.Errorf("%s takes a matrix with another or with a number, not with %s", op, vm.Describe(v))
	case other == nil && reversed && op == vm.Divide:
		inverse, err := m.inverse(c)
		if err != nil {
			return vm.Null(), err
		}
		return inverse.Operate(c, vm.Multiply, v, false)
	case other == nil:
		n := c.Convert(v, vm.Numbers)
		return m.mapCells(func(_ int, x vm.Value) vm.Value {
			if reversed {
				return c.Operate(op, n, x)
			}
			return c.Operate(op, x, n)
		}), nil
	case op == vm.Multiply:
		return m.times(c, other)
	case op == vm.Divide:
		inverse, err := other.inverse(c)
		if err != nil {
			return vm.Null(), err
		}
		return m.times(c, inverse)
	case m.rows != other.rows || m.columns != other.columns:
		return vm.Null(), fmt.Errorf("%s needs matrices of one size, not %s and %s", op, m.shape(), other.shape())
	}
	return m.mapCells(func(i int, x vm.Value) vm.Value { return c.Operate(op, x, other.number(other.cells[i])) }), nil
}

func (m *matrix) mapCells(fn func(i int, x vm.Value) vm.Value) vm.Value {
	out := &matrix{m.rows, m.columns, make([]float64, len(m.cells)), m.whole}
	for i, x := range m.cells {
		result := fn(i, m.number(x))
		out.cells[i], out.whole = result.Float(), out.whole && result.Kind() == vm.IntKind
	}
	return out.value()
}

func (m *matrix) times(c *vm.Call, other *matrix) (vm.Value, error) {
	if m.columns != other.rows {
		return vm.Null(), fmt.Errorf("cannot multiply a %s matrix by a %s one: the first needs a column for each row of the second",
			m.shape(), other.shape())
	}
	out := zeros(c, m.rows, other.columns, m.whole && other.whole)
	for r := range m.rows {
		c.Poll()
		sums := out.row(r)
		for k, x := range m.row(r) {
			for j, y := range other.row(k) {
				sums[j] += float64(x * y) // the conversion forbids a fused multiply, which differs by processor
			}
		}
	}
	return out.value(), nil
}

func (m *matrix) transposed() *matrix {
	out := &matrix{m.columns, m.rows, make([]float64, len(m.cells)), m.whole}
	for i, x := range m.cells {
		out.cells[i%m.columns*m.rows+i/m.columns] = x
	}
	return out
}

func (m *matrix) checkSquare(what string) error {
	if m.rows != m.columns {
		return fmt.Errorf("only a square matrix has %s, and this one is %s", what, m.shape())
	}
	return nil
}

func determinant(c *vm.Call) (vm.Value, error) {
	m := matrixOf(c.Recv)
	if err := m.checkSquare("a determinant"); err != nil {
		return vm.Null(), err
	}
	det, _ := (&matrix{m.rows, m.columns, slices.Clone(m.cells), false}).eliminate(c)
	// Whole cells have a whole determinant, and an int would make 17 of 17.999….
	if !slices.ContainsFunc(m.cells, func(x float64) bool { return x != math.Trunc(x) }) {
		det = math.Round(det)
	}
	return m.number(det), nil
}

func invertMatrix(c *vm.Call) (vm.Value, error) {
	inverse, err := matrixOf(c.Recv).inverse(c)
	if err != nil {
		return vm.Null(), err
	}
	return inverse.value(), nil
}

// inverse reduces the matrix with the identity at its right, which then holds the inverse.
func (m *matrix) inverse(c *vm.Call) (*matrix, error) {
	if err := m.checkSquare("an inverse"); err != nil {
		return nil, err
	}
	n := m.rows
	both := zeros(c, n, 2*n, false)
	for r := range n {
		copy(both.row(r), m.row(r))
		both.row(r)[n+r] = 1
	}
	if _, regular := both.eliminate(c); !regular {
		return nil, errors.New("the matrix has no inverse: its determinant is 0")
	}
	out := zeros(c, n, n, false)
	for r := range n {
		for j, x := range both.row(r)[n:] {
			out.row(r)[j] = nearWhole(x / both.row(r)[r])
		}
	}
	return out, nil
}

// noise is the share of a number below which a difference is a rounding error.
const noise = 1e-14

func nearWhole(x float64) float64 {
	if whole := math.Round(x); math.Abs(x-whole) <= noise*math.Abs(x) {
		return whole + 0 // never -0
	}
	return x
}

// eliminate makes the leading square diagonal, by Gauss-Jordan elimination with
// partial pivoting. It returns that square's determinant, and false if it is
// singular, which a determinant too small for a float does not show.
func (m *matrix) eliminate(c *vm.Call) (det float64, regular bool) {
	det = 1
	for k := range m.rows {
		c.Poll()
		best := k
		for r := k + 1; r < m.rows; r++ {
			if math.Abs(m.row(r)[k]) > math.Abs(m.row(best)[k]) {
				best = r
			}
		}
		pivot := m.row(k)[k:]
		if best != k {
			det = -det
			for j, x := range m.row(best)[k:] {
				m.row(best)[k+j], pivot[j] = pivot[j], x
			}
		}
		if pivot[0] == 0 {
			return 0, false
		}
		det *= pivot[0]
		for r := range m.rows {
			if row := m.row(r)[k:]; r != k && row[0] != 0 {
				subtract(row, pivot, row[0]/pivot[0])
			}
		}
	}
	return det, true
}

// subtract takes a multiple of pivot from row. What cancels out becomes exactly 0.
func subtract(row, pivot []float64, factor float64) {
	for j, x := range row {
		if row[j] = x - float64(factor*pivot[j]); math.Abs(row[j]) < noise*math.Abs(x) {
			row[j] = 0
		}
	}
}
