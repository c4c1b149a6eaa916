package parallel

import (
	"runtime"
	"sync/atomic"
)

// A Crew is [Do] for a long series of jobs that each take under a millisecond.
// Waking a thread would cost a good part of that, so between jobs its workers
// spin for a while before they sleep.
type Crew struct {
	current atomic.Pointer[job]
	bells   []chan struct{} // one for each worker but the caller
}

type job struct {
	n          int64
	task       func(worker, i int)
	next, done atomic.Int64
	finished   chan struct{}
}

// NewCrew starts a crew. The goroutine that calls [Crew.Do] is worker 0.
func NewCrew(workers int) *Crew {
	c := new(Crew)
	for worker := 1; worker < workers; worker++ {
		bell := make(chan struct{}, 1)
		c.bells = append(c.bells, bell)
		go func() {
			for await(bell) {
				c.current.Load().work(worker)
			}
		}()
	}
	return c
}

// Do calls task for every i below n, and returns when all calls have.
func (c *Crew) Do(n int, task func(worker, i int)) {
	if n == 0 {
		return
	}
	j := &job{n: int64(n), task: task, finished: make(chan struct{}, 1)}
	c.current.Store(j)
	for _, bell := range c.bells {
		select {
		case bell <- struct{}{}:
		default: // the worker has yet to answer the last ring
		}
	}
	j.work(0)
	await(j.finished)
}

// Close dismisses the workers.
func (c *Crew) Close() {
	for _, bell := range c.bells {
		close(bell)
	}
}

func (j *job) work(worker int) {
	for i := j.next.Add(1) - 1; i < j.n; i = j.next.Add(1) - 1 {
		j.task(worker, int(i))
		if j.done.Add(1) == j.n {
			j.finished <- struct{}{}
		}
	}
}

// await receives a signal, and reports false if the channel is closed.
func await(signal chan struct{}) bool {
	const spins = 2000 // some hundreds of microseconds
	for i := 0; i < spins && len(signal) == 0; i++ {
		runtime.Gosched()
	}
	_, open := <-signal
	return open
}
