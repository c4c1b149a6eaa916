package linear

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// Models are dense, so one stray index would otherwise exhaust the memory.
const (
	maxIndex   = 1 << 28
	maxWeights = 1 << 30
)

// A Feature is one element of a sparse vector. Indexes start at 1.
type Feature struct {
	Index int
	Value float64
}

// Data is a list of labelled examples. The zero value is an empty list.
type Data struct {
	name     string
	x        matrix
	labels   []float64
	features int   // the highest index
	notClass error // about the first label that cannot name a class
}

// Len returns the number of examples.
func (d *Data) Len() int { return len(d.labels) }

// Add appends an example. Its label is a class, which is a whole number, or the
// value to predict. The features may be in any order.
func (d *Data) Add(label float64, features []Feature) error {
	place := func(err error) error { return fmt.Errorf("example %d: %w", d.Len()+1, err) }
	if err := d.add(label, slices.Clone(features)); err != nil {
		return place(err)
	}
	if d.notClass == nil && !isClass(label) {
		d.notClass = place(notClass(label))
	}
	return nil
}

// add sorts features in place.
func (d *Data) add(label float64, features []Feature) error {
	if !finite(label) {
		return fmt.Errorf("the label is %g; it must be a finite number", label)
	}
	if err := order(features); err != nil {
		return err
	}
	if len(features) > 0 {
		last := features[len(features)-1].Index
		if last > maxIndex {
			return fmt.Errorf("feature index %d is above the limit of %d; number the features without large gaps", last, maxIndex)
		}
		d.features = max(d.features, last)
	}
	for _, f := range features {
		d.x.push(int32(f.Index-1), f.Value)
	}
	d.x.endRow()
	d.labels = append(d.labels, label)
	return nil
}

// order sorts and checks the features of an example.
func order(features []Feature) error {
	byIndex := func(a, b Feature) int { return cmp.Compare(a.Index, b.Index) }
	if !slices.IsSortedFunc(features, byIndex) {
		slices.SortFunc(features, byIndex)
	}
	for i, f := range features {
		switch {
		case f.Index < 1:
			return fmt.Errorf("feature index %d is not allowed: indexes start at 1 "+
				"(for a file that counts from 0, use the option zero-based)", f.Index)
		case !finite(f.Value):
			return fmt.Errorf("feature %d is %g; it must be a finite number", f.Index, f.Value)
		case i > 0 && f.Index == features[i-1].Index:
			return fmt.Errorf("feature %d is given twice", f.Index)
		}
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func isClass(label float64) bool {
	return label == math.Trunc(label) && math.Abs(label) <= math.MaxInt32
}

func notClass(label float64) error {
	return fmt.Errorf("the label %g is no class: classes are whole numbers of 32 bits (solvers 11-13 predict any number)", label)
}

// A Format says how to read files in the LIBSVM format: one example a line, as
// "label index:value index:value …". Blank lines, and what follows a #, are
// ignored. The zero value reads the usual kind.
type Format struct {
	ZeroBased bool // indexes start at 0, and 1 is added to each
}

// ReadFile reads the named file, which may be gzipped; "-" is standard input.
func (f Format) ReadFile(ctx context.Context, name string) (*Data, error) {
	all := new(Data)
	err := eachBlock(ctx, f, name, func(part *Data) *Data { return part }, func(part *Data) error {
		all.name, all.features = part.name, max(all.features, part.features)
		all.notClass = cmp.Or(all.notClass, part.notClass)
		all.labels = append(all.labels, part.labels...)
		all.x.appendRows(&part.x)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}

// eachBlock streams a file: it calls work on many parts of it at once, and
// consume on the results in order.
func eachBlock[T any](ctx context.Context, f Format, name string, work func(*Data) T, consume func(T) error) error {
	r, err := textfile.Open(name)
	if err != nil {
		return err
	}
	defer r.Close()
	type result struct {
		value    T
		examples int
	}
	examples := 0
	err = parallel.Lines(ctx, r, parallel.Workers(0), func(b *parallel.Block) (result, error) {
		part := &Data{name: r.Name()}
		if err := f.parse(b, part); err != nil {
			return result{}, err
		}
		return result{work(part), part.Len()}, nil
	}, func(r result) error {
		examples += r.examples
		return consume(r.value)
	})
	if err == nil && examples == 0 {
		return fmt.Errorf("%s: the file has no examples", r.Name())
	}
	return err
}

func (f Format) parse(b *parallel.Block, d *Data) error {
	var features []Feature
	for b.Scan() {
		line, _, _ := bytes.Cut(b.Bytes(), []byte("#"))
		field, line := nextField(line)
		if len(field) == 0 {
			continue
		}
		label, ok := parseNumber(field)
		if !ok {
			return b.Errorf("the label %.40q is not a finite number; a line reads \"label index:value …\"", field)
		}
		features = features[:0]
		for field, line = nextField(line); len(field) > 0; field, line = nextField(line) {
			feature, err := parseFeature(field)
			if err != nil {
				return b.Errorf("%.40q: %w", field, err)
			}
			if f.ZeroBased {
				feature.Index++
			}
			features = append(features, feature)
		}
		if err := d.add(label, features); err != nil {
			return b.Errorf("%w", err)
		}
		if d.notClass == nil && !isClass(label) {
			d.notClass = b.Errorf("%w", notClass(label))
		}
	}
	return nil
}

func parseFeature(field []byte) (f Feature, err error) {
	digits := 0
	for ; digits < len(field) && field[digits]-'0' <= 9; digits++ {
		if f.Index > maxIndex {
			return f, fmt.Errorf("the index is above the limit of %d", maxIndex)
		}
		f.Index = 10*f.Index + int(field[digits]-'0')
	}
	if digits == 0 || digits == len(field) || field[digits] != ':' {
		return f, errors.New("a feature reads index:value, with a whole index from 1")
	}
	var ok bool
	if f.Value, ok = parseNumber(field[digits+1:]); !ok {
		return f, errors.New("the value is not a finite number")
	}
	return f, nil
}

func nextField(line []byte) (field, rest []byte) {
	start := 0
	for start < len(line) && line[start] <= ' ' {
		start++
	}
	end := start
	for end < len(line) && line[end] > ' ' {
		end++
	}
	return line[start:end], line[end:]
}

// parseNumber accepts only finite numbers.
func parseNumber(field []byte) (float64, bool) {
	if len(field) == 1 && field[0]-'0' <= 9 {
		return float64(field[0] - '0'), true
	}
	x, err := strconv.ParseFloat(string(field), 64)
	return x, err == nil && finite(x)
}

// errorf returns an error about the data as a whole.
func (d *Data) errorf(format string, args ...any) error {
	if d.name == "" {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s: %w", d.name, fmt.Errorf(format, args...))
}
