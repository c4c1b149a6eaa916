package linear

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/internal/wire"
)

// A Text is a string with its class.
type Text struct {
	Label, Text string
}

// ReadTexts reads a file with a label, a tab and a text on each line.
func ReadTexts(name string) ([]Text, error) {
	r, err := textfile.Open(name)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var texts []Text
	for r.Scan() {
		line := r.Text()
		if strings.TrimSpace(line) == "" {
			continue
		}
		label, text, found := strings.Cut(line, "\t")
		if label = cell(label); !found || label == "" {
			return nil, r.Errorf("a line needs a label, a tab and a text%s", textfile.TabHint(line))
		}
		if text = cell(text); strings.Contains(text, "\t") {
			return nil, r.Errorf("the line has more than two columns; keep just the label and the text")
		}
		texts = append(texts, Text{label, text})
	}
	if r.Err() == nil && texts == nil {
		return nil, fmt.Errorf("%s: the file has no texts", r.Name())
	}
	return texts, r.Err()
}

// cell trims a column, and takes off the quotes that a spreadsheet puts around it.
func cell(text string) string {
	text = strings.TrimSpace(text)
	if len(text) < 2 || text[0] != '"' || text[len(text)-1] != '"' {
		return text
	}
	inner := text[1 : len(text)-1]
	if strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
		return text
	}
	return strings.TrimSpace(strings.ReplaceAll(inner, `""`, `"`))
}

// A TextClassifier labels strings. Its features are the words, the pairs of
// neighbouring words and the pieces of words that it saw in training, weighted
// by tf-idf, in a vector of length 1.
type TextClassifier struct {
	labels []string // class n of the model is labels[n-1]
	terms  map[string]int32
	rarity []float32 // the inverse document frequency of each term
	model  *Model
}

// TextOptions returns options that suit [TrainText]: logistic regression, so that
// there are probabilities, with a bias and a cost of 10.
func TextOptions() Options {
	o := DefaultOptions()
	o.Solver, o.Cost, o.Bias = LogisticDual, 10, 1
	return o
}

// TrainText learns a classifier from labelled strings. For [Options.Weights] the
// labels are numbered from 1, as they first appear.
func TrainText(ctx context.Context, texts []Text, options Options) (*TextClassifier, error) {
	if !options.Solver.hasClasses() {
		return nil, errors.New("a text classifier needs one of the solvers 0-7")
	}
	c := &TextClassifier{terms: map[string]int32{}}
	data, classes := new(Data), map[string]int{}
	for i, t := range texts {
		if classes[t.Label] == 0 {
			if t.Label == "" || t.Label != strings.TrimSpace(t.Label) || strings.ContainsAny(t.Label, "\t\r\n") {
				return nil, fmt.Errorf("text %d: the label %q must be one line, with no tab and no space at its ends", i+1, t.Label)
			}
			c.labels = append(c.labels, t.Label)
			classes[t.Label] = len(c.labels)
		}
		data.labels = append(data.labels, float64(classes[t.Label]))
	}
	if len(c.labels) < 2 {
		return nil, errors.New("a text classifier needs examples of at least two labels")
	}
	c.warnOfLoneLabels(data, &options)
	if err := c.learnTerms(ctx, texts, &data.x); err != nil {
		return nil, err
	}
	data.features = len(c.terms)
	var err error
	if c.model, err = Train(ctx, data, options); err != nil {
		return nil, err
	}
	for i, weight := range c.model.weights {
		c.model.weights[i] = float64(float32(weight)) // as the file will hold it
	}
	return c, nil
}

// warnOfLoneLabels points at what a heading, a typing error or swapped columns leave.
func (c *TextClassifier) warnOfLoneLabels(data *Data, o *Options) {
	_, classes := groupByClass(data, upTo(data.Len()))
	var lone []string
	for class, rows := range classes {
		if len(rows) == 1 {
			lone = append(lone, c.labels[class])
		}
	}
	if lone != nil {
		o.warnf("%d of the %d labels have only one text, such as %.40q; is that a heading or a slip?", len(lone), len(classes), lone[0])
	}
}

// learnTerms numbers the terms of the texts, and makes x their vectors.
func (c *TextClassifier) learnTerms(ctx context.Context, texts []Text, x *matrix) error {
	var found []int32
	for _, t := range texts {
		if err := ctx.Err(); err != nil {
			return err
		}
		found = found[:0]
		for term := range terms(t.Text) {
			j, known := c.terms[string(term)]
			if !known {
				j = int32(len(c.terms))
				c.terms[string(term)] = j
			}
			found = append(found, j)
		}
		x.vector = appendCounts(x.vector, found)
		x.endRow()
	}
	textsWith := make([]int, len(c.terms))
	for _, j := range x.index {
		textsWith[j]++
	}
	for _, n := range textsWith {
		c.rarity = append(c.rarity, float32(1+math.Log(float64(1+len(texts))/float64(1+n))))
	}
	for i := range texts {
		c.weigh(x.row(i))
	}
	return nil
}

