package system

import (
	"errors"
	"fmt"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var taskType = &vm.Type{
	Name: "task", Params: "call function?, self arguments...",
	Help: "A call of a function on a thread of its own. With no function, it stands for a task that is yet to be assigned.",
	New: func(c *vm.Call) (any, error) {
		if len(c.Args) == 0 {
			return vm.Pending{}, nil
		}
		if c.Args[0].IsNull() {
			return nil, fmt.Errorf("a task needs a function, not %s", vm.Describe(c.Args[0]))
		}
		return vm.StartTask(c.Thread, c.Args[0], c.Args[1:]), nil
	},
}

var taskMethods = []vm.Method{
	{
		Name: "result", Result: "self", Effects: true,
		Help: "Waits for the function to end, and returns its result or fails as it did.",
		Fn:   func(c *vm.Call) (vm.Value, error) { return taskOf(c).Result(c.Thread), nil },
	},
	{
		Name: "done", Result: "bool", Effects: true,
		Help: "Tells whether the function has returned or failed.",
		Fn:   func(c *vm.Call) (vm.Value, error) { return vm.Bool(taskOf(c).Done()), nil },
	},
}

func taskOf(c *vm.Call) *vm.Task {
	task, _ := c.Recv.Data().(*vm.Task)
	if task == nil {
		c.Fail(errors.New("this task has no function; assign it one with task(f)"))
	}
	return task
}

var conditionType = &vm.Type{
	Name: "condition",
	Help: "A condition variable: threads wait on it until another says that something has changed.",
	New:  func(*vm.Call) (any, error) { return &vm.Waiters{}, nil },
}

var conditionMethods = []vm.Method{
	{
		Name: "wait", Params: "string lock?", Effects: true,
		Help: "Waits for signal or broadcast. The lock of that name is released meanwhile, and taken again.",
		Fn: action(func(c *vm.Call) {
			if len(c.Args) == 0 {
				waitersOf(c).Wait(c.Thread)
			} else if !waitersOf(c).WaitUnlocked(c.Thread, c.Args[0].String()) {
				c.Failf("this thread does not have the lock %q", c.Args[0])
			}
		}),
	},
	{
		Name: "signal", Effects: true, Help: "Releases the thread that has waited longest, if any.",
		Fn: action(func(c *vm.Call) { waitersOf(c).WakeOne(c.Thread) }),
	},
	{
		Name: "broadcast", Effects: true, Help: "Releases all the threads that wait.",
		Fn: action(func(c *vm.Call) { waitersOf(c).WakeAll(c.Thread) }),
	},
}

func waitersOf(c *vm.Call) *vm.Waiters {
	waiters, _ := c.Recv.Data().(*vm.Waiters)
	return waiters
}
