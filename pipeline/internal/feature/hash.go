// Package feature describes text to the learners, in a way that suits any script.
//
// Models store these hashes and classes, so none may change without a new
// version of the model format.
package feature

// A Hash names a feature. The zero value is the hash of nothing.
type Hash uint64

// With returns the hash of h followed by x.
func (h Hash) With(x Hash) Hash {
	h = ((h + 0x632be59bd9b4e019) ^ x) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

// WithString returns the hash of h followed by the bytes of s.
func (h Hash) WithString(s string) Hash {
	for i := range len(s) {
		h = h.With(Hash(s[i]))
	}
	return h.With(Hash(len(s)))
}

// Of returns the hash of a list.
func Of(parts ...Hash) Hash {
	var h Hash
	for _, x := range parts {
		h = h.With(x)
	}
	return h
}

// If returns 1 for true and 0 for false.
func If(b bool) Hash {
	if b {
		return 1
	}
	return 0
}
