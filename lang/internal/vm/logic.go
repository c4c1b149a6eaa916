package vm

// What the inference engine, which runs in no Frame, needs of a thread.

// Yield is Safepoint for a loop that Go code runs.
func Yield(t *Thread) {
	if t.signal.Load() {
		t.switchThreads()
	}
}

// SetSite notes the site of what is about to be done.
func SetSite(t *Thread, site *Site) { t.at = site }

// SiteOf returns the site of what t is doing.
func SiteOf(t *Thread) *Site { return t.at }

// StackSize returns the limit on recursion that the script has asked for.
func StackSize(t *Thread) int64 { return t.run.stackSize.Load() }
