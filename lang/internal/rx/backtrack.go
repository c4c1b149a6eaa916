package rx

import (
	"errors"
	"time"

	"github.com/dlclark/regexp2/v2"
)

// timeLimit is how long backtracking may take to find one match.
var timeLimit = 3 * time.Second

// timeFor returns how long finding all the matches in so many bytes may take.
func timeFor(bytes int) time.Duration { return timeLimit * time.Duration(1+bytes>>19) }

var errTooSlow = errors.New("the regular expression backtracks too much on this text; " +
	"simplify its nested repeats, or do without look-around and back-references")

type backtracker struct{ re *regexp2.Regexp }

func newBacktracker(expr string) (*backtracker, error) {
	re, err := regexp2.Compile(expr, regexp2.RE2, regexp2.OptionMaintainCaptureOrder())
	if err != nil {
		return nil, err
	}
	re.MatchTimeout = timeLimit
	return &backtracker{re}, nil
}

func (b *backtracker) names() []string { return b.re.GetGroupNames() }

func (b *backtracker) find(s string, n int) ([][]int, error) {
	if n == 0 {
		return nil, nil
	}
	deadline := time.Now().Add(timeFor(len(s)))
	var found [][]int
	m, err := b.re.FindStringMatch(s)
	for ; err == nil && m != nil; m, err = b.re.FindNextMatch(m) {
		match := offsets(m)
		// Like regexp, pass over an empty match that touches the one before.
		if len(found) == 0 || match[1] > found[len(found)-1][1] {
			found = append(found, match)
		}
		if len(found) == n {
			break
		}
		if time.Now().After(deadline) {
			return nil, errTooSlow
		}
	}
	if err != nil { // out of time or stack; its own message would quote the whole text
		return nil, errTooSlow
	}
	return found, nil
}

func offsets(m *regexp2.Match) []int {
	var match []int
	for _, g := range m.Groups() {
		if len(g.Captures) == 0 {
			match = append(match, -1, -1)
			continue
		}
		start, size := g.ByteRange()
		match = append(match, start, start+size)
	}
	return match
}
