package chain

import (
	"math/rand/v2"
	"testing"
)

// Names that differ in one byte, or only in length, have the most alike keys.
func TestNamesAgreeWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	var names Names
	twin := map[string]int32{}
	for range 20_000 {
		b := make([]byte, r.IntN(2*shortName))
		for i := 0; i < 2 && len(b) > 0; i++ {
			b[r.IntN(len(b))] = byte(r.IntN(2))
		}
		want, known := twin[string(b)]
		if got := names.Find(View(b)); known && got != want || !known && got != None {
			t.Fatalf("%q is found as %d", b, got)
		}
		if !known {
			want = int32(len(twin))
			twin[string(b)] = want
		}
		if got := names.Add(View(b)); got != want || names.Name(got) != string(b) {
			t.Fatalf("%q is added as %d, want %d", b, got, want)
		}
	}
}
