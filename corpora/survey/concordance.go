package survey

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/table"
)

// A Concordance describes a list of matches in their context, which crosses
// sentences but not documents.
type Concordance struct {
	Pattern *Pattern
	Context int     // words on each side
	Show    []Field // put after each word, as in books/NOUN
	Sort    string  // by the words at "left", "match" or "right"; "" keeps the corpus's order
	Sample  int     // if not 0, only so many matches, drawn by Seed
	Seed    uint64

	Width int  // of each side, in columns of a terminal; only for text
	Color bool // likewise
}

const maxContext = 1000

// Fields returns all the fields that the concordance looks at.
func (c Concordance) Fields() []Field { return append(c.Pattern.Fields(), c.Show...) }

// Check returns an error if the settings make no sense.
func (c Concordance) Check() error {
	for _, field := range c.Show {
		if err := field.check(); err != nil {
			return err
		}
	}
	switch {
	case c.Pattern == nil:
		return errors.New("a concordance needs a pattern")
	case min(c.Context, c.Width) < 0 || max(c.Context, c.Width) > maxContext:
		return fmt.Errorf("context and width are from 0 to %d", maxContext)
	case c.Sample < 0:
		return errors.New("a sample cannot be negative")
	case !slices.Contains([]string{"", "left", "match", "right"}, c.Sort):
		return fmt.Errorf("lines are sorted by left, match or right, not by %q", c.Sort)
	}
	return nil
}

// Open starts the concordance. It holds matches only to sort or sample them.
func (c Concordance) Open(out Output) (Report, error) {
	k := &concordancer{Concordance: c, out: out, random: rand.NewPCG(c.Seed, 0)}
	if k.at.unseen = c.Fields(); out.forPeople() {
		k.lines = bufio.NewWriter(out.To)
	} else {
		k.table = out.table("doc", "line", "sent_id", "word", "left", "match", "right")
	}
	return k, c.Check()
}

type concordancer struct {
	Concordance
	out    Output
	lines  *bufio.Writer // for people
	table  *table.Writer // for programs
	at     cursor
	random *rand.PCG

	recent  []piece // the last words of the document
	dropped int     // how many came before those
	waiting []hit   // for their right context
	held    []hit
	found   int
}

// A piece is a word as it is shown. The first word of a multiword token has all its text.
type piece struct {
	text   string
	spaced bool // from the word before
}

type hit struct {
	from, to           int // among the words of the document
	number             int // among the hits
	place, doc, id     string
	line, word         int
	left, match, right string
	order              string
}

func (k *concordancer) Write(s *corpora.Sentence) error {
	spaced := k.at.Sentence != nil && k.at.After != "" || s.Before != "" || s.NewParagraph
	if k.at.advance(s) {
		k.release(0)
		k.recent, k.dropped = k.recent[:0], 0
	}
	start := len(k.recent)
	for i := range s.Words {
		k.recent = append(k.recent, k.piece(i, spaced))
	}
	for from, to := range k.Pattern.matches(&k.at) {
		h := hit{place: s.Place(), doc: k.at.document, line: s.Line, word: from + 1}
		h.id, _ = s.Comment("sent_id")
		for from > 0 && k.recent[start+from].text == "" {
			from--
		}
		h.from, h.to = k.dropped+start+from, k.dropped+start+to
		k.waiting = append(k.waiting, h)
	}
	k.release(k.Context)

	needed := len(k.recent)
	if len(k.waiting) > 0 {
		needed = k.waiting[0].from - k.dropped
	}
	if n := needed - k.Context; n > 0 {
		k.recent, k.dropped = slices.Delete(k.recent, 0, n), k.dropped+n
	}
	return nil
}

func (k *concordancer) piece(i int, sentenceSpaced bool) piece {
	words := k.at.Words
	text := k.at.TextOf(i, i+1)
	switch {
	case len(k.Show) > 0 || text == "":
		text = words[i].Form
		for _, field := range k.Show {
			text += "/" + cmp.Or(field.of(&k.at, i), "_")
		}
		return piece{text, true}
	case i == 0:
		return piece{text, sentenceSpaced}
	case words[i].Start < words[i-1].End:
		return piece{}
	}
	return piece{text, words[i].Start > words[i-1].End}
}

// release passes on the hits that have so many words after them.
func (k *concordancer) release(after int) {
	for ; len(k.waiting) > 0 && k.waiting[0].to+after <= k.dropped+len(k.recent); k.waiting = k.waiting[1:] {
		h := k.waiting[0]
		from, to := h.from-k.dropped, h.to-k.dropped
		left, match, right := k.recent[max(from-k.Context, 0):from], k.recent[from:to], k.recent[to:min(to+k.Context, len(k.recent))]
		h.left, h.match, h.right = join(left), join(match), join(right)
		switch k.Sort {
		case "left":
			left = slices.Clone(left)
			slices.Reverse(left)
			h.order = sortKey(left)
		case "match":
			h.order = sortKey(match) + "\x00" + sortKey(right)
		case "right":
			h.order = sortKey(right)
		}
		k.keep(h)
	}
}

func join(pieces []piece) string {
	var b strings.Builder
	for _, p := range pieces {
		if p.spaced && b.Len() > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(p.text)
	}
	return b.String()
}

// sortKey is decomposed, which puts é with e and not after z.
func sortKey(pieces []piece) string {
	var key []byte
	for _, p := range pieces {
		if p.text != "" {
			key = append(norm.NFD.AppendString(key, lower(p.text)), 1)
		}
	}
	return string(key)
}

// keep samples by reservoir, which gives each hit the same chance.
func (k *concordancer) keep(h hit) {
	k.found++
	switch h.number = k.found; {
	case k.Sample == 0 && k.Sort == "":
		k.print(h)
	case k.Sample == 0 || len(k.held) < k.Sample:
		k.held = append(k.held, h)
	default:
		if i := draw(k.random, k.found); i < k.Sample {
			k.held[i] = h
		}
	}
}

func (k *concordancer) print(h hit) {
	if k.table != nil {
		k.table.Row(h.doc, h.line, h.id, h.word, h.left, h.match, h.right)
	} else {
		fmt.Fprintln(k.lines, h.layOut(k.Width, k.Color))
	}
}

func (k *concordancer) Flush() error {
	if k.table != nil {
		return k.table.Flush()
	}
	return k.lines.Flush()
}

func (k *concordancer) Close() error {
	k.release(0)
	k.at.warnOfUnseen(k.out)
	slices.SortFunc(k.held, func(a, b hit) int { return cmp.Or(strings.Compare(a.order, b.order), a.number-b.number) })
	for _, h := range k.held {
		k.print(h)
	}
	if k.table != nil {
		return k.table.Close()
	}
	return k.Flush()
}
