// Package fileerror words failures as "NAME: cause".
package fileerror

import (
	"errors"
	"fmt"
	"io/fs"
)

// Named puts the file's name before the [Cause] of err. It returns nil for nil.
func Named(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, Cause(err))
}

// Cause returns err without the system call and the path that package os adds.
func Cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
