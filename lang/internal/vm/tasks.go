package vm

import "slices"

// Waiters are threads that wait for the same thing, the earliest first.
type Waiters struct{ threads []*Thread }

// Wait waits until another thread wakes t.
func (w *Waiters) Wait(t *Thread) {
	w.threads = append(w.threads, t)
	for slices.Contains(w.threads, t) {
		if !t.run.scheduler.park(t, false) {
			w.threads = slices.DeleteFunc(w.threads, func(other *Thread) bool { return other == t })
			t.Fail(errDeadlock)
		}
	}
}

// WaitUnlocked is Wait with a lock of t's released meanwhile, however many
// times t has taken it. It does not wait, and reports false, if t does not have it.
func (w *Waiters) WaitUnlocked(t *Thread, key any) bool {
	s := &t.run.scheduler
	l := s.locks[key]
	if l == nil || l.owner != t {
		return false
	}
	count := l.count
	l.count = 1
	Unlock(t, key)
	w.Wait(t)
	Lock(t, key)
	s.locks[key].count = count
	return true
}

// WakeOne lets the thread that has waited longest go on.
func (w *Waiters) WakeOne(t *Thread) {
	if len(w.threads) > 0 {
		t.run.scheduler.wake(w.threads[0])
		w.threads = w.threads[1:]
	}
}

// WakeAll lets them all go on.
func (w *Waiters) WakeAll(t *Thread) {
	for len(w.threads) > 0 {
		w.WakeOne(t)
	}
}

// A Task is a call that runs on a thread of its own.
type Task struct {
	Pending
	done    bool
	result  Value
	failure *Error
	waiters Waiters
	// handled stops the run from reporting the failure when it closes.
	handled func()
}

// StartTask calls a function on a new thread.
func StartTask(parent *Thread, fn Value, args []Value) *Task {
	task, t := &Task{}, parent.run.newThread(parent.ctx, parent.module)
	t.at, t.ofTask = parent.at, fn.Function().native == nil
	args = slices.Clone(args)
	for i, arg := range args {
		args[i] = Stored(arg)
	}
	start(parent, t, false, func() {
		task.failure = Try(t, func() { task.result = Stored(Invoke(t, fn, args)) })
		if task.failure != nil {
			if task.failure.fatal {
				t.Fail(task.failure)
			}
			task.handled = t.OnClose(func() error { return task.failure })
		}
		task.done = true
		task.waiters.WakeAll(t)
	})
	return task
}

// Done reports whether the call has returned or failed.
func (task *Task) Done() bool { return task.done }

// Result waits for the call to end, and returns its result or fails as it did.
func (task *Task) Result(t *Thread) Value {
	if !task.done {
		task.waiters.Wait(t)
	}
	if task.failure != nil {
		task.handled()
		t.Fail(task.failure)
	}
	return task.result
}
