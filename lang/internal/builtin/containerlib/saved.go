package containerlib

import "github.com/athanor-nlp/athanor/lang/internal/vm"

// Saved gives the numbers of rows and of columns, and then the cells.
func (m *matrix) Saved() []vm.Value {
	parts := append(make([]vm.Value, 0, 2+len(m.cells)), vm.Int(m.rows), vm.Int(m.columns))
	for _, x := range m.cells {
		parts = append(parts, vm.Float(x))
	}
	return parts
}

func (m *matrix) Restore(c *vm.Call, parts []vm.Value) bool {
	if len(parts) < 2 || parts[0].Float()*parts[1].Float() != float64(len(parts)-2) {
		return false
	}
	*m = *zeros(c, int(parts[0].Int()), int(parts[1].Int()), m.whole)
	for i := range min(len(m.cells), len(parts)-2) {
		m.cells[i] = m.stored(parts[2+i].Float())
	}
	return true
}
