package lru

import (
	"strconv"
	"testing"
)

func TestKeepsWhatIsUsedAndStaysBounded(t *testing.T) {
	var c Cache[int]
	builds := map[string]int{}
	build := func(key string) (int, error) {
		builds[key]++
		return strconv.Atoi(key)
	}
	for i := range 10 * generation {
		for _, want := range []int{-1, i} {
			if got, err := c.Get(strconv.Itoa(want), build); got != want || err != nil {
				t.Fatalf("got %d, %v; want %d", got, err, want)
			}
		}
	}
	if size := len(c.young) + len(c.old); builds["-1"] != 1 || size > 2*generation {
		t.Errorf("the busy key was built %d times, and %d entries are kept", builds["-1"], size)
	}
}
