// Package message carries script values between processes, over sockets and
// pipes. Its twin in Python is pyatan's _wire.py.
//
// The format is promised to later releases. Numbers are little-endian. A message is
//
//	4 bytes  FF 'A' 'T' 'N', with which no UTF-8 text starts
//	1 byte   the version, 1
//	1 byte   its Kind
//	4 bytes  the length of the body
//
// and then the body: plain text, or one value. A value is a tag and what follows it:
//
//	n e t f  null, empty, true, false
//	i d      an int64, a float64
//	s b q    a text: a string, a rawstring, a fraction such as "-3/4"
//	v        a text that names a vector type, a 4-byte count, the items
//	m        a text that names a map type, a 4-byte count, each key and its value
//
// where a text is a 4-byte length and so many bytes.
package message

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// The limits of a message.
const (
	MaxSize  = 64 << 20
	MaxDepth = 200 // which Python's own limit on recursion leaves room for
)

const (
	signature  = "\xffATN"
	version    = 1
	headerSize = len(signature) + 6
)

// A Kind says what a message is for.
type Kind byte

// The kinds of message.
const (
	Data    Kind = 'D' // a value that a script has written
	Request Kind = 'Q' // a vector: the name of an operation, and its arguments
	Result  Kind = 'R' // the value that answers a request
	Failure Kind = 'F' // text: why a request failed
	Stdout  Kind = 'O' // text that was printed
	Stderr  Kind = 'E'
)

// A Message is what is sent in one piece.
type Message struct {
	Kind Kind
	Body []byte
}

var (
	errTooLarge = fmt.Errorf("a message is over the limit of %d MiB", MaxSize>>20)
	errForeign  = errors.New("what was received is not an Athanor value")
	errCutShort = errors.New("the other side closed in the middle of a message")
)

// Bytes returns the message as it is sent.
func (m Message) Bytes() []byte {
	b := append(make([]byte, 0, headerSize+len(m.Body)), signature...)
	b = append(b, version, byte(m.Kind))
	return append(binary.LittleEndian.AppendUint32(b, uint32(len(m.Body))), m.Body...)
}

// A Reader reads messages, and the bytes between them. A read that fails takes
// nothing from the stream, so one that timed out can be tried again.
type Reader struct {
	source io.Reader
	unread []byte
}

// NewReader returns a reader of source.
func NewReader(source io.Reader) *Reader { return &Reader{source: source} }

// Peek waits for at least n bytes, and returns all that have arrived. Memory
// grows with what arrives, not with n.
func (r *Reader) Peek(n int) ([]byte, error) {
	for len(r.unread) < n {
		have := len(r.unread)
		if have == cap(r.unread) {
			r.unread = slices.Grow(r.unread, max(have, 16<<10))
		}
		count, err := r.source.Read(r.unread[have:cap(r.unread)])
		if r.unread = r.unread[:have+count]; err != nil && len(r.unread) < n {
			return r.unread, err
		}
	}
	return r.unread, nil
}

// Take removes n bytes that Peek has shown. They are the caller's to keep.
func (r *Reader) Take(n int) []byte {
	taken := r.unread[:n:n]
	r.unread = r.unread[n:]
	return taken
}

// Skip takes prefix if the stream goes on with it. It waits for no byte after
// the first that differs.
func (r *Reader) Skip(prefix string) (bool, error) {
	found, err := r.startsWith(prefix)
	if found {
		r.Take(len(prefix))
	}
	return found, err
}

func (r *Reader) startsWith(prefix string) (bool, error) {
	for i := range len(prefix) {
		if next, err := r.Peek(i + 1); err != nil || next[i] != prefix[i] {
			return false, err
		}
	}
	return true, nil
}

// Preamble takes whatever comes before the next message.
func (r *Reader) Preamble() []byte {
	for {
		seen, err := r.Peek(len(r.unread) + 1)
		if i := bytes.Index(seen, []byte(signature)); i >= 0 {
			return r.Take(i)
		} else if err != nil || len(seen) > 1<<20 {
			return r.Take(len(seen))
		}
	}
}

// Next returns the next message, or io.EOF if the stream ends before it starts.
func (r *Reader) Next() (Message, error) {
	m, err := r.next()
	if errors.Is(err, io.EOF) && len(r.unread) > 0 {
		err = errCutShort
	}
	return m, err
}

func (r *Reader) next() (Message, error) {
	if ours, err := r.startsWith(signature); err != nil {
		return Message{}, err
	} else if !ours {
		return Message{}, fmt.Errorf("%w; it starts %.20q", errForeign, r.unread)
	}
	header, err := r.Peek(headerSize)
	if err != nil {
		return Message{}, err
	}
	size := binary.LittleEndian.Uint32(header[6:])
	switch {
	case header[4] != version:
		return Message{}, fmt.Errorf("the other side speaks version %d of the protocol, and this Athanor version %d", header[4], version)
	case size > MaxSize:
		return Message{}, errTooLarge
	}
	if _, err := r.Peek(headerSize + int(size)); err != nil {
		return Message{}, err
	}
	whole := r.Take(headerSize + int(size))
	return Message{Kind(whole[5]), whole[headerSize:]}, nil
}
