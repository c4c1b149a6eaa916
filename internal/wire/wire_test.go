package wire

import (
	"math"
	"reflect"
	"testing"
)

func TestRoundTripAndTruncation(t *testing.T) {
	var w Writer
	w.Int(300)
	w.Strings([]string{"", "żaba"})
	w.Floats([]float32{-1.5})
	w.Hashes([]uint64{1 << 63})
	w.Bytes([]byte{})
	read := func(data []byte) ([]any, error) {
		r := NewReader(data)
		return []any{r.Int(301), r.Strings(), r.Floats(), r.Hashes(), r.Bytes()}, r.Close()
	}
	got, err := read(w.Data)
	want := []any{300, []string{"", "żaba"}, []float32{-1.5}, []uint64{1 << 63}, []byte{}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	for n := range w.Data {
		if _, err := read(w.Data[:n]); err == nil {
			t.Errorf("the first %d bytes passed", n)
		}
	}
	if _, err := read(append(w.Data, 0)); err == nil {
		t.Error("a trailing byte passed")
	}
}

func TestRefusesAbsurdValues(t *testing.T) {
	var long, nan Writer
	long.Int(1 << 50)
	nan.Floats([]float32{float32(math.NaN())})
	for _, data := range [][]byte{long.Data, nan.Data} {
		r := NewReader(data)
		if r.Floats(); r.Close() == nil {
			t.Errorf("%x passed", data)
		}
	}
}
