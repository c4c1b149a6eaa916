package envelope

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyTheStartOfAForeignFileIsRead(t *testing.T) {
	read := func(content []byte) []byte {
		name := filepath.Join(t.TempDir(), "x")
		if err := os.WriteFile(name, content, 0o666); err != nil {
			t.Fatal(err)
		}
		got, err := model.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		return got
	}
	corpus := bytes.Repeat([]byte("word "), 1000)
	start := read(corpus)
	if _, _, err := model.Open(start); len(start) != HeaderSize || !errors.Is(err, ErrForeign) {
		t.Errorf("read %d bytes, which give %v", len(start), err)
	}
	if file := model.Seal(corpus); !bytes.Equal(read(file), file) {
		t.Error("a file of the format was not read whole")
	}
}
