package depparse

import "slices"

// A Feature is an attribute with its value.
type Feature struct{ Name, Value string }

// Features are kept in the order in which they were first set. They are never
// changed in place, so they can be shared.
type Features []Feature

func (fs Features) index(name string) int {
	return slices.IndexFunc(fs, func(f Feature) bool { return f.Name == name })
}

// Get returns the value of an attribute.
func (fs Features) Get(name string) (value string, found bool) {
	if i := fs.index(name); i >= 0 {
		return fs[i].Value, true
	}
	return "", false
}

// With returns fs with an attribute set.
func (fs Features) With(name, value string) Features {
	i := fs.index(name)
	switch {
	case i < 0:
		return append(slices.Clip(fs), Feature{name, value})
	case fs[i].Value != value:
		fs = slices.Clone(fs)
		fs[i].Value = value
	}
	return fs
}

// Without returns fs with an attribute removed.
func (fs Features) Without(name string) Features {
	if i := fs.index(name); i >= 0 {
		return slices.Concat(fs[:i], fs[i+1:])
	}
	return fs
}

// Equal reports whether both have the same features, in any order.
func (fs Features) Equal(other Features) bool {
	return len(fs) == len(other) && !slices.ContainsFunc(fs, func(f Feature) bool { return !slices.Contains(other, f) })
}
