package vm

import (
	"context"
	"slices"
)

// Launch runs body on a new thread, with a copy of the frame's arguments, and
// returns null. As the function of a Task it has a thread already, and a result.
func Launch(f *Frame, code *Code, body func(*Frame) Value, joined bool) Value {
	parent := f.T
	if parent.ofTask && parent.depth == 1 {
		return body(f)
	}
	t := parent.run.newThread(parent.ctx, parent.module)
	frame := newFrame(t, code.slots)
	t.frames, t.depth = []*Frame{noFrame, frame, noFrame}, 1
	if code.room > code.slots {
		frame.room = -1 // it is captured
	}
	frame.From = f.From
	for i, arg := range f.Slots(code.Receiver + len(code.Params)) {
		if i < code.Receiver || !IsScalar(code.Params[i-code.Receiver].Type) {
			arg = Stored(arg)
		}
		frame.Slots(i + 1)[i] = arg
	}
	sink := parent.sink
	parent.sink = nil
	start(parent, t, joined, func() {
		if result := body(frame); sink != nil {
			sink(t, result)
		}
	})
	return Null()
}

// start has t run body when its turn comes. A failure of body ends the run.
func start(parent, t *Thread, joined bool, body func()) {
	s := &parent.run.scheduler
	t.launched, t.entered = true, true
	s.mu.Lock()
	live := s.live
	if live < maxThreads {
		s.live++
		s.enqueue(t)
	}
	s.mu.Unlock()
	if live >= maxThreads {
		parent.Failf("more than %d threads are running", maxThreads)
	}
	if joined {
		parent.joined++
	}
	s.threads.Go(func() {
		defer context.AfterFunc(t.ctx, func() { t.signal.Store(true) })()
		t.awaitTurn()
		failure := Try(t, func() {
			t.checkContext()
			body()
		})
		if failure != nil {
			failure.fatal = true
			t.run.cancel(failure)
		}
		s.finish(t, parent, joined)
	})
	if live >= s.limit {
		s.yield(parent)
	}
}

func (s *scheduler) finish(t, parent *Thread, joined bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if joined {
		if parent.joined--; parent.joined == 0 && parent.joining {
			s.unpark(parent)
		}
	}
	if s.live--; s.live == 0 && s.draining != nil {
		s.unpark(s.draining)
	}
	s.handOver(t)
}

// SetSink has the next thread that t launches give its result to sink. It
// returns the sink that was set before and has not been used.
func SetSink(t *Thread, sink func(*Thread, Value)) (unused func(*Thread, Value)) {
	unused, t.sink = t.sink, sink
	return unused
}

// SetThreadLimit sets how many threads may be alive before one that launches
// another lets them run first.
func SetThreadLimit(t *Thread, n int) { t.run.scheduler.limit = n }

// WaitOnJoined waits for the joined threads that t launched.
func WaitOnJoined(t *Thread) {
	t.joining = true
	defer func() { t.joining = false }()
	for t.joined > 0 {
		if !t.run.scheduler.park(t, false) {
			t.Fail(errDeadlock)
		}
	}
}

// WaitUntil waits until other threads make done true.
func WaitUntil(t *Thread, done func() bool) {
	defer func() { t.idle = false }()
	for site := t.at; !done(); t.idle = true {
		if t.at = site; !t.run.scheduler.park(t, true) {
			t.Fail(errDeadlock)
		}
	}
}

// Wait waits for a Cast of name.
func Wait(t *Thread, name string) {
	s := &t.run.scheduler
	if s.waiting == nil {
		s.waiting = map[string]*Waiters{}
	}
	if s.waiting[name] == nil {
		s.waiting[name] = &Waiters{}
	}
	s.waiting[name].Wait(t)
}

// Cast releases the threads that wait for a name that matches.
func Cast(t *Thread, matches func(name string) bool) {
	s := &t.run.scheduler
	// Threads launched just before get to reach their wait.
	s.yield(t)
	for name, waiters := range s.waiting {
		if matches(name) {
			delete(s.waiting, name)
			waiters.WakeAll(t)
		}
	}
}

// A lock may be taken again by its owner, and released by any thread.
type lock struct {
	owner *Thread
	count int
	queue []*Thread
}

// Lock takes the lock that key names.
func Lock(t *Thread, key any) {
	s := &t.run.scheduler
	l := s.locks[key]
	switch {
	case l == nil:
		if s.locks == nil {
			s.locks = map[any]*lock{}
		}
		s.locks[key] = &lock{owner: t, count: 1}
	case l.owner == t:
		l.count++
	default:
		l.queue = append(l.queue, t)
		for l.owner != t {
			if !s.park(t, false) {
				l.queue = slices.DeleteFunc(l.queue, func(w *Thread) bool { return w == t })
				t.Fail(errDeadlock)
			}
		}
	}
}

// Unlock releases a lock, and reports whether it was taken.
func Unlock(t *Thread, key any) bool {
	s := &t.run.scheduler
	l := s.locks[key]
	switch {
	case l == nil:
		return false
	case l.count > 1:
		l.count--
	case len(l.queue) == 0:
		delete(s.locks, key)
	default:
		l.owner, l.queue = l.queue[0], l.queue[1:]
		s.wake(l.owner)
	}
	return true
}