// appendCounts sorts found, and appends each term of it once, with its count.
func appendCounts(v vector, found []int32) vector {
	slices.Sort(found)
	for k, j := range found {
		if k == 0 || j != found[k-1] {
			v.index, v.value = append(v.index, j), append(v.value, 0)
		}
		v.value[len(v.value)-1]++
	}
	return v
}

// weigh turns counts into features.
func (c *TextClassifier) weigh(v vector) {
	for k, count := range v.value {
		v.value[k] = (1 + math.Log(count)) * float64(c.rarity[v.index[k]])
	}
	length := math.Sqrt(v.squaredNorm())
	for k := range v.value {
		v.value[k] /= length
	}
}

// Labels returns the labels, as they first appeared in training.
func (c *TextClassifier) Labels() []string { return slices.Clone(c.labels) }

// Classify returns the best label for a text. If the solver was a logistic
// regression, it also returns the probability of each of [TextClassifier.Labels].
func (c *TextClassifier) Classify(text string) (label string, probabilities []float64) {
	found := make([]int32, 0, 256)
	for term := range terms(text) {
		if j, known := c.terms[string(term)]; known {
			found = append(found, j)
		}
	}
	x := appendCounts(vector{make([]int32, 0, len(found)), make([]float64, 0, len(found))}, found)
	c.weigh(x)
	p := c.model.predict(make([]float64, c.model.columns()), x, c.model.solver.logistic())
	return c.labels[int(p.Label)-1], p.Probabilities
}

// The payload of a text classifier's file holds, in the encoding of package wire:
// the labels, the terms, their rarities, the solver, whether the model is
// pairwise, its bias as 64 bits, and its weights by rows.
var textFormat = envelope.Format{Name: "text classifier", Signature: "ATNTEXTC", Version: 1}

// Save writes the classifier to the named file, whole or not at all.
func (c *TextClassifier) Save(name string) error { return save(name, c) }

// WriteTo writes what [TextClassifier.Save] does.
func (c *TextClassifier) WriteTo(w io.Writer) (int64, error) {
	terms := make([]string, len(c.terms))
	for term, j := range c.terms {
		terms[j] = term
	}
	weights := make([]float32, len(c.model.weights))
	for i, weight := range c.model.weights {
		weights[i] = float32(weight)
	}
	var out wire.Writer
	out.Strings(c.labels)
	out.Strings(terms)
	out.Floats(c.rarity)
	out.Int(int(c.model.solver))
	out.Bool(c.model.pairwise)
	out.Hashes([]uint64{math.Float64bits(c.model.bias)})
	out.Floats(weights)
	n, err := w.Write(textFormat.Seal(out.Data))
	return int64(n), err
}

// IsTextClassifier reports whether the named file is for [LoadText] rather than [Load].
func IsTextClassifier(name string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false // looking would disturb a pipe
	}
	file, err := os.Open(name)
	if err != nil {
		return false
	}
	defer file.Close()
	head := make([]byte, len(textFormat.Signature))
	_, err = io.ReadFull(file, head)
	return err == nil && textFormat.Matches(head)
}

// LoadText reads a classifier that [TextClassifier.Save] wrote.
func LoadText(name string) (*TextClassifier, error) {
	file, err := textFormat.ReadFile(name)
	if err != nil {
		return nil, err
	}
	payload, _, err := textFormat.Open(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	in := wire.NewReader(payload)
	c := &TextClassifier{labels: in.Strings(), terms: map[string]int32{}}
	for j, term := range in.Strings() {
		c.terms[term] = int32(j)
		in.Require(len(c.terms) == j+1)
	}
	c.rarity = in.Floats()
	m := &Model{solver: Solver(in.Int(int(LogisticDual) + 1)), pairwise: in.Bool(), features: len(c.terms)}
	if bits := in.Hashes(); in.Require(len(bits) == 1) {
		m.bias = math.Float64frombits(bits[0])
	}
	for i := range c.labels {
		m.labels = append(m.labels, i+1)
	}
	for _, weight := range in.Floats() {
		m.weights = append(m.weights, float64(weight))
	}
	in.Require(len(c.labels) >= 2 && len(c.rarity) == m.features && finite(m.bias) && len(m.weights) == m.rows()*m.columns())
	if err := in.Close(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	c.model = m
	return c, nil
}
