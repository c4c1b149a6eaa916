//go:build !cgo

package ort

import (
	"context"
	"fmt"
)

// Load fails, since a library cannot be loaded without cgo.
func Load(string) error {
	return fmt.Errorf("%w: this program was built without cgo; install a C compiler, and build it again with CGO_ENABLED=1", ErrUnavailable)
}

// A Session cannot be had without cgo.
type Session struct{ Inputs, Outputs []Port }

// Open fails as Load does.
func Open(string) (*Session, error) { return nil, Load("") }

// Run fails as Load does.
func (*Session) Run(context.Context, []Tensor) ([]Tensor, error) { return nil, Load("") }

// Close does nothing.
func (*Session) Close() error { return nil }
