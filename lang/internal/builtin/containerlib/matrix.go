package containerlib

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var (
	fmatrixType = &vm.Type{
		Name: "fmatrix", Params: "int rows?, int columns?", New: newMatrix(false), Assign: assignMatrix, Concurrent: true,
		Help: "A matrix of floats: m[r:c] is a cell, m[r:] a row and m[:c] a column. It converts to and from a vector of rows. " +
			"Between two matrices, * is the matrix product, and / multiplies by the inverse.",
	}
	imatrixType = &vm.Type{
		Name: "imatrix", Params: "int rows?, int columns?", New: newMatrix(true), Assign: assignMatrix, Concurrent: true,
		Help: "A matrix like fmatrix whose cells are whole numbers, exact up to 2^^53.",
	}
)

var matrixMethods = []vm.Method{
	{Name: "dimension", Result: "ivector", Fn: dimension,
		Help: "Returns the numbers of rows and of columns."},
	{Name: "dimension", Params: "int rows, int columns", Mutates: true, Fn: setDimension,
		Help: "Changes the numbers of rows and of columns. Cells keep their places, and new ones are 0."},
	{Name: "size", Result: "int", Help: "Returns the number of cells.",
		Fn: func(c *vm.Call) (vm.Value, error) { return matrixOf(c.Recv).Number(), nil }},
	{Name: "sum", Result: "self", Fn: foldCells(0, func(a, b float64) float64 { return a + b }),
		Help: "Returns the sum of all cells."},
	{Name: "product", Result: "self", Fn: foldCells(1, func(a, b float64) float64 { return a * b }),
		Help: "Returns the product of all cells."},
	{Name: "transpose", Result: "self", Help: "Returns a matrix whose rows are this one's columns.",
		Fn: func(c *vm.Call) (vm.Value, error) { return matrixOf(c.Recv).transposed().value(), nil }},
	{Name: "determinant", Result: "self", Fn: determinant,
		Help: "Returns the determinant of a square matrix."},
	{Name: "invert", Result: "fmatrix", Fn: invertMatrix,
		Help: "Returns the inverse of a square matrix. It is an error if there is none."},
}

// A matrix keeps its cells row after row.
type matrix struct {
	rows, columns int
	cells         []float64
	whole         bool // it is an imatrix
}

func matrixOf(v vm.Value) *matrix {
	m, _ := v.Data().(*matrix)
	return m
}

func (m *matrix) value() vm.Value {
	if m.whole {
		return imatrixType.Wrap(m)
	}
	return fmatrixType.Wrap(m)
}

// zeros returns a matrix of a size that a script has asked for.
func zeros(c *vm.Call, rows, columns int, whole bool) *matrix {
	const cellBytes = 8
	c.CheckSize(int64(rows), cellBytes)
	c.CheckSize(int64(columns), cellBytes)
	c.CheckSize(int64(rows*columns), cellBytes)
	return &matrix{rows, columns, make([]float64, rows*columns), whole}
}

func newMatrix(whole bool) func(*vm.Call) (any, error) {
	return func(c *vm.Call) (any, error) {
		if len(c.Args) == 1 {
			return nil, errors.New("a matrix needs a number of rows and a number of columns")
		}
		return zeros(c, int(c.Arg(0).Int()), int(c.Arg(1).Int()), whole), nil
	}
}

func assignMatrix(c *vm.Call, v vm.Value) error {
	m, source := matrixOf(c.Recv), matrixOf(v)
	if source == nil {
		var err error
		if source, err = fromRows(c, v); err != nil {
			return err
		}
	}
	m.rows, m.columns, m.cells = source.rows, source.columns, slices.Clone(source.cells)
	for i, x := range m.cells {
		m.cells[i] = m.stored(x)
	}
	return nil
}

func fromRows(c *vm.Call, v vm.Value) (*matrix, error) {
	m := &matrix{}
	for _, row := range elements(c.Convert(v, vm.VectorType).Vector()) {
		if row.Kind() != vm.VectorKind {
			return nil, fmt.Errorf("a row of a matrix is a vector, not %s", vm.Describe(row))
		}
		cells := floats(c, row)
		if m.rows > 0 && len(cells) != m.columns {
			return nil, fmt.Errorf("row %d has %s, but those before it have %d", m.rows, vm.Count(len(cells), "cell"), m.columns)
		}
		c.CheckSize(int64(len(m.cells)+len(cells)), 8)
		m.rows, m.columns, m.cells = m.rows+1, len(cells), append(m.cells, cells...)
	}
	return m, nil
}

func floats(c *vm.Call, vector vm.Value) []float64 {
	return c.Convert(vector, vm.FVectorType).Vector().(*vm.Vec[float64]).Items
}

func (m *matrix) row(r int) []float64 { return m.cells[r*m.columns:][:m.columns] }

func (m *matrix) shape() string { return fmt.Sprintf("%d×%d", m.rows, m.columns) }

