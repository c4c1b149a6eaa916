package wordlist

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blevesearch/vellum"
)

// Our reader must agree with vellum's, on every way that it encodes a state.
func TestAgainstVellum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func(letters int) string {
		key := make([]byte, 1+random.IntN(6))
		for i := range key {
			key[i] = byte(random.IntN(letters))
		}
		return string(key)
	}
	for _, c := range []struct{ keys, letters, values int }{{0, 2, 1}, {1, 2, 9}, {40, 2, 1}, {3000, 5, 300}, {20_000, 245, 1 << 30}} {
		want := map[string]int{}
		for range c.keys {
			want[word(c.letters)] = random.IntN(c.values)
		}
		keys := slices.Sorted(maps.Keys(want))
		var data bytes.Buffer
		builder, err := vellum.New(&data, nil)
		for i := 0; i < len(keys) && err == nil; i++ {
			err = builder.Insert([]byte(keys[i]), uint64(want[keys[i]]))
		}
		if err != nil || builder.Close() != nil {
			t.Fatal("vellum failed:", err)
		}
		ours := fst(data.Bytes())
		theirs, err := vellum.Load(ours)
		if err != nil {
			t.Fatal(err)
		}

		var listed []string
		ours.each(ours.root(), nil, 0, func(key []byte, value int) bool {
			listed = append(listed, string(key))
			return value == want[string(key)]
		})
		if !slices.Equal(listed, keys) || ours.keys() != len(keys) {
			t.Fatalf("%+v: listed %d keys of %d", c, len(listed), len(keys))
		}
		for range 1000 {
			keys = append(keys, word(c.letters))
		}
		for _, key := range keys {
			value, found, _ := ours.get(key)
			if wantValue, wantFound, _ := theirs.Get([]byte(key)); found != wantFound || uint64(value) != wantValue {
				t.Fatalf("%q: got %d, %v; want %d, %v", key, value, found, wantValue, wantFound)
			}
		}
	}
}
