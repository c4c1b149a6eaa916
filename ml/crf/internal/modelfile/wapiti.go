package modelfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/template"
)

const wapitiMagic = "#mdl#"

// A Numbering is Wapiti's order of features: for each attribute, its L state
// weights if it has any, and then its L² pair weights if it has any.
type Numbering struct {
	model  *Model
	starts []int64
}

// Numbering returns the order for the model's present names.
func (m *Model) Numbering() Numbering {
	labels, starts := int64(m.Labels.Len()), make([]int64, m.Attributes.Len()+1)
	for a := range m.Attributes.Len() {
		starts[a+1] = starts[a]
		states, pairs := template.Weights(m.Attributes.Name(int32(a)))
		if states {
			starts[a+1] += labels
		}
		if pairs {
			starts[a+1] += labels * labels
		}
	}
	return Numbering{m, starts}
}

// Len returns the number of features.
func (n Numbering) Len() int64 { return n.starts[len(n.starts)-1] }

// Number returns the number of a feature.
func (n Numbering) Number(f chain.Feature) int64 {
	if labels := int64(n.model.Labels.Len()); f.From != chain.None {
		return n.starts[f.Attribute+1] - (labels-int64(f.From))*labels + int64(f.To)
	}
	return n.starts[f.Attribute] + int64(f.To)
}

// Feature returns the feature with a number below Len.
func (n Numbering) Feature(number int64) chain.Feature {
	next, _ := slices.BinarySearch(n.starts, number+1)
	labels, within := int64(n.model.Labels.Len()), number-n.starts[next-1]
	f := chain.Feature{Attribute: int32(next - 1), From: int32(within / labels), To: int32(within % labels)}
	if states, _ := template.Weights(n.model.Attributes.Name(f.Attribute)); states {
		f.From--
	}
	return f
}

func (m *Model) encodeWapiti() []byte {
	features, isolated := m.NonZero(), 0
	if m.Isolated {
		isolated = 1
	}
	b := fmt.Appendf(nil, "%s%d#%d\n#rdr#%d/%d/%d\n", wapitiMagic, m.Kind, len(features), m.Templates.Len(), max(m.Templates.Columns-1, 0), isolated)
	appendStrings := func(list []string) {
		for _, s := range list {
			b = append(append(append(strconv.AppendInt(b, int64(len(s)), 10), ':'), s...), ",\n"...)
		}
	}
	appendStrings(m.Templates.Sources())
	for _, names := range []*chain.Names{m.Labels, m.Attributes} {
		b = fmt.Appendf(b, "#qrk#%d\n", names.Len())
		appendStrings(names.All())
	}
	numbering := m.Numbering()
	for _, f := range features {
		b = append(AppendHex(append(strconv.AppendInt(b, numbering.Number(f), 10), '='), f.Weight), '\n')
	}
	return b
}

// AppendHex writes a number as C's %a does, with no zero to lead its exponent.
func AppendHex(b []byte, x float64) []byte {
	b = strconv.AppendFloat(b, x, 'x', -1, 64)
	if n := len(b); b[n-4] == 'p' && b[n-2] == '0' {
		b = append(b[:n-2], b[n-1])
	}
	return b
}

// A wapitiReader keeps its first error, and reads nothing after it. It takes
// bytes, not text: templates cut attributes in the middle of characters.
type wapitiReader struct {
	name, rest string
	line       int
	err        error
}

func (r *wapitiReader) failf(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%s:%d: %w", r.name, r.line, fmt.Errorf(format, args...))
	}
	r.rest = ""
}

// next returns a line, which holds what is wanted.
func (r *wapitiReader) next(wanted string) string {
	line, rest, ended := strings.Cut(r.rest, "\n")
	if r.line, r.rest = r.line+1, rest; !ended {
		r.failf("the model is truncated: a whole line with %s should follow", wanted)
	}
	return strings.TrimSuffix(line, "\r")
}

// header reads a tag and between one and most numbers.
func (r *wapitiReader) header(tag, separator string, most int) []int {
	line := r.next(tag)
	text, ok := strings.CutPrefix(line, tag)
	var numbers []int
	for _, field := range strings.SplitN(text, separator, most) {
		n, err := strconv.ParseUint(field, 10, 31)
		numbers, ok = append(numbers, int(n)), ok && err == nil
	}
	if !ok {
		r.failf("%s and its numbers should follow, not %.40q", tag, line)
	}
	return numbers
}

// room returns a count, or 0 if the rest of the file cannot hold so many lines.
func (r *wapitiReader) room(count int, what string) int {
	if count > len(r.rest)/4 {
		r.failf("the model is truncated or damaged: it is too short for its %d %s", count, what)
		return 0
	}
	return count
}

// text reads "length:bytes,".
func (r *wapitiReader) text(wanted string) string {
	line := r.next(wanted)
	digits, rest, _ := strings.Cut(line, ":")
	text, ended := strings.CutSuffix(rest, ",")
	if length, err := strconv.Atoi(digits); err != nil || !ended || length != len(text) {
		r.failf("%s should follow as LENGTH:TEXT and a comma, not %.40q", wanted, line)
	}
	return text
}

func (r *wapitiReader) names(into *chain.Names, one, many string) {
	count := r.room(r.header("#qrk#", "#", 1)[0], many)
	into.Grow(count)
	for i := 0; i < count && r.err == nil; i++ {
		if name := r.text(one); int(into.Add(name)) != i {
			r.failf("%.40q stands twice among the %s", name, many)
		}
	}
}

func decodeWapiti(name string, data []byte) (*Model, error) {
	r, m := &wapitiReader{name: name, rest: chain.View(data)}, New(new(template.Set))
	// Old files give no kind here, and no mode in the next line.
	head := r.header(wapitiMagic, "#", 2)
	if len(head) == 2 {
		if m.Kind = chain.Kind(head[0]); m.Kind > chain.CRF {
			r.failf("the model's type is %d, not 0 (maxent), 1 (memm) or 2 (crf)", m.Kind)
		}
	}
	reader := r.header("#rdr#", "/", 3)
	m.Isolated = len(reader) == 3 && reader[2] != 0
	for i := r.room(reader[0], "templates"); i > 0 && r.err == nil; i-- {
		if err := m.Templates.Add(strings.Clone(r.text("a template"))); err != nil {
			r.failf("%w", err)
		}
	}
	if r.names(m.Labels, "a label", "labels"); m.Labels.Len() == 0 {
		r.failf("the model has no labels")
	}
	r.names(m.Attributes, "an observation", "observations")

	numbering := m.Numbering()
	features := make([]chain.Feature, r.room(head[len(head)-1], "weights"))
	for i := 0; i < len(features) && r.err == nil; i++ {
		line := r.next("a weight")
		digits, value, _ := strings.Cut(line, "=")
		number, numberErr := strconv.ParseInt(digits, 10, 64)
		switch weight, err := strconv.ParseFloat(value, 64); {
		case numberErr != nil || err != nil || math.IsNaN(weight) || math.IsInf(weight, 0):
			r.failf("a weight should follow as NUMBER=VALUE, with a finite value, not %.40q", line)
		case number < 0 || number >= numbering.Len():
			r.failf("this is weight %d, but the model has only %d", number, numbering.Len())
		default:
			features[i] = numbering.Feature(number)
			features[i].Weight = weight
		}
	}
	if strings.TrimSpace(r.rest) != "" {
		r.line++
		r.failf("the model goes on after the %d weights that its first line gives", len(features))
	}
	if r.err != nil {
		return nil, r.err
	}
	if err := m.SetFeatures(features); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return m, nil
}
