package linear

import "slices"

// A vector is sparse. If value is nil all its values are 1, as with most
// features of text; that saves two thirds of the memory traffic.
type vector struct {
	index []int32 // from 0
	value []float64
}

func (v vector) at(k int) float64 {
	if v.value == nil {
		return 1
	}
	return v.value[k]
}

// values returns the values, taking them from ones if they are implied.
func (v vector) values(ones []float64) []float64 {
	if v.value == nil {
		return ones[:len(v.index)]
	}
	return v.value[:len(v.index)]
}

func (v vector) dot(w []float64) (sum float64) {
	if v.value == nil {
		for _, j := range v.index {
			sum += w[j]
		}
		return sum
	}
	for k, j := range v.index {
		sum += w[j] * v.value[k]
	}
	return sum
}

// squaresDot returns Σ v[j]²·w[j].
func (v vector) squaresDot(w []float64) (sum float64) {
	if v.value == nil {
		return v.dot(w)
	}
	for k, j := range v.index {
		sum += w[j] * v.value[k] * v.value[k]
	}
	return sum
}

// addTo adds scale·v to w.
func (v vector) addTo(w []float64, scale float64) {
	if v.value == nil {
		for _, j := range v.index {
			w[j] += scale
		}
		return
	}
	for k, j := range v.index {
		w[j] += scale * v.value[k]
	}
}

// addSquaresTo adds scale·v[j]² to each w[j].
func (v vector) addSquaresTo(w []float64, scale float64) {
	if v.value == nil {
		v.addTo(w, scale)
		return
	}
	for k, j := range v.index {
		w[j] += scale * v.value[k] * v.value[k]
	}
}

func (v vector) squaredNorm() (sum float64) {
	if v.value == nil {
		return float64(len(v.index))
	}
	return dot(v.value, v.value)
}

// A matrix is a list of vectors stored end to end.
type matrix struct {
	vector
	ends []int
}

func (m *matrix) bounds(i int) (from, to int) {
	if i > 0 {
		from = m.ends[i-1]
	}
	return from, m.ends[i]
}

func (m *matrix) slice(from, to int) vector {
	if m.value == nil {
		return vector{index: m.index[from:to]}
	}
	return vector{m.index[from:to], m.value[from:to]}
}

func (m *matrix) row(i int) vector { return m.slice(m.bounds(i)) }

// push adds an element to the row that endRow will finish.
func (m *matrix) push(index int32, value float64) {
	if value != 1 || m.value != nil {
		m.spellOutValues()
		m.value = append(m.value, value)
	}
	m.index = append(m.index, index)
}

func (m *matrix) endRow() { m.ends = append(m.ends, len(m.index)) }

// spellOutValues stores the ones that have so far been implied.
func (m *matrix) spellOutValues() {
	for len(m.value) < len(m.index) {
		m.value = append(m.value, 1)
	}
}

func (m *matrix) appendRows(other *matrix) {
	for _, end := range other.ends {
		m.ends = append(m.ends, len(m.index)+end)
	}
	if other.value != nil {
		m.spellOutValues()
		m.value = append(roomFor(m.value, len(other.value)), other.value...)
	}
	m.index = append(roomFor(m.index, len(other.index)), other.index...)
	if m.value != nil {
		m.spellOutValues()
	}
}

// roomFor grows a slice by doubling, where append would copy a large one five
// times as often.
func roomFor[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return slices.Grow(s, max(n, len(s)))
}