// stored returns x as a cell holds it.
func (m *matrix) stored(x float64) float64 {
	if m.whole {
		return float64(vm.Truncate(x))
	}
	return x
}

// number returns a cell or a total as the script sees it.
func (m *matrix) number(x float64) vm.Value {
	if m.whole && math.Abs(x) < 1<<63 {
		return vm.Int(int64(x))
	}
	return vm.Float(x)
}

// A span is a cell, a row or a column: count cells, stride apart.
type span struct{ start, stride, count int }

func (m *matrix) span(row, column vm.Value) (span, error) {
	r, c := int(row.Int()), int(column.Int())
	switch {
	case row.IsNull() && column.IsNull():
		return span{}, errors.New("a part of a matrix needs a row, a column or both")
	case !row.IsNull() && (r < 0 || r >= m.rows):
		return span{}, fmt.Errorf("a %s matrix has no row %d", m.shape(), r)
	case !column.IsNull() && (c < 0 || c >= m.columns):
		return span{}, fmt.Errorf("a %s matrix has no column %d", m.shape(), c)
	case row.IsNull():
		return span{c, m.columns, m.rows}, nil
	case column.IsNull():
		return span{r * m.columns, 1, m.columns}, nil
	}
	return span{r*m.columns + c, 1, 1}, nil
}

func (m *matrix) line(c *vm.Call, s span) vm.Value {
	cells := make([]float64, s.count)
	for i := range cells {
		cells[i] = m.cells[s.start+i*s.stride]
	}
	if m.whole {
		return c.Convert(vm.VectorFrom(cells), vm.IVectorType)
	}
	return vm.VectorFrom(cells)
}

func (m *matrix) Slice(c *vm.Call, row, column vm.Value) (vm.Value, error) {
	s, err := m.span(row, column)
	switch {
	case err != nil:
		return vm.Null(), err
	case row.IsNull() || column.IsNull():
		return m.line(c, s), nil
	}
	return m.number(m.cells[s.start]), nil
}

// SetSlice puts a number in each cell of a part, or the elements of a vector in turn.
func (m *matrix) SetSlice(c *vm.Call, row, column, v vm.Value) error {
	var cells []float64
	isVector := v.Kind() == vm.VectorKind
	if isVector {
		cells = floats(c, v)
	} else {
		cells = []float64{c.Convert(v, vm.FloatType).Float()}
	}
	s, err := m.span(row, column)
	if err == nil && isVector && len(cells) != s.count {
		return fmt.Errorf("cannot put %s in %s", vm.Count(len(cells), "value"), vm.Count(s.count, "cell"))
	}
	for i := range s.count {
		m.cells[s.start+i*s.stride] = m.stored(cells[min(i, len(cells)-1)])
	}
	return err
}

// Iterate yields the rows.
func (m *matrix) Iterate(c *vm.Call) iter.Seq[vm.Value] {
	return func(yield func(vm.Value) bool) {
		for r := 0; r < m.rows; r++ {
			if !yield(m.line(c, span{r * m.columns, 1, m.columns})) {
				return
			}
		}
	}
}

// Number gives the size, as for other containers.
func (m *matrix) Number() vm.Value { return vm.Int(len(m.cells)) }

// Compare orders matrices by shape and then by their cells, so that == works.
func (m *matrix) Compare(_ *vm.Call, v vm.Value) (int, error) {
	other := matrixOf(v)
	if other == nil {
		return 0, fmt.Errorf("cannot compare a matrix with %s", vm.Describe(v))
	}
	if order := slices.Compare([]int{m.rows, m.columns}, []int{other.rows, other.columns}); order != 0 {
		return order, nil
	}
	return slices.Compare(m.cells, other.cells), nil
}

func (m *matrix) String() string {
	var text []byte
	for i, x := range m.cells {
		if i%m.columns > 0 {
			text = append(text, ',')
		} else if i > 0 {
			text = append(text, '\n')
		}
		text = append(text, m.number(x).String()...)
	}
	return string(text)
}

func (m *matrix) MarshalJSON() ([]byte, error) {
	if len(m.cells) == 0 {
		return []byte("[]"), nil
	}
	return json.Marshal(slices.Collect(slices.Chunk(m.cells, m.columns)))
}

func dimension(c *vm.Call) (vm.Value, error) {
	m := matrixOf(c.Recv)
	return vm.VectorFrom([]int64{int64(m.rows), int64(m.columns)}), nil
}

func setDimension(c *vm.Call) (vm.Value, error) {
	m := matrixOf(c.Recv)
	resized := zeros(c, int(c.Args[0].Int()), int(c.Args[1].Int()), m.whole)
	for r := range min(m.rows, resized.rows) {
		copy(resized.row(r), m.row(r))
	}
	*m = *resized
	return c.Recv, nil
}

func foldCells(start float64, combine func(a, b float64) float64) method {
	return func(c *vm.Call) (vm.Value, error) {
		m, result := matrixOf(c.Recv), start
		for _, x := range m.cells {
			result = combine(result, x)
		}
		return m.number(result), nil
	}
}
