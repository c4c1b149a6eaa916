package textfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text)
	w.Close()
	return b.String()
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func scanAll(source io.Reader) (lines []string, err error) {
	r := NewReader(source, "in")
	for r.Scan() {
		if lines = append(lines, r.Text()); r.Line() != len(lines) {
			return nil, r.Errorf("is really line %d", len(lines))
		}
	}
	return lines, r.Err()
}

func TestSavedFormsReadAlike(t *testing.T) {
	const clean = "première ligne\n\n𝄞 and the last\n"
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	for name, file := range map[string]string{
		"clean":           clean,
		"unterminated":    strings.TrimSuffix(clean, "\n"),
		"CRLF":            crlf,
		"CR":              strings.ReplaceAll(clean, "\n", "\r"),
		"marked":          utf8Mark + clean,
		"joined":          strings.Replace(clean, "𝄞", utf8Mark+"𝄞", 1),
		"UTF-16LE":        inUTF16("\uFEFF"+crlf, binary.LittleEndian),
		"UTF-16BE":        inUTF16("\uFEFF"+clean, binary.BigEndian),
		"unmarked UTF-16": inUTF16(clean, binary.LittleEndian),
		"UTF-32":          "\xFF\xFE\x00\x00" + encoded(t, clean, "utf-32le"),
		"zstd":            packed(t, clean[:6], ".zst") + packed(t, clean[6:], ".zst"),
		"bzip2":           packed(t, clean[:6], ".bz2") + packed(t, clean[6:], ".bz2"),
		"xz":              packed(t, clean[:6], ".xz") + packed(t, clean[6:], ".xz"),
		"gzip twice":      gzipped(gzipped(clean)),
		"gzip":            gzipped(clean[:6]) + gzipped(clean[6:]),
		"gzipped UTF-16":  gzipped(inUTF16("\uFEFF"+crlf, binary.LittleEndian)),
	} {
		sources := []io.Reader{strings.NewReader(file), iotest.DataErrReader(strings.NewReader(file))}
		if name != "unmarked UTF-16" {
			sources = append(sources, iotest.OneByteReader(strings.NewReader(file)))
		}
		for _, source := range sources {
			if lines, err := scanAll(source); err != nil || !slices.Equal(lines, []string{"première ligne", "", "𝄞 and the last"}) {
				t.Errorf("%s from %T: got %q, %v", name, source, lines, err)
			}
		}
	}
}

func TestNoLineIsTooLong(t *testing.T) {
	long := strings.Repeat("€", 1<<20)
	if lines, err := scanAll(strings.NewReader("a\n" + long + "\nb")); err != nil || !slices.Equal(lines, []string{"a", long, "b"}) {
		t.Errorf("got %d lines, %v", len(lines), err)
	}
}

func TestErrorsNameLineAndCause(t *testing.T) {
	for file, want := range map[string]string{
		"a\r\nb\r\ncaf\xE9 noir\n":            "in:3: byte 0xE9 is not valid UTF-8; save",
		"a\ncut \xE2\x82":                     "in:2: byte 0xE2",
		strings.Repeat("a\n", 99999) + "\xFF": "in:100000: byte 0xFF",
		"\x89PNG\r\n\x1A\n\x00\x00":           "in:1: this is a binary file",
		"\x01\x00\x02\x00\x03\x00":            "in:1: this is a binary file",
		"%PDF-1.7\n":                          "in:1: this is a binary file (a PDF)",
		"\x28\xB5\x2F\xFD\x04":                "in:1: the zstd data is damaged or cut short",
		strings.Repeat("text\n", 20) + "\x00": "in:21: text has no NUL bytes",
		"\xFF\xFEa\x00\n\x00\x00\xD8b\x00":    "in:2: the file's UTF-16 has half a character",
		"\xFF\xFEa\x00b":                      "in:1: the file's UTF-16 has half a character",
		gzipped("a\nb\n")[:12]:                "in:1: the gzip data is damaged or cut short",
	} {
		if _, err := scanAll(strings.NewReader(file)); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%.20q: got %v, want %s", file, err, want)
		}
	}
}

func TestReadyKnowsWhenScanWouldWait(t *testing.T) {
	r := NewReader(io.MultiReader(strings.NewReader("a\r\nb\r\nc"), strings.NewReader("\n")), "in")
	for _, want := range []bool{true, false} {
		if r.Scan(); r.Ready() != want {
			t.Errorf("after %q: Ready is not %v", r.Text(), want)
		}
	}
}
