package vm

import (
	"errors"
	"sync"
	"time"
)

const (
	defaultThreadLimit = 500
	maxThreads         = 100_000
	timeSlice          = 5 * time.Millisecond
)

var errDeadlock = errors.New("deadlock: every thread is waiting for another")

// A scheduler lets one thread of a run touch script values at a time. Threads
// take turns in order, and switch only in loops, calls and waits. So no value
// needs a lock, and a script without threads takes a single turn.
type scheduler struct {
	mu       sync.Mutex
	running  *Thread
	ready    []*Thread
	parked   map[*Thread]struct{} // waiting for another thread
	watching []*Thread            // parked until any other thread has run
	blocked  int                  // waiting for the world
	timer    *time.Timer          // ends the turn, if others are ready
	live     int                  // launched and not finished
	threads  sync.WaitGroup

	// These belong to the running thread.
	limit    int
	draining *Thread
	locks    map[any]*lock
	waiting  map[string]*Waiters
}

// task is the scheduler's part of a Thread.
type task struct {
	turn              chan struct{}
	holding, parallel bool
	launched          bool // by the script, not by Go code
	ofTask            bool // its first call is a Task's
	entered           bool // within Do
	idle              bool // has only looked at a condition since it last woke
	stuck             bool // woken because nothing else can run
	joined            int  // joined threads that it launched and that still run
	joining           bool
	sink              func(*Thread, Value)
}

func (s *scheduler) hasThreads() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.live > 0
}

// enqueue and dispatch need s.mu.
func (s *scheduler) enqueue(t *Thread) {
	s.ready = append(s.ready, t)
	if s.running == nil {
		s.dispatch()
	} else if len(s.ready) == 1 {
		s.startTimer()
	}
}

func (s *scheduler) dispatch() {
	s.running = nil
	if len(s.ready) > 0 {
		s.running, s.ready = s.ready[0], s.ready[1:]
		s.running.turn <- struct{}{}
	}
	if len(s.ready) > 0 || len(s.watching) > 0 {
		s.startTimer()
	}
}

func (s *scheduler) startTimer() {
	if s.timer != nil {
		s.timer.Reset(timeSlice)
		return
	}
	s.timer = time.AfterFunc(timeSlice, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.running != nil && len(s.ready)+len(s.watching) > 0 {
			s.running.signal.Store(true)
			s.timer.Reset(timeSlice)
		}
	})
}

func (s *scheduler) acquire(t *Thread) {
	s.mu.Lock()
	s.enqueue(t)
	s.mu.Unlock()
	t.awaitTurn()
}

func (t *Thread) awaitTurn() {
	<-t.turn
	t.holding = true
}

func (s *scheduler) release(t *Thread) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.handOver(t)
}

// handOver ends t's turn. If then nothing can ever run, it picks a parked
// thread to report that. It needs s.mu.
func (s *scheduler) handOver(t *Thread) {
	t.holding = false
	if !t.idle {
		for _, w := range s.watching {
			s.unpark(w)
		}
		s.watching = nil
	}
	if len(s.ready) == 0 && s.blocked == 0 && len(s.parked) > 0 {
		if victim := s.victim(); victim != nil {
			victim.stuck = true
			s.unpark(victim)
		}
	}
	s.dispatch()
}

// victim returns the parked thread that a Go caller is waiting for, if any.
func (s *scheduler) victim() *Thread {
	for t := range s.parked {
		if !t.launched {
			return t
		}
	}
	return nil
}

func (s *scheduler) unpark(t *Thread) {
	if _, ok := s.parked[t]; ok {
		delete(s.parked, t)
		s.enqueue(t)
	}
}

func (s *scheduler) yield(t *Thread) {
	s.mu.Lock()
	s.blocked++ // for a moment, or handing over might look like a deadlock
	s.handOver(t)
	s.blocked--
	s.enqueue(t)
	s.mu.Unlock()
	t.awaitTurn()
}

func (s *scheduler) block(t *Thread, wait func()) {
	s.mu.Lock()
	s.blocked++
	s.handOver(t)
	s.mu.Unlock()
	defer func() {
		s.mu.Lock()
		s.blocked--
		s.enqueue(t)
		s.mu.Unlock()
		t.awaitTurn()
	}()
	wait()
}

// park waits for wake, and reports false if it would wait for ever.
func (s *scheduler) park(t *Thread, watch bool) bool {
	t.run.flush()
	s.mu.Lock()
	if t.ctx.Err() == nil {
		if s.parked == nil {
			s.parked = map[*Thread]struct{}{}
		}
		s.parked[t] = struct{}{}
		s.handOver(t)
		if watch {
			s.watching = append(s.watching, t)
			s.startTimer()
		}
		s.mu.Unlock()
		t.awaitTurn()
	} else {
		s.mu.Unlock()
	}
	t.checkContext()
	stuck := t.stuck
	t.stuck = false
	return !stuck
}

func (s *scheduler) wake(t *Thread) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unpark(t)
}

func (s *scheduler) wakeAll() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for t := range s.parked {
		s.unpark(t)
	}
}

// drain waits until every thread has finished, or waits for ever.
func (s *scheduler) drain(t *Thread) {
	s.draining = t
	for s.hasThreads() {
		if !s.park(t, false) {
			break
		}
	}
	s.draining = nil
}
