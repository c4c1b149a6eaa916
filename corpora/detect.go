package corpora

import (
	"bytes"
	"regexp"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// These are loose on purpose: CoNLL-U with a fault should get an error, not be
// read as prose.
var (
	looksLikeWordLine = regexp.MustCompile(`^\d+([-.]\d+)?(\t[^\t]*){5}|^1(-\d+)?( +\S+){5} +(\d+|_)( +\S+){2} +(_|\S+=\S+) *$`)
	looksLikeMetadata = regexp.MustCompile(`^#\s*(sent_id|text|newdoc id)\s*=`)
)

// detect judges by the name, or else by the first line that is neither blank
// nor a comment. It consumes nothing.
func detect(in *textfile.Reader) Format {
	if format := FormatOf(in.Name()); format == CoNLLU || format == IOB {
		return format
	}
	const lookAhead = 1 << 20
	for start := 0; start < lookAhead; {
		rest := in.Window()[start:]
		end := bytes.IndexAny(rest, "\r\n")
		if end < 0 {
			if len(rest) < lookAhead && in.Fill() {
				continue
			}
			rest = in.Window()[start:]
			end, start = len(rest), lookAhead
		}
		switch line := bytes.TrimLeftFunc(rest[:end], IsSpace); {
		case looksLikeMetadata.Match(line) || looksLikeWordLine.Match(line):
			return CoNLLU
		case len(line) > 0 && line[0] != '#':
			return Text
		}
		start += end + 1
	}
	return Text
}
