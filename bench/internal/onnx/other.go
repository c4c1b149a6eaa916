//go:build !linux || !cgo

package onnx

import "github.com/athanor-nlp/athanor/bench/internal/stopwatch"

// Run says why it cannot.
func Run(b *stopwatch.Bench) { b.Skip("Linux and cgo") }
