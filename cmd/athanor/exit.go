package main

import "strconv"

// A usageError is a command line that makes no sense; it exits with status 2.
type usageError struct{ error }

// An exitStatus ends a command that has already said all there is to say.
type exitStatus int

func (s exitStatus) Error() string { return "exit status " + strconv.Itoa(int(s)) }
