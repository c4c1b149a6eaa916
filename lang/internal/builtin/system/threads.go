package system

import (
	"fmt"
	"time"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var threadFunctions = []vm.Method{
	{
		Name: "lock", Params: "string name", Effects: true,
		Help: "Takes the lock of that name, once no other thread has it.",
		Fn:   action(func(c *vm.Call) { vm.Lock(c.Thread, c.Args[0].String()) }),
	},
	{
		Name: "unlock", Params: "string name", Effects: true,
		Help: "Releases the lock of that name.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			if !vm.Unlock(c.Thread, c.Args[0].String()) {
				return vm.Null(), fmt.Errorf("the lock %q is not taken", c.Args[0])
			}
			return vm.Null(), nil
		},
	},
	{
		Name: "wait", Params: "string name", Effects: true,
		Help: "Waits until another thread casts that name.",
		Fn:   action(func(c *vm.Call) { vm.Wait(c.Thread, c.Args[0].String()) }),
	},
	{
		Name: "cast", Params: "string name?", Effects: true,
		Help: "Releases the threads that wait for that name, or for any name.",
		Fn: action(func(c *vm.Call) {
			vm.Cast(c.Thread, func(name string) bool { return len(c.Args) == 0 || name == c.Args[0].String() })
		}),
	},
	{
		Name: "waitonjoined", Effects: true,
		Help: "Waits for the joined threads that this thread has launched.",
		Fn:   action(func(c *vm.Call) { vm.WaitOnJoined(c.Thread) }),
	},
	{Name: "pause", Params: "float seconds, bool animated?", Effects: true, Help: "Waits, while other threads run. Nothing is animated.", Fn: pause},
	{Name: "sleep", Params: "float seconds", Effects: true, Help: "Waits, while other threads run.", Fn: pause},
	{
		Name: "_setthreadlimit", Params: "int count", Effects: true,
		Help: "Sets how many threads may be alive before one that launches more lets them run first; at first, 500.",
		Fn:   action(func(c *vm.Call) { vm.SetThreadLimit(c.Thread, int(positive(c))) }),
	},
	{
		Name: "_setjoinedlimit", Params: "int count",
		Help: "Changes nothing: any number of threads can be joined.",
		Fn:   action(func(c *vm.Call) { positive(c) }),
	},
}

var pause = action(func(c *vm.Call) {
	timer := time.NewTimer(time.Duration(vm.Truncate(c.Args[0].Float() * float64(time.Second))))
	defer timer.Stop()
	c.Blocking(func() {
		select {
		case <-timer.C:
		case <-c.Context().Done():
		}
	})
})
