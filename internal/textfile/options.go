package textfile

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/athanor-nlp/athanor/internal/fileerror"
)

// Options say how to decode.
type Options struct {
	// Encoding is that of a file with no byte-order mark; "" detects it.
	Encoding string
	// Warn is told of each guess. Without it nothing is guessed, and what is
	// neither UTF-8 nor marked or declared is an error.
	Warn func(message string)
}

// Default fills in what Options leave out. Only a command sets it, once, so that
// its flag and its warnings reach every engine that reads the user's files.
var Default Options

// Check returns an error if the encoding is unknown.
func (o Options) Check() error {
	_, err := lookUp(o.Encoding)
	return err
}

// Open opens the named file, or standard input if the name is "-".
func (o Options) Open(name string) (*Reader, error) {
	if name == "-" {
		return o.NewReader(os.Stdin, Stdin), nil
	}
	f, err := os.Open(name)
	if err != nil {
		return nil, fileerror.Named(name, err)
	}
	info, err := f.Stat()
	if err != nil || info.IsDir() {
		f.Close()
		return nil, cmp.Or(Check(name), err)
	}
	r := o.newReader(f, name, !info.Mode().IsRegular())
	r.closer = f
	return r, nil
}

// NewReader decodes source, and calls it name in messages. It reads nothing yet.
func (o Options) NewReader(source io.Reader, name string) *Reader {
	live := true
	if f, ok := source.(*os.File); ok {
		info, err := f.Stat() // some systems let a terminal seek
		live = err != nil || !info.Mode().IsRegular()
	} else if seeker, ok := source.(io.Seeker); ok {
		_, err := seeker.Seek(0, io.SeekCurrent)
		live = err != nil
	}
	return o.newReader(source, name, live)
}

func (o Options) newReader(source io.Reader, name string, live bool) *Reader {
	if _, decoded := source.(*strings.Reader); !decoded { // a program's string is no file of the user's
		o.Encoding = cmp.Or(o.Encoding, Default.Encoding)
	}
	if o.Warn == nil {
		o.Warn = Default.Warn
	}
	d := &decoder{raw: stickyReader{source: source}, name: name, options: o}
	return &Reader{name: name, source: d, live: live, chunk: headSize}
}

// Open is [Options.Open] with the default options.
func Open(name string) (*Reader, error) { return Options{}.Open(name) }

// NewReader is [Options.NewReader] with the default options.
func NewReader(source io.Reader, name string) *Reader { return Options{}.NewReader(source, name) }

// FromString gives text as it is, with nothing detected. It must be valid UTF-8.
func FromString(text string) *Reader {
	return &Reader{buf: []byte(text), valid: len(text), err: io.EOF, hasCR: strings.Contains(text, "\r")}
}

// A charset is an encoding with its name in messages. UTF-8 and UTF-16 have
// decoders of our own, which go by the name.
type charset struct {
	name string
	encoding.Encoding
}

func (c charset) isUnicode() bool { return strings.HasPrefix(c.name, "utf-") }

// lookUp knows the names of the web's encoding standard, and the spellings of
// iconv and Python. It returns the zero charset for "".
func lookUp(name string) (charset, error) {
	label := strings.ToLower(name)
	bare := strings.ReplaceAll(strings.ReplaceAll(label, "-", ""), "_", "")
	switch bare {
	case "":
		return charset{}, nil
	case "cp437", "ibm437":
		return charset{"cp437", charmap.CodePage437}, nil
	case "cp850", "ibm850":
		return charset{"cp850", charmap.CodePage850}, nil
	case "cp852", "ibm852":
		return charset{"cp852", charmap.CodePage852}, nil
	case "utf32", "utf32le":
		return charset{"utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}, nil
	case "utf32be":
		return charset{"utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}, nil
	}
	for _, spelling := range []string{label, strings.ReplaceAll(label, "_", "-"), bare, alias(bare)} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			canonical, err := htmlindex.Name(e)
			return charset{canonical, e}, err
		}
	}
	return charset{}, fmt.Errorf("the encoding %q is unknown; some known ones are utf-8, utf-16le, windows-1252, iso-8859-2, koi8-r, shift_jis and gb18030", name)
}

func alias(bare string) string {
	return map[string]string{
		"utf8sig": "utf-8", "utf16": "utf-16le", "utf16le": "utf-16le", "utf16be": "utf-16be", "latin9": "l9",
		"macroman": "macintosh", "maccyrillic": "x-mac-cyrillic", "cp874": "windows-874", "cp932": "shift_jis",
		"cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "eucjp": "euc-jp", "euckr": "euc-kr", "koi8r": "koi8-r",
	}[bare]
}

// census counts the characters beyond ASCII that are valid UTF-8, and the bytes that are not.
func census(data []byte) (valid, invalid int) {
	for _, c := range string(data[:len(data)-unfinished(data)]) {
		if c == utf8.RuneError {
			invalid++
		} else if c >= utf8.RuneSelf {
			valid++
		}
	}
	return valid, invalid
}
