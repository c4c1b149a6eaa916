package savelib_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.Run(t, "testdata/*.txt") }

// start runs the script that made testdata/version1.bin, and returns the file too.
func start(t *testing.T) (*lang.Script, []byte) {
	t.Helper()
	program, err := lang.CompileFile("testdata/version1.atn")
	if err != nil {
		t.Fatal(err)
	}
	script, err := program.Start(t.Context(), lang.Config{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { script.Close() })
	file, err := os.ReadFile("testdata/version1.bin")
	if err != nil {
		t.Fatal(err)
	}
	return script, file
}

// The file is as users have theirs: never make it again.
func TestVersion1Opens(t *testing.T) {
	script, file := start(t)
	if _, err := script.Call("check", lang.String(string(file))); err != nil {
		t.Fatal(err)
	}
}

func TestNewerIsRefused(t *testing.T) {
	script, file := start(t)
	newer := envelope.Format{Signature: "ATNVALUE", Version: 1000}.Seal(file[envelope.HeaderSize:])
	if _, err := script.Call("read", lang.String(string(newer))); !errors.Is(err, envelope.ErrNewer) {
		t.Errorf("got %v", err)
	}
}

// Damage under a good checksum gives a value or an ordinary error.
func TestMalformedContents(t *testing.T) {
	script, file := start(t)
	payload, random := file[envelope.HeaderSize:], rand.New(rand.NewPCG(1, 2))
	read := func(payload []byte) error {
		_, err := script.Call("read", lang.String(string(envelope.Format{Signature: "ATNVALUE", Version: 1}.Seal(payload))))
		if err != nil && strings.Contains(err.Error(), "internal error") {
			t.Fatalf("%q: %v", payload, err)
		}
		return err
	}
	for size := range payload {
		if read(payload[:size]) == nil {
			t.Errorf("the first %d bytes were taken for the whole", size)
		}
	}
	for range 5000 {
		spoilt := slices.Clone(payload)
		spoilt[random.IntN(len(spoilt))] = byte(random.IntN(1 << (1 + random.IntN(8))))
		_ = read(spoilt)
	}
	for name, payload := range map[string]string{
		"a huge vector":       "\x0d\x00\x06vector\x00\xff\xff\xff\xff\xff\x0f",
		"a huge string":       "\x0a\xff\xff\xff\xff\x0f",
		"a type with effects": "\x0d\x00\x04file\x00\x00",
		"an unknown frame":    "\x0d\x00\x04gone\x01\x00",
		"an unknown object":   "\x0e\x00",
	} {
		if read([]byte(payload)) == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
