package linear

// A random is the additive lagged generator r[i] = r[i-3] + r[i-31], started as
// the GNU C library starts rand(). LIBLINEAR draws its folds and its orders of
// visit from that stream, so with the same stream we report the figures that
// its users know.
type random struct {
	state       [31]uint32
	front, back int
}

func newRandom() *random {
	r := &random{front: 3}
	r.state[0] = 1
	for i := 1; i < len(r.state); i++ {
		r.state[i] = uint32(16807 * uint64(r.state[i-1]) % (1<<31 - 1))
	}
	for range 10 * len(r.state) {
		r.below(1)
	}
	return r
}

func (r *random) below(n int) int {
	r.state[r.front] += r.state[r.back]
	x := r.state[r.front] >> 1
	if r.front++; r.front == len(r.state) {
		r.front = 0
	}
	if r.back++; r.back == len(r.state) {
		r.back = 0
	}
	return int(x % uint32(n))
}

func shuffle[T any](r *random, s []T) {
	for i := range s {
		j := i + r.below(len(s)-i)
		s[i], s[j] = s[j], s[i]
	}
}

// upTo returns 0, 1, … n-1.
func upTo(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}
