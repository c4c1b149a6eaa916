package survey

import "math"

// A pair is how often two things occur together and apart, in a sample.
type pair struct {
	both, first, second, total float64
	node                       float64 // first, but for a window the number of its matches
}

func (p pair) expected() float64 { return p.first * p.second / p.total }

// cells gives the observed and expected counts of the two-by-two table.
func (p pair) cells() (observed, expected [4]float64) {
	observed = [...]float64{p.both, p.first - p.both, p.second - p.both, p.total - p.first - p.second + p.both}
	for i := range expected {
		expected[i] = (observed[i&2] + observed[i&2+1]) * (observed[i&1] + observed[i&1+2]) / p.total
	}
	return observed, expected
}

// signed sums a term over the cells, and is negative for two things that avoid each other.
func (p pair) signed(term func(observed, expected float64) float64) float64 {
	observed, expected := p.cells()
	sum := 0.0
	for i := range observed {
		if expected[i] > 0 {
			sum += term(observed[i], expected[i])
		}
	}
	return math.Copysign(sum, p.both-p.expected())
}

var scores = map[string]func(pair) float64{
	"mi":      func(p pair) float64 { return math.Log2(p.both / p.expected()) },
	"mi3":     func(p pair) float64 { return math.Log2(p.both * p.both * p.both / p.expected()) },
	"t":       func(p pair) float64 { return (p.both - p.expected()) / math.Sqrt(p.both) },
	"z":       func(p pair) float64 { return (p.both - p.expected()) / math.Sqrt(p.expected()) },
	"logdice": func(p pair) float64 { return 14 + math.Log2(2*p.both/(p.node+p.second)) },
	"chi2":    func(p pair) float64 { return p.signed(func(o, e float64) float64 { return (o - e) * (o - e) / e }) },
	"ll": func(p pair) float64 {
		return p.signed(func(o, e float64) float64 { return 2 * o * math.Log(max(o, 1)/e) }) // an empty cell adds 0
	},
}
