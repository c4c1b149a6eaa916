package transducer

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/envelope"
)

func saved(t *testing.T, lex *Lexicon) (name string, data []byte) {
	t.Helper()
	name = filepath.Join(t.TempDir(), "x.tra")
	check(t, lex.Save(name))
	data, err := os.ReadFile(name)
	check(t, err)
	return name, data
}

// everyKind has a list, an automaton and a pattern, and no default setting.
func everyKind(t *testing.T) *Lexicon {
	b := fromSource(t, Builder{FoldCase: true, Latin: 5}, flagsATT).Extend()
	check(t, errors.Join(b.Add("gemacht", "machen+V"), b.Add("Дом", "дом+N"), b.AddPattern("[0-9]+!1", "+Num")))
	return built(t, b)
}

func checkEveryKind(t *testing.T, lex *Lexicon) {
	for word, want := range map[string]string{"GEMACHT": "machen|+V", "\xd4\xde\xdc": "дом|+N", "unhat": "unhat|", "unhatless": "", "42": "42|+Num"} {
		equal(t, word, analyses(lex.Lookup(word)), want)
	}
	equal(t, "generation", forms(lex.Generate("дом+N")), "Дом")
}

func TestFileRoundTrip(t *testing.T) {
	name, _ := saved(t, new(Lexicon))
	lex, err := Open(name)
	check(t, err)
	equal(t, "the empty lexicon", analyses(lex.Lookup("a"))+dumped(t, lex), "")

	name, first := saved(t, everyKind(t))
	lex, err = Open(name)
	check(t, err)
	extended := built(t, lex.Extend())
	runtime.GC() // the file must stay mapped for the copy
	checkEveryKind(t, extended)
	if _, second := saved(t, everyKind(t)); !slices.Equal(first, second) {
		t.Error("the same entries gave different files")
	}
}

// Files that users have must open for ever, so this one is never written again.
func TestVersion1Opens(t *testing.T) {
	lex, err := Open("testdata/version1.tra")
	check(t, err)
	checkEveryKind(t, lex)
}

func TestDamagedFilesAreRefused(t *testing.T) {
	_, data := saved(t, everyKind(t))
	for i := range data {
		damaged := slices.Clone(data)
		damaged[i] ^= 1 << (i % 8)
		if _, err := Decode(damaged); err == nil {
			t.Fatalf("a flipped bit in byte %d went unnoticed", i)
		}
		if _, err := Decode(data[:i]); err == nil {
			t.Fatalf("the first %d bytes were accepted", i)
		}
	}
}

func TestNonsenseWithAGoodChecksumDoesNotPanic(t *testing.T) {
	_, data := saved(t, everyKind(t))
	refused := 0
	for i := range len(data) - envelope.HeaderSize {
		payload := slices.Clone(data[envelope.HeaderSize:])
		payload[i] ^= 0x81
		lex, err := Decode(fileFormat.Seal(payload))
		if err == nil {
			_, nearErr := lex.Near("gemaht", 1, Typos)
			_, generateErr := lex.Generate("machen+V")
			_, scanErr := lex.Scan("hatless 42 дом")
			err = errors.Join(nearErr, generateErr, scanErr, lex.Dump(io.Discard))
		}
		if errors.Is(err, envelope.ErrDamaged) {
			refused++
		}
	}
	if refused == 0 {
		t.Error("no damage was reported")
	}
}

func TestFileCutWhileOpen(t *testing.T) {
	name, _ := saved(t, everyKind(t))
	lex, err := Open(name)
	check(t, err)
	if os.Truncate(name, 0) != nil {
		t.Skip("this system protects mapped files")
	}
	if _, err := lex.Lookup("gemacht"); err == nil || !strings.Contains(err.Error(), "overwritten while open") {
		t.Errorf("got %v", err)
	}
}
