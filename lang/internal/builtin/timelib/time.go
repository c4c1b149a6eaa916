package timelib

import (
	"strconv"
	"time"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var timeType = &vm.Type{
	Name: "time",
	Help: "A reading of the clock, in milliseconds, taken where it is declared. Subtract two to time something.",
	New:  func(c *vm.Call) (any, error) { return &reading{now(c.Thread)}, nil },
	Assign: func(c *vm.Call, v vm.Value) error {
		c.Recv.Data().(*reading).ms = c.Convert(v, vm.FloatType).Float()
		return nil
	},
	Concurrent: true,
}

var timeMethods = []vm.Method{
	{Name: "reset", Mutates: true, Help: "Reads the clock again.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			c.Recv.Data().(*reading).ms = now(c.Thread)
			return vm.Null(), nil
		}},
}

type reading struct{ ms float64 }

func (r *reading) Number() vm.Value             { return vm.Float(r.ms) }
func (r *reading) String() string               { return strconv.FormatInt(vm.Truncate(r.ms), 10) }
func (r *reading) Clone() any                   { return &reading{r.ms} }
func (r *reading) MarshalJSON() ([]byte, error) { return []byte(r.String()), nil }

type firstReading struct{}

// now returns the milliseconds since 1970. It counts from the run's first
// reading on the monotonic clock, so that durations survive a change of the time of day.
func now(t *vm.Thread) float64 {
	first := t.State(firstReading{}, func() any { return time.Now() }).(time.Time)
	return float64(first.UnixMicro()+time.Since(first).Microseconds()) / 1000
}
