package dom

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/lazy"
)

// maxToken bounds one tag, comment or run of text.
const maxToken = 64 << 20

var errTooLarge = fmt.Errorf("a tag or a run of text is over the limit of %d MiB", maxToken>>20)

// A tokenizer adds to encoding/xml what only the source of a token shows: its
// line, whether it is CDATA, and which line ends in a value were escaped.
type tokenizer struct {
	decoder *xml.Decoder
	source  io.Reader
	err     error // the source's

	buf        []byte // from the start of the current token
	start, at  int    // in buf
	consumed   int64  // by the tokens so far
	line, ends int    // where the current token starts, and how many lines it ends
}

func newTokenizer(source io.Reader, entities map[string]string) *tokenizer {
	t := &tokenizer{source: source, line: 1}
	t.decoder = xml.NewDecoder(t)
	t.decoder.Entity = entities
	t.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return t
}

// Read is only for show: the decoder uses ReadByte.
func (*tokenizer) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }

func (t *tokenizer) ReadByte() (byte, error) {
	for t.at == len(t.buf) {
		if t.err != nil {
			return 0, t.err
		} else if t.at-t.start > maxToken {
			return 0, errTooLarge
		}
		if t.start > 0 {
			t.buf = t.buf[:copy(t.buf, t.buf[t.start:])]
			t.start, t.at = 0, len(t.buf)
		}
		t.buf = slices.Grow(t.buf, int(min(t.consumed+256, 32<<10)))
		var n int
		n, t.err = t.source.Read(t.buf[t.at:cap(t.buf)])
		t.buf = t.buf[:t.at+n]
	}
	t.at++
	return t.buf[t.at-1], nil
}

var laterVersion = lazy.Regexp(`^<\?xml\s+version\s*=\s*["']1\.([1-9])["']`)

// versionless declares any version 1.x as 1.0. XML 1.0 says to read them so, but
// encoding/xml refuses them.
type versionless struct {
	source  io.Reader
	started bool
}

func (v *versionless) Read(p []byte) (int, error) {
	if !v.started {
		start := bufio.NewReaderSize(v.source, 64)
		head, err := start.Peek(start.Size())
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		} else if at := laterVersion().FindSubmatchIndex(head); at != nil {
			head[at[2]] = '0'
		}
		v.source, v.started = start, true
	}
	return v.source.Read(p)
}

// cdata is the token of a CDATA section.
type cdata []byte

// next returns a token that lasts until the next call. After an error, line is where that is.
func (t *tokenizer) next() (xml.Token, error) {
	t.line += t.ends
	token, err := t.decoder.RawToken()
	raw := t.buf[t.start : t.start+int(t.decoder.InputOffset()-t.consumed)]
	t.start, t.consumed, t.ends = t.start+len(raw), t.decoder.InputOffset(), countLines(raw)
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		t.line += t.ends
		if bad := bytes.IndexFunc(raw, isForbidden); bad >= 0 { // it is reported at the token's end
			t.line -= countLines(raw[bad:])
		}
		return nil, errors.New(explain(syntax.Msg))
	}
	switch token := token.(type) {
	case xml.CharData:
		if bytes.HasPrefix(raw, []byte("<![CDATA[")) {
			return cdata(token), nil
		}
	case xml.StartElement:
		if slices.ContainsFunc(token.Attr, func(a xml.Attr) bool { return strings.ContainsAny(a.Value, "\t\n") }) {
			again := xml.NewDecoder(strings.NewReader(flatten(string(raw))))
			again.Entity = t.decoder.Entity
			return again.RawToken()
		}
	}
	return token, err
}

func countLines(text []byte) int {
	n := bytes.Count(text, []byte("\n"))
	if bytes.IndexByte(text, '\r') >= 0 {
		n += bytes.Count(text, []byte("\r")) - bytes.Count(text, []byte("\r\n"))
	}
	return n
}

func unixLines(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// flatten makes tabs and line ends spaces, as XML does in the values of attributes.
func flatten(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(unixLines(text), "\n", " "), "\t", " ")
}

func explain(message string) string {
	entity, ok := strings.CutPrefix(message, "invalid character entity ")
	switch {
	case message == "unexpected EOF":
		return "the XML ends in the middle of a tag"
	case ok && strings.HasSuffix(entity, "(no semicolon)"):
		return "this & starts no entity; write &amp; for the sign itself"
	case ok && !strings.HasPrefix(entity, "&#"):
		return fmt.Sprintf("the entity %.60s is not declared in the document, and an external DTD is never fetched", entity)
	}
	return "the XML is not well-formed: " + message
}
