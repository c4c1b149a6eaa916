package textfile

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

const utf8Mark = "\xEF\xBB\xBF"

// refusals are the starts of files that people mistake for plain text.
var refusals = []struct{ signature, cause string }{
	{"\xFF\xFE\x00\x00", "the file is in UTF-32; save it as UTF-8"},
	{"\x00\x00\xFE\xFF", "the file is in UTF-32; save it as UTF-8"},
	{"\x28\xB5\x2F\xFD", "the file is compressed with zstd; pipe it through zstdcat"},
	{"\xFD7zXZ\x00", "the file is compressed with xz; pipe it through xzcat"},
	{"BZh91AY&SY", "the file is compressed with bzip2; pipe it through bzcat"},
	{"PK\x03\x04", "this is a binary file (a ZIP archive or an office document), not text; export its text as UTF-8"},
	{"%PDF-", "this is a binary file (a PDF), not text; export its text as UTF-8"},
}

// A decoder turns its source into what should be UTF-8. The first Read finds out how.
type decoder struct {
	source  io.Reader
	decoded io.Reader
}

func (d *decoder) Read(p []byte) (n int, err error) {
	if d.decoded == nil {
		if d.decoded, err = decode(d.source); err != nil {
			return 0, err
		}
	}
	return d.decoded.Read(p)
}

func decode(source io.Reader) (io.Reader, error) {
	in := bufio.NewReader(&stickyReader{source: source})
	if startsWith(in, "\x1F\x8B") {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return nil, gzipError(err)
		}
		in = bufio.NewReader(&stickyReader{source: gzipReader{unzipped}})
	}
	for _, refusal := range refusals {
		if startsWith(in, refusal.signature) {
			return nil, errors.New(refusal.cause)
		}
	}
	var order binary.ByteOrder
	switch {
	case skip(in, utf8Mark):
	case skip(in, "\xFF\xFE"):
		order = binary.LittleEndian
	case skip(in, "\xFE\xFF"):
		order = binary.BigEndian
	default:
		order = unmarkedUTF16(in)
	}
	if order != nil {
		return transform.NewReader(in, utf16Decoder{order: order}), nil
	}
	return in, nil
}

// startsWith looks a byte at a time, so as not to wait for input that cannot match.
func startsWith(in *bufio.Reader, signature string) bool {
	for i := range len(signature) {
		if head, err := in.Peek(i + 1); err != nil || head[i] != signature[i] {
			return false
		}
	}
	return true
}

func skip(in *bufio.Reader, signature string) bool {
	if !startsWith(in, signature) {
		return false
	}
	_, err := in.Discard(len(signature))
	return err == nil
}

// unmarkedUTF16 recognises UTF-16 that has no mark, if it is mostly printable
// ASCII. Otherwise it returns nil.
func unmarkedUTF16(in *bufio.Reader) binary.ByteOrder {
	head, _ := in.Peek(in.Buffered())
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		ascii := 0
		for i := 0; i+1 < len(head); i += 2 {
			if c := order.Uint16(head[i:]); ' ' <= c && c <= '~' || '\t' <= c && c <= '\r' {
				ascii++
			} else if c < ' ' {
				ascii = 0
				break
			}
		}
		if ascii >= 2 && ascii*3 >= len(head) {
			return order
		}
	}
	return nil
}

// A stickyReader repeats its first error. A bufio.Reader reports an error only
// once, and a terminal that has given its end would be read again.
type stickyReader struct {
	source io.Reader
	err    error
}

func (r *stickyReader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.source.Read(p)
	}
	return n, r.err
}

type gzipReader struct{ *gzip.Reader }

func (r gzipReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = gzipError(err)
	}
	return n, err
}

func gzipError(err error) error {
	return fmt.Errorf("the gzip data is damaged or cut short (%w); copy the file again", err)
}

// A utf16Decoder refuses broken input, which x/text's decoder would replace in silence.
type utf16Decoder struct {
	transform.NopResetter
	order binary.ByteOrder
}

var errUTF16 = errors.New("the file's UTF-16 has half a character; save it again as UTF-8")

func (d utf16Decoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for len(src)-read >= 2 {
		c, size := rune(d.order.Uint16(src[read:])), 2
		if utf16.IsSurrogate(c) {
			if len(src)-read < 4 {
				break
			}
			if c, size = utf16.DecodeRune(c, rune(d.order.Uint16(src[read+2:]))), 4; c == utf8.RuneError {
				return written, read, errUTF16
			}
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], c)
		read += size
	}
	switch {
	case read == len(src):
		return written, read, nil
	case atEOF:
		return written, read, errUTF16
	}
	return written, read, transform.ErrShortSrc
}
