package fileerror

import (
	"errors"
	"io/fs"
	"testing"
)

func TestNamed(t *testing.T) {
	for _, cause := range []error{fs.ErrNotExist, &fs.PathError{Op: "open", Path: "/tmp/a.txt", Err: fs.ErrNotExist}} {
		if err := Named("a.txt", cause); err.Error() != "a.txt: file does not exist" || !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%v became %v", cause, err)
		}
	}
	if err := Named("a.txt", nil); err != nil {
		t.Errorf("nil became %v", err)
	}
}
