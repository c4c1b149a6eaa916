package vm

import (
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func newTestThread(t *testing.T) *Thread {
	t.Helper()
	thread, err := Start(t.Context(), &Program{Main: &Code{Body: func(*Frame) Value { return Null() }}}, Config{})
	if err != nil {
		t.Fatal(err)
	}
	return thread
}

// The twin of the index of characters is a range loop.
func TestCharactersAgainstARangeLoop(t *testing.T) {
	thread, random := newTestThread(t), rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "é", "語", "😀", "\xe8", "\xaa", "\x9e", strings.Repeat("ascii", 9)}
	texts := make([]string, 12) // more than the thread remembers
	for step := range 20_000 {
		s := &texts[random.IntN(1+step%len(texts))]
		switch random.IntN(40) {
		case 0:
			*s = texts[random.IntN(len(texts))]
		case 1:
			*s = (*s)[random.IntN(len(*s)+1):]
		case 2:
			*s = (*s)[:random.IntN(len(*s)+1)]
		default:
			piece := pieces[random.IntN(len(pieces))]
			want := strings.Clone(*s) + piece
			if *s = Append(thread, *s, piece); *s != want {
				t.Fatalf("step %d: appending gave %q, want %q", step, *s, want)
			}
		}
		var offsets []int
		for offset := range *s {
			offsets = append(offsets, offset)
		}
		count := len(offsets)
		offsets = append(offsets, len(*s), len(*s))
		i := random.IntN(count + 1)
		if got, want := CharAt(thread, *s, int64(i)), (*s)[offsets[i]:offsets[i+1]]; got != want {
			t.Fatalf("step %d: character %d of %q is %q, want %q", step, i, *s, got, want)
		}
		if got := thread.CharOffset(*s, i); got != offsets[i] {
			t.Fatalf("step %d: character %d of %q is at %d, want %d", step, i, *s, got, offsets[i])
		}
		if step%3 == 0 && thread.CharCount(*s) != count {
			t.Fatalf("step %d: %q has %d characters, want %d", step, *s, thread.CharCount(*s), count)
		}
	}
}

func TestAppendingCopiesLittle(t *testing.T) {
	thread, texts := newTestThread(t), make([]string, 50)
	const each = 20_000
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range each {
		for i := range texts {
			texts[i] = Append(thread, texts[i], "é")
		}
	}
	runtime.ReadMemStats(&after)
	if used, size := after.TotalAlloc-before.TotalAlloc, uint64(len(texts)*len(texts[0])); used > 10*size {
		t.Errorf("building %d bytes allocated %d", size, used)
	}
}

// The twin of a Dict is a Go map, with a list for the order of insertion.
func TestMapsAgainstAGoMap(t *testing.T) {
	thread, random := newTestThread(t), rand.New(rand.NewPCG(3, 4))
	for _, name := range []string{"primemapii", "treemapii", "primemapsi", "primemapf"} {
		m, twin, order := NewMap(coreTypes[name]), map[int64]int64{}, []int64{}
		for step := range int64(6000) {
			key := random.Int64N(1 + step%300)
			_, had := twin[key]
			switch action := random.IntN(500); {
			case action == 0:
				m.Clear()
				twin, order = map[int64]int64{}, order[:0]
			case action < 5:
				m = m.Clone()
			case action < 200:
				if m.Delete(thread, Int(key)) != had {
					t.Fatalf("%s, step %d: deleting %d is not %v", name, step, key, had)
				}
				delete(twin, key)
				order = slices.DeleteFunc(order, func(k int64) bool { return k == key })
			default:
				m.Set(thread, Int(key), Int(step))
				if twin[key] = step; !had {
					order = append(order, key)
				}
			}
			if step%20 != 0 {
				continue
			}
			want, keys := order, []int64{}
			if m.Type().sorted {
				want = slices.Sorted(maps.Keys(twin))
			}
			for key, v := range m.All() {
				if found, _ := m.Get(thread, key); v.Int() != twin[key.Int()] || found != v {
					t.Fatalf("%s, step %d: %v has %v and %v, want %d", name, step, key, v, found, twin[key.Int()])
				}
				keys = append(keys, key.Int())
			}
			if !slices.Equal(keys, want) || m.Len() != len(want) {
				t.Fatalf("%s, step %d: keys %v, want %v", name, step, keys, want)
			}
		}
	}
}

func TestLoopSkipsKeysDeletedMeanwhile(t *testing.T) {
	thread, m := newTestThread(t), NewMap(coreTypes["primemapii"])
	for i := range 100 {
		m.Set(thread, Int(i), Int(0))
	}
	var seen []int64
	for key, v := range m.All() {
		seen = append(seen, key.Int()+v.Int())
		for i := range int64(39) {
			m.Delete(thread, Int(key.Int()+1+i))
		}
		m.Set(thread, Int(key.Int()+40), Int(1))
	}
	if want := []int64{0, 41, 81}; !slices.Equal(seen, want) {
		t.Errorf("saw %v, want %v", seen, want)
	}
}

func TestStringOfAVectorThatHoldsItself(t *testing.T) {
	thread, v := newTestThread(t), NewVector(VectorType)
	v.Append(thread, v.Value())
	v.Append(thread, v.Value())
	if s := v.Value().String(); !strings.Contains(s, "…") || len(s) > 10*MaxNesting {
		t.Errorf("got %d bytes, starting %.20s", len(s), s)
	}
}
