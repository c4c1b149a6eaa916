package emoji

import (
	"strings"
	"testing"
)

func TestNames(t *testing.T) {
	for _, c := range []struct {
		in, want string
		only     bool
	}{
		{"😂🔥", "face with tears of joy|fire", true},
		{"❤❤\ufe0f", "red heart|red heart", true},
		{"I 👍 it", "thumbs up", false},
		{"1#", "", false},
		{"", "", false},
	} {
		names, only := Names(c.in)
		if got := strings.Join(names, "|"); got != c.want || only != c.only {
			t.Errorf("Names(%q) = %q, %v", c.in, got, only)
		}
	}
}

func TestEveryListedEmojiIsFoundWhole(t *testing.T) {
	for e, name := range table() {
		if n := Prefix(e + " "); n != len(e) {
			t.Errorf("%s (%+q): found %d bytes", name, e, n)
		}
	}
}
