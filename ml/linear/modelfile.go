package linear

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// A model file is text, as LIBLINEAR writes it:
//
//	solver_type L2R_LR
//	nr_class 3          2 if the solver has no classes
//	label 4 7 9         only if it has
//	nr_feature 120
//	bias -1
//	rho 0.5             only for OneClass
//	w
//
// and then a line for each row of weights, each followed by a space. A model of
// one class against each other has a further line in its header, pairwiseLine,
// so that LIBLINEAR refuses it rather than misreads it.
const pairwiseLine = "multiclass one_against_one"

// Save writes the model to the named file, whole or not at all.
func (m *Model) Save(name string) error { return save(name, m) }

func save(name string, content io.WriterTo) error {
	file, err := atomicfile.Create(name)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := content.WriteTo(file); err != nil {
		return err
	}
	return file.Commit()
}

// WriteTo writes the model in LIBLINEAR's format.
func (m *Model) WriteTo(w io.Writer) (written int64, err error) {
	write := func(text []byte) error {
		n, err := w.Write(text)
		written += int64(n)
		return err
	}
	if err := write(m.header()); err != nil {
		return written, err
	}
	const blockSize = 8192
	columns := m.columns()
	err = parallel.Map(context.Background(), parallel.Workers(0), (len(m.weights)+blockSize-1)/blockSize, func(block int) []byte {
		text := make([]byte, 0, 8*blockSize)
		for i := block * blockSize; i < min((block+1)*blockSize, len(m.weights)); i++ {
			if text = append(appendExact(text, m.weights[i]), ' '); (i+1)%columns == 0 {
				text = append(text, '\n')
			}
		}
		return text
	}, write)
	return written, err
}

func (m *Model) header() []byte {
	text := fmt.Appendf(nil, "solver_type %s\n", m.solver)
	if m.pairwise {
		text = append(text, pairwiseLine+"\n"...)
	}
	if m.solver.hasClasses() {
		text = m.appendLabels(fmt.Appendf(text, "nr_class %d\nlabel", len(m.labels)))
	} else {
		text = append(text, "nr_class 2"...)
	}
	text = fmt.Appendf(text, "\nnr_feature %d\nbias %.17g\n", m.features, m.bias)
	if m.solver == OneClass {
		text = fmt.Appendf(text, "rho %.17g\n", m.threshold)
	}
	return append(text, "w\n"...)
}

func (m *Model) appendLabels(text []byte) []byte {
	for _, label := range m.labels {
		text = strconv.AppendInt(append(text, ' '), int64(label), 10)
	}
	return text
}

// appendExact writes as C's %.17g does.
func appendExact(text []byte, x float64) []byte {
	if x == 0 {
		return append(text, '0')
	}
	return strconv.AppendFloat(text, x, 'g', 17, 64)
}

// Load reads a model that LIBLINEAR or [Model.Save] wrote. It may be gzipped.
func Load(name string) (*Model, error) {
	if IsTextClassifier(name) {
		return nil, fmt.Errorf("%s: this is a text classifier, which takes strings, not numbered features", name)
	}
	r, err := ownFile.Open(name)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return read(r)
}

// Read is [Load] for a stream, which it calls name in errors.
func Read(source io.Reader, name string) (*Model, error) {
	return read(ownFile.NewReader(source, name))
}

