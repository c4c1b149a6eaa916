package textfile

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"

	"github.com/athanor-nlp/athanor/internal/compress"
)

const (
	utf8Mark = "\xEF\xBB\xBF"

	headSize   = 4 << 10  // how much of a file's start is searched for signs of what it is
	sampleSize = 32 << 10 // how much text a guess rests on
	maxLayers  = 3        // of compression: a file can unpack to itself
)

// ErrBinary is the cause of the error for a file that is not text from its start.
var ErrBinary = errors.New("this is a binary file")

// marks has UTF-32's before UTF-16's, with which one starts.
var marks = []struct{ mark, encoding string }{
	{utf8Mark, "utf-8"}, {"\xFF\xFE\x00\x00", "utf-32le"}, {"\x00\x00\xFE\xFF", "utf-32be"}, {"\xFF\xFE", "utf-16le"}, {"\xFE\xFF", "utf-16be"},
}

// A decoder turns its source into what should be UTF-8. The first Read finds out how.
type decoder struct {
	raw     stickyReader
	name    string
	options Options

	decoded  io.Reader
	charset  charset // zero while UTF-8 is only assumed
	declared charset // what HTML or XML says of itself, which a conversion may have made stale
	sawUTF8  bool    // beyond ASCII
}

func (d *decoder) Read(p []byte) (n int, err error) {
	if d.decoded == nil {
		if err := d.start(); err != nil {
			return 0, err
		}
	}
	return d.decoded.Read(p)
}

func (d *decoder) start() (err error) {
	in := bufio.NewReaderSize(&d.raw, headSize)
	for range maxLayers {
		unpacked, err := compress.NewReader(in)
		if err != nil {
			return err
		} else if unpacked == nil {
			break
		}
		in = bufio.NewReaderSize(&stickyReader{source: unpacked}, headSize)
	}
	name, marked := d.options.Encoding, false
	for _, m := range marks {
		if marked = compress.StartsWith(in, m.mark); marked {
			name = m.encoding
			_, _ = in.Discard(len(m.mark)) // it is buffered
			break
		}
	}
	if d.decoded = in; marked && name == "utf-8" && d.options.Encoding == "" {
		d.sawUTF8 = true
		return nil
	}
	head, _ := in.Peek(in.Buffered())
	if !marked {
		name = cmp.Or(unmarkedUTF16(head), name)
	}
	page, err := lookUp(name)
	if err != nil {
		return err
	}
	if wide := page.isUnicode() && page.name != "utf-8"; !wide {
		if err := refuseBinary(in, head); err != nil {
			return err
		}
	}
	if name == "" {
		d.declared = declaration(head)
	} else if valid, invalid := census(head); !page.isUnicode() && valid > 0 && invalid == 0 && d.options.Warn != nil {
		d.options.Warn(fmt.Sprintf("%s: this looks like UTF-8, but is read as %s, as asked", d.name, page.name))
	}
	d.use(page, in)
	return nil
}

func (d *decoder) use(page charset, in io.Reader) {
	switch d.charset = page; page.name {
	case "", "utf-8":
		d.decoded = in
	case "utf-16le":
		d.decoded = transform.NewReader(in, utf16Decoder{order: binary.LittleEndian})
	case "utf-16be":
		d.decoded = transform.NewReader(in, utf16Decoder{order: binary.BigEndian})
	default:
		d.decoded = transform.NewReader(in, page.NewDecoder())
	}
}

