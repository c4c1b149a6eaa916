package vm

import "io"

// Flush writes out what the script has printed.
func (t *Thread) Flush() error { return Flush(t) }

// TakeStdout lends the script's standard output to a method that writes data
// there. Until giveBack is called, what the script prints goes to standard
// error. Another goroutine may use w only within Do.
func (t *Thread) TakeStdout() (w io.Writer, giveBack func()) {
	stdout := &t.run.stdout
	taken := *stdout
	stdout.Redirect = &t.run.stderr
	return &taken, func() { stdout.Redirect = taken.Redirect }
}
