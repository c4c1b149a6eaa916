package parallel

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

func TestEachReturnsTheFirstError(t *testing.T) {
	for range 50 {
		err := Each(t.Context(), 8, 100, func(_, i int) error {
			if i >= 40 {
				return fmt.Errorf("task %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "task 40" {
			t.Fatalf("got %v, want task 40", err)
		}
	}
}

func TestMapKeepsOrder(t *testing.T) {
	var got []int
	err := Map(t.Context(), 3, 100, func(i int) int { return i }, func(i int) error {
		got = append(got, i)
		return nil
	})
	if err != nil || len(got) != 100 || !slices.IsSorted(got) {
		t.Fatal(got, err)
	}
}

func TestLinesKnowTheirNumbers(t *testing.T) {
	const count = 400_000 // more than one round of blocks
	var text strings.Builder
	for i := range count {
		text.WriteString(strconv.Itoa(i+1) + "\r\n")
	}
	last := 0
	err := Lines(t.Context(), textfile.NewReader(strings.NewReader(text.String()), "f"), 2,
		func(b *Block) (span [2]int, err error) {
			span[0] = b.Line()
			for b.Scan() {
				if string(b.Bytes()) != strconv.Itoa(b.Line()) {
					return span, b.Errorf("found %s", b.Bytes())
				}
			}
			span[1] = b.Line()
			return span, nil
		},
		func(span [2]int) error {
			if span[0] != last {
				return fmt.Errorf("lines %v follow line %d", span, last)
			}
			last = span[1]
			return nil
		})
	if err != nil || last != count {
		t.Fatal(last, err)
	}
}

func TestCrewRunsEachTaskOnce(t *testing.T) {
	crew := NewCrew(4)
	defer crew.Close()
	var busy [4]atomic.Bool
	for n := range 200 {
		runs := make([]int, n)
		crew.Do(n, func(worker, i int) {
			if busy[worker].Swap(true) {
				t.Errorf("worker %d runs two tasks at once", worker)
			}
			runs[i]++
			busy[worker].Store(false)
		})
		if slices.ContainsFunc(runs, func(count int) bool { return count != 1 }) {
			t.Fatal(runs)
		}
	}
}
