package corpora

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"unicode/utf8"
)

// Whatever a reader makes of a file, reading ends, an error names the file, and
// every writer takes the sentences.
func FuzzFormats(f *testing.F) {
	for _, seed := range []string{
		"id;text\n1;\"a\n\"\"b\"\n", "id\ttext\n1\t\"a\n", `[{"text":"a","n":{"b":[1]}}]`, "Caf\xE9.\n", "a O\nb B-X\n", "no JSON, and no line end before \x81\x00",
		`{"text":"a b","start_byte":0,"meta":{"k":1},"comments":["# k = 1"],"words":[{"form":"a","head":0,"feats":{"A":"b"},"start_byte":0,"end_byte":1},{"form":"b"}],` +
			`"multiwords":[{"first":1,"last":2}],"empty_nodes":[{"id":"1.1"}],"spans":[{"first":1,"last":2}],"relations":[{"args":[1]}]}`,
		"<html><title>t</title><p hidden>a<p>b<br>&amp;", "<?xml version='1.0'?><a><text n='1'>b<hi>c</hi></text></a>", "( (S (NP (A b) c)))", everyKind,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		for _, format := range append(ReadFormats(), Detect) {
			options := ReadOptions{Format: format, Warn: func(string) {}, Skip: func(error) {}}
			sentences := []*Sentence{}
			r := options.NewReader(bytes.NewReader(file), "in")
			s, err := r.Read()
			for ; err == nil; s, err = r.Read() {
				sentences = append(sentences, s)
			}
			if err != io.EOF && !strings.HasPrefix(err.Error(), "in:") { //nolint:errorlint // the end must not be wrapped
				t.Errorf("%s: %v", format, err)
			}
			for _, to := range []Format{CoNLLU, JSONL, IOB, Vertical, CSV} {
				for _, s := range sentences {
					var b bytes.Buffer
					w, _ := NewWriter(&b, to)
					if w.Write(s) == nil && w.Close() == nil && (!utf8.Valid(b.Bytes()) || to == JSONL && !json.Valid(b.Bytes())) {
						t.Errorf("%s to %s: got %q", format, to, &b)
					}
				}
			}
		}
	})
}
