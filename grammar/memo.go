package grammar

import "slices"

// failed is the end of what did not match, or has not matched yet.
const failed = -1

// A state is an instruction reached at a position. Start, the position of the
// enclosing rule, is 0 unless the instruction is private.
type state struct{ pc, pos, start int32 }

// An outcome is what came of a state.
type outcome struct {
	state
	end    int32 // of the enclosing rule
	branch int32 // the one taken, or being tried
	chain  int32 // the previous outcome in the bucket, plus one
}

// A memo is a hash table of outcomes. Neighbouring positions fall in
// neighbouring buckets, so a pass over the input walks memory in order.
type memo struct {
	outcomes []outcome
	buckets  []int32 // the last outcome of each, plus one; a power of two long
}

const minBuckets = 256

func (m *memo) reset() {
	m.outcomes = m.outcomes[:0]
	m.resize(minBuckets)
}

func (m *memo) resize(n int) {
	m.buckets = append(m.buckets[:0], make([]int32, n)...)
	for i := range m.outcomes {
		bucket := m.bucket(m.outcomes[i].state)
		m.outcomes[i].chain, *bucket = *bucket, int32(i+1)
	}
}

func (m *memo) bucket(s state) *int32 {
	scattered := (uint64(s.pc)<<32 | uint64(s.start)) * 0x9E3779B97F4A7C15 >> 32
	return &m.buckets[(scattered+uint64(s.pos))&uint64(len(m.buckets)-1)]
}

// visit returns the index of the outcome of s, adding one if s is new.
func (m *memo) visit(s state) (index int32, seen bool) {
	bucket := m.bucket(s)
	for i := *bucket; i != 0; i = m.outcomes[i-1].chain {
		if m.outcomes[i-1].state == s {
			return i - 1, true
		}
	}
	m.outcomes = append(m.outcomes, outcome{state: s, end: failed, chain: *bucket})
	*bucket = int32(len(m.outcomes))
	if len(m.outcomes) > len(m.buckets) {
		m.outcomes = slices.Grow(m.outcomes, len(m.buckets)) // append alone would copy five times as much
		m.resize(2 * len(m.buckets))
	}
	return int32(len(m.outcomes) - 1), false
}
