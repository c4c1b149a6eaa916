package atomicfile

import (
	"errors"
	"os"
	"strconv"
	"testing"
)

func TestCommitAllStopsAtTheFirstFailure(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("0", []byte("old"), 0o600))
	var files []*File
	for i := range 2 * manyFiles {
		f, err := Create(strconv.Itoa(i))
		must(t, err)
		_, err = f.Write([]byte("new"))
		must(t, err)
		files = append(files, f)
	}
	must(t, os.Mkdir("20", 0o700))
	if n, err := CommitAll(files); n != 20 || err == nil {
		t.Errorf("committed %d, %v", n, err)
	}
	wantContent(t, "0", "new")
	wantContent(t, "19", "new")
	wantEntries(t, 21)
}

func TestSweepSparesOtherNames(t *testing.T) {
	t.Chdir(t.TempDir())
	named := func(string) (*os.File, error) { return nil, errors.ErrUnsupported }
	killed, err := create("mine", named)
	must(t, err)
	must(t, killed.file.Close())
	live, err := create("theirs", named)
	must(t, err)
	Sweep([]string{"mine", "absent/folder"})
	must(t, live.Commit())
	wantEntries(t, 1)
}
