// Package layout has only a test, which keeps imports to the directions that
// docs/architecture.md draws.
package layout
