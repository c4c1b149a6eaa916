package spare

import (
	"errors"
	"os"
	"testing"
)

func TestAnInputIsSparedUnderAnyName(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("in", nil, 0o600), os.WriteFile("old", nil, 0o600), os.Link("in", "link")); err != nil {
		t.Fatal(err)
	}
	for output, refused := range map[string]bool{"in": true, "./in": true, "link": true, "old": false, "new": false, "": false, os.DevNull: false} {
		if err := Inputs(output, "missing", os.DevNull, "in"); errors.Is(err, ErrInput) != refused {
			t.Errorf("the output %q: got %v", output, err)
		}
	}
	open, err := os.Open("link")
	if err != nil {
		t.Fatal(err)
	}
	defer open.Close()
	if err := InputsOf(open, "in"); !errors.Is(err, ErrInput) {
		t.Errorf("an open output: got %v", err)
	}
}
