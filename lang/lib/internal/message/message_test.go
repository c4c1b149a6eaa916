package message

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/athanor-nlp/athanor/lang"
)

func start(t *testing.T, source string) *lang.Script {
	t.Helper()
	program, err := lang.Compile("test.atn", source)
	if err != nil {
		t.Fatal(err)
	}
	script, err := program.Start(t.Context(), lang.Config{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = script.Close() })
	return script
}

// version1 is promised to every later release: never change it.
const version1 = "\xffATN\x01D\x6d\x00\x00\x00" +
	"v\x06\x00\x00\x00vector\x0a\x00\x00\x00" + "netf" +
	"i\xfe\xff\xff\xff\xff\xff\xff\xff" + "d\x00\x00\x00\x00\x00\x00\xf8\x3f" +
	"s\x02\x00\x00\x00é" + "b\x02\x00\x00\x00ok" + "q\x04\x00\x00\x00-3/4" +
	"m\x09\x00\x00\x00treemapis\x02\x00\x00\x00" +
	"i\x01\x00\x00\x00\x00\x00\x00\x00s\x01\x00\x00\x00a" + "i\x02\x00\x00\x00\x00\x00\x00\x00s\x02\x00\x00\x00bc"

func TestVersion1(t *testing.T) {
	script := start(t, `rawstring r = "ok"; fraction q(-3, 4); treemapis m = {2: "bc", 1: "a"};
		vector v = [null, empty, true, false, -2, 1.5, "é", r, q, m];`)
	v, _ := script.Lookup("v")
	thread := script.Thread()
	m, err := NewReader(iotest.OneByteReader(strings.NewReader(version1))).Next()
	err = errors.Join(err, thread.Do(func() {
		if got := string(New(thread, Data, v).Bytes()); got != version1 {
			t.Errorf("wrote %q", got)
		}
		if got := string(New(thread, Data, m.Value(thread)).Bytes()); got != version1 {
			t.Errorf("read %q", got)
		}
	}))
	if err != nil {
		t.Error(err)
	}
}

func TestBadHeaders(t *testing.T) {
	for input, want := range map[string]string{
		"":                             "EOF",
		"GET / HTTP/1.1":               `not an Athanor value; it starts "GET /`,
		"\xffAT":                       "middle of a message",
		"\xffATN\x01D\x02\x00\x00\x00": "middle of a message",
		"\xffATN\x02D\x00\x00\x00\x00": "speaks version 2",
		"\xffATN\x01D\x01\x00\x00\x04": "over the limit of 64 MiB",
		"\xffATN\x01D\x00\x00\x00\x04": "middle of a message",
	} {
		r := NewReader(strings.NewReader(input))
		if _, err := r.Next(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", input, err, want)
		}
		if cap(r.unread) > 1<<16 {
			t.Errorf("%q: allocated %d bytes", input, cap(r.unread))
		}
	}
}

type stall struct{ done bool }

func (s *stall) Read([]byte) (int, error) {
	if s.done {
		return 0, io.EOF
	}
	s.done = true
	return 0, os.ErrDeadlineExceeded
}

func TestATimeOutLosesNothing(t *testing.T) {
	for cut := range len(version1) {
		r := NewReader(io.MultiReader(strings.NewReader(version1[:cut]), new(stall), strings.NewReader(version1[cut:])))
		if _, err := r.Next(); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Fatalf("at %d: got %v", cut, err)
		}
		if m, err := r.Next(); err != nil || string(m.Bytes()) != version1 {
			t.Fatalf("at %d: got %q, %v", cut, m, err)
		}
	}
}

func TestBadBodies(t *testing.T) {
	thread := start(t, "").Thread()
	decode := func(body []byte) error { return thread.Do(func() { Message{Data, body}.Value(thread) }) }
	nested := func(depth int) string { return strings.Repeat("v\x06\x00\x00\x00vector\x01\x00\x00\x00", depth) + "n" }
	if err := decode([]byte(nested(MaxDepth))); err != nil {
		t.Error(err)
	}
	for body, want := range map[string]string{
		"": "damaged", "nn": "damaged", "?": "damaged", "s\xff\xff\xff\xff": "damaged",
		"v\x06\x00\x00\x00vector\xff\xff\xff\x7f":  "damaged",
		"v\x03\x00\x00\x00map\x00\x00\x00\x00":     "damaged",
		"m\x03\x00\x00\x00map\x02\x00\x00\x00tntn": "twice",
		nested(MaxDepth + 1):                       "200 deep",
	} {
		if err := decode([]byte(body)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", body, err, want)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		body := bytes.Clone([]byte(version1[headerSize:]))
		for range 3 {
			body[rapid.IntRange(0, len(body)-1).Draw(t, "place")] = rapid.Byte().Draw(t, "byte")
		}
		if err := decode(body); err != nil && strings.Contains(err.Error(), "internal error") {
			t.Fatal(err)
		}
	})
}
