package word2vec

import "math/bits"

// An objective says which output vectors a word is predicted with. It deals the
// words of a batch into groups that have no output vector in common.
type objective interface {
	groups() int
	group(b *batch, i int) int
	// begin readies a task for draw, which appends the targets of one prediction.
	begin(t *task)
	draw(t *task, word int32)
}

// A task is the work on one group of one batch.
type task struct {
	*batch
	group  int
	random random
	targets
	quotas []quota // of negatives
}

// targets are rows of the output table, each with the answer it should give.
type targets struct {
	rows   []int32
	labels []float32 // 1 or 0
}

func (t *targets) add(row int32, label float32) {
	t.rows, t.labels = append(t.rows, row), append(t.labels, label)
}

// A random is the wyrand generator. Every task seeds its own, so that what it
// draws does not depend on who runs it or when.
type random uint64

func newRandom(seed uint64, stream int) random {
	r := random(seed)
	r = random(r.next() + uint64(stream))
	return random(r.next())
}

func (r *random) next() uint64 {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return high ^ low
}

// below maps 32 random bits to a number below n.
func below(n int, x uint32) int { return int(uint64(x) * uint64(n) >> 32) }
