package textfile

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// saved returns s in each of the ways that editors save text.
func saved(s string) map[string]string {
	files := map[string]string{}
	for _, end := range []string{"\n", "\r\n", "\r"} {
		body := strings.ReplaceAll(s, "\n", end)
		files[fmt.Sprintf("plain %q", end)] = body
		for _, enc := range []encoding{utf8Text, utf16Little, utf16Big} {
			files[fmt.Sprintf("%x %q", enc.mark, end)] = string(enc.encode([]byte(enc.mark), body))
		}
	}
	return files
}

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	for _, s := range []string{"", "x", "été\n\n😀 fin", "a\n" + strings.Repeat("語", 70_000) + "\nb\n"} {
		for how, data := range saved(s) {
			if got := must(NewReader(strings.NewReader(data), false).Text(-1)); got != s {
				t.Errorf("%s: whole text %.40q", how, got)
			}
			if got := must(NewReader(strings.NewReader(data), false).Bytes(-1)); string(got) != data {
				t.Errorf("%s: bytes %.40q", how, got)
			}
			var src io.Reader = strings.NewReader(data)
			if !strings.HasSuffix(how, `"\r"`) {
				src = iotest.OneByteReader(src)
			}
			var lines []string
			for r := NewReader(src, false); !must(r.AtEnd()); {
				lines = append(lines, must(r.Line()))
			}
			if !slices.Equal(lines, slices.Collect(strings.Lines(s))) {
				t.Errorf("%s: lines %.40q", how, lines)
			}
		}
	}
}

func TestStrayReturnsAndBytesAreKept(t *testing.T) {
	r := NewReader(strings.NewReader("a\rb\xe9\nc\r\xe9"), false)
	if got := must(r.Line()) + "|" + must(r.Text(9)); got != "a\rb\xe9\n|c\r\xe9" {
		t.Errorf("%q", got)
	}
}

func TestWideFileWithoutMark(t *testing.T) {
	for _, enc := range []encoding{utf16Little, utf16Big} {
		if got := must(NewReader(strings.NewReader(string(enc.encode(nil, "aж\n"))), true).Line()); got != "aж\n" {
			t.Errorf("%x: %q", enc.mark, got)
		}
	}
}

func TestDamagedUTF16IsAnError(t *testing.T) {
	for _, data := range []string{"\xff\xfea\x00b", "\xff\xfea\x00\x00\xd8b\x00"} {
		if _, err := NewReader(strings.NewReader(data), true).Text(-1); err == nil || err.Error() != "not valid UTF-16 at byte 4" {
			t.Errorf("%q: %v", data, err)
		}
	}
}

func TestCursorAgreesWithASlice(t *testing.T) {
	chars := []rune(strings.Repeat("aé\n語😀\n\nb", 6000))
	for how, data := range saved(string(chars)) {
		rng := rand.New(rand.NewPCG(1, 2))
		r, at := NewReader(strings.NewReader(data), false), 0
		for range 60 {
			n := rng.IntN([]int{4, 20_000}[rng.IntN(2)])
			if rng.IntN(5) < 2 {
				check(t, r.Unget(n))
				at = max(at-n, 0)
				continue
			}
			offset, end := r.Tell(), min(at+n, len(chars))
			must(r.Text(n))
			check(t, r.MoveTo(offset))
			if got := must(r.Text(n)); got != string(chars[at:end]) {
				t.Fatalf("%s: %d characters at %d are %.20q", how, n, at, got)
			}
			at = end
		}
	}
}

func TestFindGivesOffsetsToMoveTo(t *testing.T) {
	for how, data := range saved("ÉÉÉa\nb ééa\nB éa\nb") {
		r := NewReader(strings.NewReader(data), false)
		var got []string
		for _, offset := range must(r.Find("ééa\nb", true)) {
			check(t, r.MoveTo(offset))
			got = append(got, must(r.Text(5)))
		}
		if !slices.Equal(got, []string{"ÉÉa\nb", "ééa\nB"}) {
			t.Errorf("%s: %q", how, got)
		}
	}
}

func TestEndlessInputIsRefused(t *testing.T) {
	defer func(n int) { maxRead = n }(maxRead)
	maxRead = 1000
	endless := func() *Reader { return NewReader(strings.NewReader(strings.Repeat("x", 1<<20)), false) }
	_, lineErr := endless().Line()
	_, textErr := endless().Text(1 << 40)
	_, bytesErr := endless().Bytes(-1)
	if lineErr == nil || textErr == nil || bytesErr == nil {
		t.Error(lineErr, textErr, bytesErr)
	}
}

func TestNothingIsLostWithoutClose(t *testing.T) {
	var set Set
	path := func(i int) string { return filepath.Join(t.TempDir(), fmt.Sprint(i)) }
	paths, writers := []string{}, []*Writer{}
	for i := range maxUnflushed + 9 {
		paths = append(paths, path(i))
		writers = append(writers, must(set.Create(paths[i], false)))
	}
	for _, s := range []string{"a", "b"} {
		for _, w := range writers {
			check(t, w.Text(s))
		}
	}
	check(t, set.Close())
	for _, p := range paths {
		if got := must(os.ReadFile(p)); string(got) != "ab" {
			t.Fatalf("%s holds %q", p, got)
		}
	}
}

func TestAppendKeepsTheEncoding(t *testing.T) {
	var set Set
	path := filepath.Join(t.TempDir(), "f")
	check(t, os.WriteFile(path, []byte("\xfe\xff\x00a"), 0o600))
	w := must(set.Append(path, false))
	w.SetMark(true)
	check(t, w.Text("é"))
	if got := must(io.ReadAll(must(set.Open(path)))); string(got) != "\xfe\xff\x00a\x00\xe9" {
		t.Errorf("%q", got)
	}
	check(t, set.Close())
}

func TestFullDiskIsReportedAtTheEnd(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip(err)
	}
	var set Set
	check(t, must(set.Create("/dev/full", false)).Text("x"))
	if set.Close() == nil {
		t.Error("no error")
	}
}