// reconsider is called with bytes that were taken for UTF-8, but are not from
// unread[bad], which is on the given line. If it finds a better way, it returns
// true, and Read gives them again.
func (d *decoder) reconsider(unread []byte, bad, line int, live bool) bool {
	if d.charset.name != "" || d.options.Warn == nil && d.declared.name == "" {
		return false
	}
	held := bytes.NewBuffer(bytes.Clone(unread))
	if !live {
		_, _ = io.CopyN(held, d.decoded, int64(bad+sampleSize-len(unread))) // an error will come again
	}
	start := max(bytes.LastIndexAny(unread[:bad], " \r\n")+1, bad-sampleSize/2)
	sample := held.Bytes()[start:min(held.Len(), start+sampleSize)]
	valid, invalid := census(held.Bytes()[:start+len(sample)])
	rest := io.MultiReader(held, d.decoded)
	mixed := d.sawUTF8 || valid > 0 && valid >= invalid
	switch {
	case d.declared.name != "" && !mixed:
		d.use(d.declared, rest)
	case d.options.Warn == nil:
		return false
	case mixed:
		d.options.Warn(fmt.Sprintf("%s:%d: byte 0x%02X is not valid UTF-8, unlike the text around it; guessing windows-1252 for such bytes", d.name, line, unread[bad]))
		d.charset.name, d.decoded = "utf-8", transform.NewReader(rest, strayDecoder{})
	default:
		page := guess(sample)
		if page.name == "" {
			return false
		}
		d.options.Warn(fmt.Sprintf("%s:%d: the text is not UTF-8; guessing %s (--encoding overrides)", d.name, line, page.name))
		d.use(page, rest)
	}
	return true
}

// refuseBinary takes control characters for the sign. One NUL in good text is
// not enough, since a file that is skipped is lost; that gets an error later.
func refuseBinary(in *bufio.Reader, head []byte) error {
	controls := 0
	for _, c := range head {
		if c < '\b' || 0x0E <= c && c < 0x1A {
			controls++
		}
	}
	hasNUL, many := bytes.IndexByte(head, 0) >= 0, controls*50 > len(head)
	isUTF8 := controls == 0 || utf8.Valid(head[:len(head)-unfinished(head)])
	const tarMagic = 257
	switch {
	case hasNUL && bytes.HasPrefix(head[min(tarMagic, len(head)):], []byte("ustar")):
		return fmt.Errorf("%w (a tar archive, to be unpacked first), not text", ErrBinary)
	case hasNUL && many || (hasNUL || many) && !isUTF8:
		if bytes.HasPrefix(head, []byte("PK\x03\x04")) {
			return fmt.Errorf("%w (a ZIP archive or an office document), not text", ErrBinary)
		} else if !bytes.HasPrefix(head, []byte("%PDF-")) {
			return fmt.Errorf("%w, not text", ErrBinary)
		}
	}
	if compress.StartsWith(in, "%PDF-") {
		return fmt.Errorf("%w (a PDF), not text", ErrBinary)
	}
	return nil
}

// declaration returns the legacy encoding that a tag at the start of HTML or XML names.
func declaration(head []byte) charset {
	if !bytes.HasPrefix(bytes.TrimSpace(head), []byte("<")) {
		return charset{}
	}
	for tag := range strings.SplitSeq(strings.ToLower(string(head)), "<") {
		tag, _, _ = strings.Cut(tag, ">")
		_, value, ok := strings.Cut(tag, "charset")
		if strings.HasPrefix(tag, "?xml") {
			_, value, ok = strings.Cut(tag, "encoding")
		} else if !strings.HasPrefix(tag, "meta") {
			continue
		}
		if words := strings.FieldsFunc(value, func(c rune) bool { return strings.ContainsRune("=\"';/? \t\r\n", c) }); ok && len(words) > 0 {
			if page, err := lookUp(words[0]); err == nil && !page.isUnicode() {
				return page
			}
		}
	}
	return charset{}
}

// unmarkedUTF16 names the UTF-16 that has no mark, if it is mostly printable
// ASCII. Otherwise it returns "".
func unmarkedUTF16(head []byte) string {
	if bytes.IndexByte(head, 0) < 0 {
		return ""
	}
	for which, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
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
			return [...]string{"utf-16le", "utf-16be"}[which]
		}
	}
	return ""
}

// A stickyReader repeats its first error. A bufio.Reader reports an error only
// once, and a terminal that has given its end would be read again.
type stickyReader struct {
	source io.Reader
	err    error
	count  atomic.Int64
}

func (r *stickyReader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.source.Read(p)
		r.count.Add(int64(n))
	}
	return n, r.err
}

// A strayDecoder keeps UTF-8, and reads any other byte as Windows-1252.
type strayDecoder struct{ transform.NopResetter }

func (strayDecoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		} else if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		c, size := utf8.DecodeRune(src[read:])
		if c == utf8.RuneError && size == 1 {
			c = charmap.Windows1252.DecodeByte(src[read])
		}
		written += utf8.EncodeRune(dst[written:], c)
		read += size
	}
	return written, read, nil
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
