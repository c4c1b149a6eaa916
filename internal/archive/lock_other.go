//go:build !linux && !darwin

package archive

import "os"

// lock never succeeds here, so no folder is ever taken for abandoned.
func lock(string) *os.File { return nil }
