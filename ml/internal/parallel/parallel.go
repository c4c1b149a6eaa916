// Package parallel spreads the learners' work over the cores, in such a way
// that neither results nor errors depend on how many there are.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns how many goroutines to use when the caller asked for n.
// Zero asks for all cores, and more than there are would not help.
func Workers(n int) int {
	if cores := runtime.GOMAXPROCS(0); n <= 0 || n > cores {
		return cores
	}
	return n
}

// Do calls task for every i below n, on at most the given number of goroutines.
// Tasks start in order. Those that run at the same time have different values
// of worker, which may therefore select scratch space.
func Do(workers, n int, task func(worker, i int)) {
	var next atomic.Int64
	work := func(worker int) {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			task(worker, i)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
}

// Each is [Do] for tasks that may fail or be cancelled. It returns the error
// that a serial loop would.
func Each(ctx context.Context, workers, n int, task func(worker, i int) error) error {
	var mu sync.Mutex
	var failure error
	failed := n
	Do(workers, n, func(worker, i int) {
		mu.Lock()
		late := i > failed
		mu.Unlock()
		if late {
			return
		}
		err := ctx.Err()
		if err == nil {
			err = task(worker, i)
		}
		mu.Lock()
		defer mu.Unlock()
		if err != nil && i < failed {
			failure, failed = err, i
		}
	})
	return failure
}

// Map calls produce for every i below n in parallel, and hands the results to
// consume in order. Only a few results exist at a time.
func Map[T any](ctx context.Context, workers, n int, produce func(i int) T, consume func(T) error) error {
	results := make([]T, 8*workers)
	for first := 0; first < n; first += len(results) {
		if err := ctx.Err(); err != nil {
			return err
		}
		round := results[:min(len(results), n-first)]
		Do(workers, len(round), func(_, i int) { round[i] = produce(first + i) })
		for _, result := range round {
			if err := consume(result); err != nil {
				return err
			}
		}
	}
	return nil
}
