package word2vec

import (
	"math"
	"math/bits"
	"slices"
)

// negativeSampling contrasts a word with words drawn by frequency to the power ¾
// (Mikolov et al., "Distributed representations of words and phrases", 2013).
//
// The negatives come from the word's own group. So that this biases nothing,
// the groups are dealt anew for each batch, and with G groups a word is drawn G
// times as often in its own as it would be anywhere.
//
// The most frequent words, the head, are dealt one by one, and each has a quota
// in its group. The rest are cut into blocks of G neighbouring ranks, which are
// about equally frequent. A random rotation gives each group one word of each
// block, so to draw a block is to draw a word.
type negativeSampling struct {
	words  int
	shift  int       // G is 1<<shift
	head   []float32 // how often a prediction draws each, from word 1
	tail   float32   // how often it draws a block
	blocks []aliasCell
}

// A quota spreads a fractional number of draws over the predictions.
type quota struct {
	word      int32 // 0 for the blocks
	rate, due float32
}

// An aliasCell belongs to Walker's alias method: a block is picked uniformly, and
// then kept or replaced by another.
type aliasCell struct {
	keep  uint32 // of 1<<16
	other int32
}

func newNegativeSampling(v *vocabulary, count, groups int) *negativeSampling {
	s := &negativeSampling{words: len(v.words), shift: bits.Len(uint(groups)) - 1}
	weights, total := make([]float64, len(v.words)-1), 0.0
	for i, n := range v.counts[1:] {
		root := math.Sqrt(float64(n))
		weights[i] = root * math.Sqrt(root)
		total += weights[i]
	}
	s.tail = float32(count)
	for _, weight := range weights[:4*(groups-1)] {
		rate := float32(float64(count) * weight / total)
		s.head, s.tail = append(s.head, rate*float32(groups)), s.tail-rate
	}
	var means []float64
	for block := range slices.Chunk(weights[len(s.head):], groups) {
		sum := 0.0
		for _, weight := range block {
			sum += weight
		}
		means = append(means, sum/float64(len(block)))
	}
	s.blocks = aliasTable(means)
	return s
}

// aliasTable spoils weights.
func aliasTable(weights []float64) []aliasCell {
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	cells := make([]aliasCell, len(weights))
	var light, heavy []int32
	file := func(i int32) {
		if cells[i].other = i; weights[i] < 1 {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	for i := range weights {
		weights[i] *= float64(len(weights)) / total
		file(int32(i))
	}
	for len(light) > 0 && len(heavy) > 0 {
		l, h := light[len(light)-1], heavy[len(heavy)-1]
		light, heavy = light[:len(light)-1], heavy[:len(heavy)-1]
		cells[l] = aliasCell{uint32(weights[l] * (1 << 16)), h}
		weights[h] -= 1 - weights[l]
		file(h)
	}
	return cells
}

func (s *negativeSampling) groups() int { return 1 << s.shift }

// rotation is a random number for a block, or for the negated number of a word.
func rotation(b *batch, block int) int {
	r := random(b.seed + uint64(block)*0x9e3779b97f4a7c15)
	return int(r.next() >> 40)
}

func (s *negativeSampling) groupOf(b *batch, word int) int {
	rank := word - 1 - len(s.head)
	if rank < 0 {
		return rotation(b, -word) & (s.groups() - 1)
	}
	return (rank - rotation(b, rank>>s.shift)) & (s.groups() - 1)
}

func (s *negativeSampling) group(b *batch, i int) int { return s.groupOf(b, int(b.words[i])) }

func (s *negativeSampling) begin(t *task) {
	fraction := func() float32 { return float32(uint16(t.random.next())) / (1 << 16) }
	t.quotas = append(t.quotas[:0], quota{0, s.tail, fraction()})
	for i, rate := range s.head {
		if s.groupOf(t.batch, i+1) == t.group {
			t.quotas = append(t.quotas, quota{int32(i + 1), rate, fraction()})
		}
	}
}

func (s *negativeSampling) draw(t *task, word int32) {
	t.add(word, 1)
	for i := range t.quotas {
		q := &t.quotas[i]
		for q.due += q.rate; q.due >= 1; q.due-- {
			other := q.word
			if other == 0 {
				x := t.random.next()
				block := below(len(s.blocks), uint32(x>>32))
				cell := s.blocks[block]
				if alias := int(cell.other); uint32(uint16(x)) >= cell.keep {
					block = alias
				}
				other = int32(1 + len(s.head) + block<<s.shift + (t.group+rotation(t.batch, block))&(s.groups()-1))
			}
			if other != word && int(other) < s.words { // the last block may be short
				t.add(other, 0)
			}
		}
	}
}
