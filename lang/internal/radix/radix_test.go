package radix

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestRoundTrip(t *testing.T) {
	var d Digits
	for base := 2; base <= 64; base++ {
		for _, n := range []int64{0, 1, -1, 63, 4096, math.MaxInt64, math.MinInt64} {
			s, err := d.Format(n, base)
			if err != nil || base <= 36 && !strings.EqualFold(s, strconv.FormatInt(n, base)) {
				t.Fatalf("Format(%d, %d) = %q, %v", n, base, s, err)
			}
			if back, err := d.Parse(s, base); back != n || err != nil {
				t.Fatalf("Parse(%q, %d) = %d, %v", s, base, back, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for s, base := range map[string]int{"9223372036854775808": 10, "2": 2, "": 10, "-": 10, "0": 1, "1": 65} {
		if n, err := (Digits{}).Parse(s, base); err == nil {
			t.Errorf("Parse(%q, %d) = %d", s, base, n)
		}
	}
	for _, digits := range [][]string{{"a"}, {"a", "a"}, {"a", ""}, {"a", "bc"}} {
		if _, err := New(digits); err == nil {
			t.Errorf("New(%q) succeeds", digits)
		}
	}
}
