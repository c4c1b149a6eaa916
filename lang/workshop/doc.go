// Package workshop holds the tools of a script writer, as the athanor command
// offers them. [Check] and [Format] only read a script; a [Workshop] runs it,
// in a console, a debugger, a profiler or tests.
package workshop
