package survey

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
)

// A Split describes how to deal a corpus into parts. Each part keeps the
// corpus's order, and the same seed always gives the same parts.
type Split struct {
	Parts []Part
	By    string // what stays together: "sentence", "paragraph" or "document"
	Seed  uint64
}

// A Part gets its Share of the sum of all shares.
type Part struct {
	Name  string
	Share int
	To    corpora.Writer
}

const (
	maxParts = 100
	maxShare = 1_000_000
)

// Check returns an error if the settings make no sense.
func (s Split) Check() error {
	if !slices.Contains([]string{"sentence", "paragraph", "document"}, s.By) {
		return fmt.Errorf("a corpus is split by sentence, paragraph or document, not by %q", s.By)
	} else if len(s.Parts) < 2 || len(s.Parts) > maxParts {
		return fmt.Errorf("a split has from 2 to %d parts", maxParts)
	}
	for i, p := range s.Parts {
		if p.Share < 1 || p.Share > maxShare {
			return fmt.Errorf("the share of %s must be a whole number from 1 to %d", p.Name, maxShare)
		} else if slices.ContainsFunc(s.Parts[:i], func(other Part) bool { return other.Name == p.Name }) {
			return fmt.Errorf("the part %s is given twice", p.Name)
		}
	}
	return nil
}

// Open starts dealing. Closing flushes the parts, and reports their sizes to out.
func (s Split) Open(out Output) (Report, error) {
	d := &dealer{Split: s, out: out, random: rand.NewPCG(s.Seed, 0), hands: make([]hand, len(s.Parts))}
	for _, p := range s.Parts {
		d.divisor = gcd(d.divisor, p.Share)
	}
	return d, s.Check()
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// draw returns a number below n. It is spelt out because a seed must give the
// same numbers with every release of Go, and only the generator promises that.
func draw(random *rand.PCG, n int) int { return int(random.Uint64() % uint64(n)) }

// A dealer draws from the smallest deck that holds the shares, 8:1:1 for
// 80:10:10, and takes a new one when it is empty. So the sizes come out right
// without the corpus being counted first.
type dealer struct {
	Split
	out     Output
	at      cursor
	random  *rand.PCG
	divisor int
	hands   []hand
	cards   int // left in the deck
	turn    int // the part that gets the present unit
}

type hand struct {
	cards                                     int
	documents, sentences, words, lastDocument int
}

func (d *dealer) deal() {
	if d.cards == 0 {
		for i, p := range d.Parts {
			d.hands[i].cards = p.Share / d.divisor
			d.cards += d.hands[i].cards
		}
	}
	card := draw(d.random, d.cards)
	for d.turn = 0; card >= d.hands[d.turn].cards; d.turn++ {
		card -= d.hands[d.turn].cards
	}
	d.hands[d.turn].cards--
	d.cards--
}

func (d *dealer) Write(s *corpora.Sentence) error {
	if d.at.advance(s) || d.By == "sentence" || d.By == "paragraph" && s.NewParagraph {
		d.deal()
	}
	h := &d.hands[d.turn]
	if h.lastDocument != d.at.documents {
		h.documents, h.lastDocument = h.documents+1, d.at.documents
	}
	h.sentences, h.words = h.sentences+1, h.words+len(s.Words)
	return d.Parts[d.turn].To.Write(s)
}

func (d *dealer) Flush() (err error) {
	for _, p := range d.Parts {
		err = errors.Join(err, p.To.Flush())
	}
	return err
}

func (d *dealer) Close() error {
	if err := d.Flush(); err != nil {
		return err
	}
	w := d.out.table("part", "documents", "sentences", "words")
	for i, h := range d.hands {
		if w.Row(d.Parts[i].Name, h.documents, h.sentences, h.words); h.sentences == 0 {
			d.out.warn("%s is empty: the corpus has too few %ss", d.Parts[i].Name, d.By)
		}
	}
	return w.Close()
}
