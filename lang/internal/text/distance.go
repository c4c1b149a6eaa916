package text

import (
	"fmt"
	"slices"
	"unicode/utf8"
)

// maxCells bounds the product of the two lengths in Distance: a few seconds' work.
const maxCells = 40_000_000_000

// Distance returns the Levenshtein distance between a and b: the fewest
// insertions, deletions and replacements of one unit that turn one into the other.
func (u Unit) Distance(a, b string) (int, error) {
	var smallA, smallB [32]rune
	const stray = utf8.MaxRune + 1 // keeps the byte E9 apart from é
	x, y := u.appendCodes(smallA[:0], a, stray), u.appendCodes(smallB[:0], b, stray)
	for len(x) > 0 && len(y) > 0 && x[0] == y[0] {
		x, y = x[1:], y[1:]
	}
	for len(x) > 0 && len(y) > 0 && x[len(x)-1] == y[len(y)-1] {
		x, y = x[:len(x)-1], y[:len(y)-1]
	}
	if int64(len(x))*int64(len(y)) > maxCells {
		return 0, fmt.Errorf("strings of %d and %d characters are too long to compare; the limit is 200,000 by 200,000",
			u.Len(a), u.Len(b))
	}
	return distance(x, y), nil
}

// distance is Myers's bit-vector algorithm. The usual table has a row for each
// element of x and a column for each of y. Neighbouring cells differ by at most
// one, so 64 rows of a column fit in two words, of rises and of falls. The
// table is swept in bands of 64 rows, and steps holds the differences along the
// lower edge of the last band.
func distance(x, y []rune) int {
	var small [32]int8
	steps := slices.Grow(small[:0], len(y))[:len(y)]
	for j := range steps {
		steps[j] = 1
	}
	for top := 0; top < len(x); top += 64 {
		sweep(x[top:min(top+64, len(x))], y, steps)
	}
	d := len(x)
	for _, step := range steps {
		d += int(step)
	}
	return d
}

func sweep(band, y []rune, steps []int8) {
	// The rows in which each character stands, as bits.
	var asciiRows [utf8.RuneSelf]uint64
	otherRows := map[rune]uint64{}
	for i, r := range band {
		if r < utf8.RuneSelf {
			asciiRows[r] |= 1 << i
		} else {
			otherRows[r] |= 1 << i
		}
	}
	last := len(band) - 1
	rise, fall := ^uint64(0), uint64(0)
	for j, r := range y {
		var equal uint64
		if r < utf8.RuneSelf {
			equal = asciiRows[r]
		} else {
			equal = otherRows[r]
		}
		var riseIn, fallIn uint64
		if steps[j] > 0 {
			riseIn = 1
		} else if steps[j] < 0 {
			fallIn = 1
		}
		down := equal | fall
		equal |= fallIn
		across := ((equal&rise + rise) ^ rise) | equal
		riseAcross, fallAcross := fall|^(across|rise), rise&across
		steps[j] = int8(riseAcross>>last&1) - int8(fallAcross>>last&1)
		riseAcross, fallAcross = riseAcross<<1|riseIn, fallAcross<<1|fallIn
		rise, fall = fallAcross|^(down|riseAcross), riseAcross&down
	}
}
