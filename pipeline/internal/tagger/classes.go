package tagger

import (
	"maps"
	"slices"

	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// wordClasses says what a word list knows of each spelling. The network reads
// a word's classes as further pieces of it, so it knows something of words that
// the treebank lacks.
type wordClasses struct {
	spellings *feature.Index
	setOf     []int
	sets      [][]uint64 // of pieces: one for each class, and one for them all together
}

func newWordClasses(classesOf map[string][]string) wordClasses {
	var spellings feature.Tally[feature.Hash]
	pieces := map[feature.Hash][]uint64{}
	var chars []feature.Char
	for _, form := range slices.Sorted(maps.Keys(classesOf)) {
		chars = feature.AppendChars(chars[:0], form)
		if len(chars) == 0 || slices.ContainsFunc(chars, func(c feature.Char) bool { return c.Class == feature.Space }) {
			continue
		}
		spelling := feature.Spelling(chars)
		spellings.Add(spelling)
		for _, class := range classesOf[form] {
			// The spelling has no case, so the class keeps it.
			piece := feature.Of(5, feature.If(chars[0].Class == feature.Upper)).WithString(class)
			pieces[spelling] = append(pieces[spelling], uint64(piece))
		}
	}
	order := spellings.AtLeast(1)
	c := wordClasses{spellings: feature.NewIndex(order)}
	setIDs := map[feature.Hash]int{}
	for _, spelling := range order {
		set, whole := slices.Compact(slices.Sorted(slices.Values(pieces[spelling]))), feature.Hash(6)
		for _, piece := range set {
			whole = whole.With(feature.Hash(piece))
		}
		if _, ok := setIDs[whole]; !ok {
			setIDs[whole], c.sets = len(c.sets), append(c.sets, append(set, uint64(whole)))
		}
		c.setOf = append(c.setOf, setIDs[whole])
	}
	return c
}

func (c *wordClasses) appendPieces(pieces []feature.Hash, spelling feature.Hash) []feature.Hash {
	const unlisted = 7
	id, ok := c.spellings.Find(spelling)
	if !ok {
		return append(pieces, feature.Of(unlisted))
	}
	for _, piece := range c.sets[c.setOf[id]] {
		pieces = append(pieces, feature.Hash(piece))
	}
	return pieces
}

func (c *wordClasses) write(w *wire.Writer) {
	c.spellings.Write(w)
	wire.WriteList(w, c.sets, w.Hashes)
	wire.WriteList(w, c.setOf, w.Int)
}

func readWordClasses(r *wire.Reader) wordClasses {
	c := wordClasses{spellings: feature.ReadIndex(r), sets: wire.ReadList(r, r.Hashes)}
	c.setOf = wire.ReadList(r, func() int { return r.Int(len(c.sets)) })
	r.Require(len(c.setOf) == c.spellings.Len())
	return c
}
