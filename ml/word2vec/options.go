package word2vec

import (
	"errors"
	"fmt"
	"math"
)

// Limits that keep a slip of the finger from exhausting the memory.
const (
	maxSize      = 1 << 16
	maxWindow    = 1000
	maxNegatives = 1000
	maxFloats    = 1 << 33 // in one table
)

// Options steer training. Start from [DefaultOptions]. The names in the comments
// are the original tool's flags.
type Options struct {
	SkipGram     bool    // not cbow: predict a word from each neighbour, not from their mean
	Size         int     // size: of a vector
	Window       int     // window: how far a neighbour may be
	Negatives    int     // negative: random words to contrast each word with
	Hierarchical bool    // hs: train a hierarchical softmax, instead or as well
	Sample       float64 // sample: words more frequent than this are thinned; 0 for none
	MinCount     int     // min-count: rarer words are left out
	Epochs       int     // iter
	Rate         float64 // alpha: the first learning rate; 0 means 0.05, or 0.025 for skip-gram
	Seed         uint64

	// Workers limits the cores used; 0 means all. The vectors do not depend on it
	// unless LockFree is set. Then workers update the vectors with no regard for
	// each other, which is faster, but no two runs give the same result.
	Workers  int
	LockFree bool

	Progress func(Progress) // called often, from one goroutine
}

// Progress says how far training has come.
type Progress struct {
	Vocabulary  int     // its size
	Words       int64   // in the corpus, counting only those of the vocabulary and line ends
	Done, Total int64   // words, over all epochs
	Rate        float64 // the learning rate now
}

// DefaultOptions returns the original tool's defaults.
func DefaultOptions() Options {
	return Options{Size: 100, Window: 5, Negatives: 5, Sample: 1e-3, MinCount: 5, Epochs: 5, Seed: 1}
}

func (o *Options) check() error {
	for _, n := range []struct {
		name               string
		value, least, most int
	}{
		{"size", o.Size, 1, maxSize},
		{"window", o.Window, 1, maxWindow},
		{"negative", o.Negatives, 0, maxNegatives},
		{"min-count", o.MinCount, 0, math.MaxInt32},
		{"iter", o.Epochs, 1, 1_000_000},
		{"threads", o.Workers, 0, math.MaxInt32},
	} {
		if n.value < n.least || n.value > n.most {
			return fmt.Errorf("%s must be from %d to %d, not %d", n.name, n.least, n.most, n.value)
		}
	}
	switch {
	case !(0 <= o.Sample && o.Sample <= math.MaxFloat64):
		return fmt.Errorf("sample must be a finite number from 0, not %g", o.Sample)
	case !(0 <= o.Rate && o.Rate <= math.MaxFloat32):
		return fmt.Errorf("alpha must be a finite number above 0, not %g", o.Rate)
	case o.Negatives == 0 && !o.Hierarchical:
		return errors.New("with negative 0 and hs 0 there is nothing to learn")
	}
	return nil
}