func read(r *textfile.Reader) (*Model, error) {
	m, err := readHeader(r)
	if err != nil {
		return nil, err
	}
	// The weights grow as they are read, so a false header allocates nothing.
	columns, rows := m.columns(), m.rows()
	type part struct {
		weights []float64
		last    int // the line of the last row
		bare    int // how many rows lack the space at their end
		endBare bool
	}
	var end part
	bare := 0
	err = parallel.Lines(context.Background(), r, parallel.Workers(0), func(b *parallel.Block) (p part, err error) {
		for b.Scan() {
			before := len(p.weights)
			for field, line := nextField(b.Bytes()); len(field) > 0; field, line = nextField(line) {
				weight, ok := parseNumber(field)
				if !ok {
					return p, b.Errorf("the weight %.40q is not a finite number", field)
				}
				p.weights, p.last = append(p.weights, weight), b.Line()
				if p.endBare = len(line) == 0; p.endBare {
					p.bare++
				}
			}
			if n := len(p.weights) - before; n != columns && n != 0 {
				return p, b.Errorf("the line has %d weights, not %d: the model is truncated or damaged", n, columns)
			}
		}
		return p, nil
	}, func(p part) error {
		if len(m.weights)+len(p.weights) > rows*columns {
			return fmt.Errorf("%s:%d: the model has more than the %d rows of weights that its header gives", r.Name(), p.last, rows)
		}
		if len(p.weights) > 0 {
			end, bare = p, bare+p.bare
		}
		m.weights = append(roomFor(m.weights, len(p.weights)), p.weights...)
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case len(m.weights) < rows*columns:
		return nil, r.Errorf("the model is truncated: it has %d of its %d rows of weights", len(m.weights)/columns, rows)
	case end.endBare && bare == 1 && rows > 1: // an editor would have trimmed every row
		return nil, r.Errorf("the model is truncated in its last weight")
	}
	return m, nil
}

func readHeader(r *textfile.Reader) (*Model, error) {
	m, classes := new(Model), 0
	seen := map[string]bool{}
	for !seen["w"] {
		if !r.Scan() {
			if r.Err() != nil {
				return nil, r.Err()
			}
			return nil, fmt.Errorf("%s:%d: the model is truncated: it ends before its weights", r.Name(), max(r.Line(), 1))
		}
		fields := strings.Fields(r.Text())
		if len(fields) == 0 {
			continue
		}
		key, value := fields[0], strings.Join(fields[1:], " ")
		ok := true
		whole := func(text string, least, most int) int {
			n, err := strconv.Atoi(text)
			ok = ok && err == nil && least <= n && n <= most
			return n
		}
		switch key {
		case "solver_type":
			var err error
			m.solver, err = parseSolver(value)
			ok = err == nil
		case "multiclass":
			m.pairwise, ok = true, key+" "+value == pairwiseLine
		case "nr_class":
			classes = whole(value, 1, maxWeights)
		case "label":
			for _, field := range fields[1:] {
				m.labels = append(m.labels, whole(field, math.MinInt32, math.MaxInt32))
			}
		case "nr_feature":
			m.features = whole(value, 0, maxIndex)
		case "bias":
			m.bias, ok = parseNumber([]byte(value))
		case "rho":
			m.threshold, ok = parseNumber([]byte(value))
		case "w":
			ok = value == ""
		default:
			return nil, r.Errorf("this is not a LIBLINEAR model: %.40q has no place in its header", key)
		}
		if !ok || seen[key] {
			return nil, r.Errorf("the model's %s cannot be %.40q", key, value)
		}
		seen[key] = true
	}

	needed := []string{"solver_type", "nr_class", "nr_feature", "bias"}
	if m.solver == OneClass {
		needed = append(needed, "rho")
	}
	if i := slices.IndexFunc(needed, func(key string) bool { return !seen[key] }); i >= 0 {
		return nil, r.Errorf("the model's header lacks %s", needed[i])
	}
	switch {
	case m.solver.hasClasses() && len(m.labels) != classes:
		return nil, r.Errorf("the model's header gives %d classes but %d labels", classes, len(m.labels))
	case !m.solver.hasClasses() && (classes != 2 || m.labels != nil), m.pairwise && (classes < 3 || m.solver == CrammerSinger):
		return nil, r.Errorf("the model's classes do not suit its solver, %s", m.solver)
	case m.columns() > maxWeights/max(m.rows(), 1):
		return nil, r.Errorf("the model's header asks for more than the limit of %d weights", maxWeights)
	}
	return m, nil
}

// ownFile keeps the encoding that a user names for the data from applying to a model.
var ownFile = textfile.Options{Encoding: "utf-8"}
