package word2vec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/word2vec"
)

var vectorType = &lang.Type{
	Name: "w2vector",
	Help: "The vector of a word, or a weighted sum of such. It equals a w2vector or a word " +
		"whose cosine with it reaches its threshold, and converts to an fvector.",
	Concurrent: true,
}

var vectorMethods = lang.Table{On: vectorType, Methods: []lang.Method{
	{
		Name: "cosine", Params: "self other", Result: "float", Fn: measure(word2vec.Cosine),
		Help: "Returns the cosine with a w2vector or a word, from -1 to 1.",
	},
	{
		Name: "distance", Params: "self other", Result: "float", Fn: measure(word2vec.Cosine),
		Help: "The same as cosine: the nearer, the larger.",
	},
	{
		Name: "dot", Params: "self other", Result: "float", Fn: measure(word2vec.Dot),
		Help: "Returns the dot product with a w2vector or a word.",
	},
	{Name: "norm", Params: "self other?", Result: "float", Fn: norm, Help: "Returns the length of the vector, or of another w2vector or word."},
	{
		Name: "threshold", Result: "float", Help: "Returns the cosine from which == holds. It is 0 unless it was set.",
		Fn: func(c *lang.Call) (lang.Value, error) { return lang.Float(c.Recv.Data().(*vector).threshold), nil },
	},
	{
		Name: "threshold", Params: "float cosine", Mutates: true, Help: "Sets the cosine from which == holds.",
		Fn: func(c *lang.Call) (lang.Value, error) {
			c.Recv.Data().(*vector).threshold = c.Args[0].Float()
			return lang.Null(), nil
		},
	},
}}

// Only a vector's threshold ever changes.
type vector struct {
	model     *word2vec.Model
	values    []float32
	terms     []word2vec.Term // the same, as a sum of words of length 1
	threshold float64
}

func lookUp(m *word2vec.Model, word string) (*vector, error) {
	values, err := m.Vector(word)
	return &vector{model: m, values: values, terms: []word2vec.Term{{Word: word, Weight: length(values)}}}, err
}

func length(values []float32) float64 { return math.Sqrt(word2vec.Dot(values, values)) }

// operand returns the vector that an argument stands for.
func (v *vector) operand(arg lang.Value) (*vector, error) {
	other, ok := arg.Data().(*vector)
	switch {
	case arg.Kind() == lang.StringKind:
		return lookUp(v.model, arg.String())
	case !ok:
		return nil, fmt.Errorf("a w2vector or a word is needed, not a value of type %s", arg.Type())
	case len(other.values) != len(v.values):
		return nil, fmt.Errorf("the vectors have different sizes, %d and %d", len(v.values), len(other.values))
	}
	return other, nil
}

func measure(f func(a, b []float32) float64) func(*lang.Call) (lang.Value, error) {
	return func(c *lang.Call) (lang.Value, error) {
		v := c.Recv.Data().(*vector)
		other, err := v.operand(c.Args[0])
		if err != nil {
			return lang.Null(), err
		}
		return lang.Float(f(v.values, other.values)), nil
	}
}

func norm(c *lang.Call) (_ lang.Value, err error) {
	v := c.Recv.Data().(*vector)
	if len(c.Args) > 0 {
		if v, err = v.operand(c.Args[0]); err != nil {
			return lang.Null(), err
		}
	}
	return lang.Float(length(v.values)), nil
}

// Compare finds near vectors equal, and orders the others by their words.
func (v *vector) Compare(c *lang.Call, arg lang.Value) (int, error) {
	other, err := v.operand(arg)
	if err == nil && word2vec.Cosine(v.values, other.values) >= v.threshold {
		return 0, nil
	}
	return cmp.Or(strings.Compare(v.String(), c.Text(arg)), 1), nil
}

func (v *vector) Operate(_ *lang.Call, op lang.Op, arg lang.Value, reversed bool) (lang.Value, error) {
	sum := &vector{model: v.model, values: make([]float32, len(v.values)), threshold: v.threshold}
	number := arg.Kind() == lang.IntKind || arg.Kind() == lang.FloatKind
	switch {
	case op == "*" && number:
		sum.add(v, arg.Float())
	case op == "/" && number && !reversed && arg.Float() != 0:
		sum.add(v, 1/arg.Float())
	case (op == "+" || op == "-") && arg.Type() == vectorType:
		left, right := v, arg.Data().(*vector)
		if right.model != v.model {
			return lang.Null(), errors.New("the two w2vectors are from different models")
		}
		if reversed {
			left, right = right, left
		}
		sum.add(left, 1)
		sum.add(right, map[lang.Op]float64{"+": 1, "-": -1}[op])
	default:
		return lang.Null(), errors.ErrUnsupported
	}
	return vectorType.Wrap(sum), nil
}

func (v *vector) add(other *vector, factor float64) {
	for i, x := range other.values {
		v.values[i] += float32(factor * float64(x))
	}
	for _, term := range other.terms {
		term.Weight *= factor
		if i := slices.IndexFunc(v.terms, func(t word2vec.Term) bool { return t.Word == term.Word }); i >= 0 {
			v.terms[i].Weight += term.Weight
		} else {
			v.terms = append(v.terms, term)
		}
	}
}

func (v *vector) Convert(c *lang.Call) (lang.Value, error) {
	if c.Want.Kind() != lang.VectorKind {
		return lang.Null(), errors.ErrUnsupported
	}
	return fvector(v.values), nil
}

func (v *vector) Clone() any { return new(*v) }

// String gives the word, or the words of a sum with their signs.
func (v *vector) String() string {
	var text strings.Builder
	for _, term := range v.terms {
		if term.Weight < 0 {
			text.WriteString(" - ")
		} else {
			text.WriteString(" + ")
		}
		text.WriteString(term.Word)
	}
	return strings.TrimSpace(strings.TrimPrefix(text.String(), " + "))
}

func fvector(values []float32) lang.Value {
	wide := make([]float64, len(values))
	for i, x := range values {
		wide[i] = float64(x)
	}
	return lang.VectorOf(wide)
}
