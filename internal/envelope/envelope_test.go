package envelope

import (
	"bytes"
	"encoding/hex"
	"errors"
	"testing"
)

var model = Format{Name: "model", Signature: "ATHMODEL", Version: 2}

func TestRoundTrip(t *testing.T) {
	older := model
	older.Version = 1
	for _, want := range []string{"", "weights"} {
		if payload, version, err := model.Open(older.Seal([]byte(want))); string(payload) != want || version != 1 || err != nil {
			t.Errorf("got %q, %d, %v", payload, version, err)
		}
	}
}

// E3069283 is the published CRC-32C of "123456789".
func TestLayout(t *testing.T) {
	got := hex.EncodeToString(model.Seal([]byte("123456789"))[8:28])
	if want := "02000000" + "839206e3" + "0900000000000000" + "00000000"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestEveryFaultIsToldApart(t *testing.T) {
	refuses := func(file []byte, want error) {
		t.Helper()
		if _, _, err := model.Open(file); !errors.Is(err, want) {
			t.Errorf("% x: got %v, want %v", file, err, want)
		}
	}
	file := model.Seal([]byte("weights"))
	for length := 1; length < len(file); length++ {
		refuses(file[:length], ErrTruncated)
	}
	for bit := range 8 * len(file) {
		flipped := bytes.Clone(file)
		if flipped[bit/8] ^= 1 << (bit % 8); bit < 64 {
			refuses(flipped, ErrForeign)
		} else {
			refuses(flipped, ErrDamaged)
		}
	}
	refuses(nil, ErrForeign)
	refuses(append(file, 0), ErrDamaged)
	newer := model
	newer.Version++
	refuses(newer.Seal(nil), ErrNewer)
}
