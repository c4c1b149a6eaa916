package wapiti

import (
	"bufio"
	"fmt"
	"strconv"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
)

// An optimiser's state is a header and then a line for each feature: its number,
// and its element of each of the optimiser's vectors.

// stateLayout returns the header, the number of vectors in the file, how many of
// the first we have no use for, and where the optimiser keeps the rest.
func (t *training) stateLayout(algorithm chain.Algorithm) (header string, count, unused int, vectors *[][]float64) {
	features := t.model.Layout.Count()
	if algorithm == &t.lbfgs {
		return fmt.Sprintf("#state#0#%d#%d", t.lbfgs.Memory, features), 2 + 2*t.lbfgs.Memory, 2, &t.lbfgs.History
	}
	return fmt.Sprintf("#state#3#%d", features), 3, 0, &t.rprop.State
}

func (t *training) store(algorithm chain.Algorithm) error {
	header, count, unused, vectors := t.stateLayout(algorithm)
	return t.buffered(t.saveState, func(w *bufio.Writer) {
		fmt.Fprintln(w, header)
		numbering := t.model.Numbering()
		for number := range numbering.Len() {
			index := t.model.Layout.Index(numbering.Feature(number))
			line := strconv.AppendInt(w.AvailableBuffer(), number, 10)
			for i := -unused; i < count-unused; i++ {
				x := 0.0
				if 0 <= i && i < len(*vectors) {
					x = (*vectors)[i][index]
				}
				line = modelfile.AppendHex(append(line, ' '), x)
			}
			_, _ = w.Write(append(line, '\n')) // Flush reports it
		}
	})
}

func (t *training) restore(algorithm chain.Algorithm) error {
	header, count, unused, vectors := t.stateLayout(algorithm)
	in, err := textfile.Options{Encoding: "utf-8"}.Open(t.restoreState) // whatever the data is in
	if err != nil {
		return err
	}
	defer in.Close()
	if in.Scan(); in.Err() == nil && in.Text() != header {
		return in.Errorf("the state of this algorithm and model starts with %s, not %.40q", header, in.Text())
	}
	numbering := t.model.Numbering()
	for number := range numbering.Len() {
		if !in.Scan() {
			if in.Err() != nil {
				return in.Err()
			}
			return in.Errorf("the state is truncated: it has %d of its %d features", number, numbering.Len())
		}
		fields := appendFields(nil, in.Text())
		if len(fields) != 1+count || fields[0] != strconv.FormatInt(number, 10) {
			return in.Errorf("feature %d and its %d numbers should follow", number, count)
		}
		for len(*vectors) < count-unused {
			*vectors = append(*vectors, make([]float64, t.model.Layout.Size()))
		}
		index := t.model.Layout.Index(numbering.Feature(number))
		for i, field := range fields[1+unused:] {
			if (*vectors)[i][index], err = parseNumber(field); err != nil {
				return in.Errorf("%w", err)
			}
		}
	}
	return nil
}
