// Package radix writes and reads integers in any base, with any digits.
package radix

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

const standard = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz#@"

// Digits is an ordered set of digits. The zero value is the 64 standard ones:
// 0-9, A-Z, a-z, # and @.
type Digits struct{ chars []rune }

// New returns the given digits, or the standard ones if there are none.
func New(digits []string) (Digits, error) {
	var d Digits
	seen := map[rune]bool{}
	for _, digit := range digits {
		r, w := utf8.DecodeRuneInString(digit)
		if w == 0 || w < len(digit) {
			return Digits{}, fmt.Errorf("a digit is one character, not %q", digit)
		}
		if seen[r] {
			return Digits{}, fmt.Errorf("the digit %q is given twice", digit)
		}
		seen[r] = true
		d.chars = append(d.chars, r)
	}
	if len(d.chars) == 1 {
		return Digits{}, errors.New("at least two digits are needed")
	}
	return d, nil
}

// first returns the digits that a base uses.
func (d Digits) first(base int) ([]rune, error) {
	chars := d.chars
	if chars == nil {
		chars = []rune(standard)
	}
	if base < 2 || base > len(chars) {
		return nil, fmt.Errorf("the base must be between 2 and %d, not %d", len(chars), base)
	}
	return chars[:base], nil
}

// Format writes n in a base.
func (d Digits) Format(n int64, base int) (string, error) {
	chars, err := d.first(base)
	if err != nil {
		return "", err
	}
	size := uint64(n)
	if n < 0 {
		size = -size
	}
	var out []rune
	for ; size > 0 || out == nil; size /= uint64(base) {
		out = append(out, chars[size%uint64(base)])
	}
	if n < 0 {
		out = append(out, '-')
	}
	slices.Reverse(out)
	return string(out), nil
}

// Parse reads s in a base. With the standard digits, case does not matter up to base 36.
func (d Digits) Parse(s string, base int) (int64, error) {
	chars, err := d.first(base)
	if err != nil {
		return 0, err
	}
	digits, limit, negative := s, uint64(math.MaxInt64), false
	if strings.HasPrefix(s, "-") && !slices.Contains(chars, '-') {
		digits, limit, negative = s[1:], limit+1, true
	}
	if d.chars == nil && base <= 36 {
		digits = strings.ToUpper(digits)
	}
	if digits == "" {
		return 0, fmt.Errorf("%q has no digits", s)
	}
	var size uint64
	for _, r := range digits {
		value := slices.Index(chars, r)
		if value < 0 {
			return 0, fmt.Errorf("%q is not a digit in base %d", r, base)
		}
		if size > (limit-uint64(value))/uint64(base) {
			return 0, fmt.Errorf("%.80q in base %d does not fit in 64 bits", s, base)
		}
		size = size*uint64(base) + uint64(value)
	}
	if negative {
		size = -size
	}
	return int64(size), nil
}
