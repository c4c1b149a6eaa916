package lang_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

// unsafeToRun matches scripts that could touch files or take much memory.
var unsafeToRun = regexp.MustCompile(`(?i)file|atanor|redirect|_setenv|stacksize|eval|fill|reserve|matrix|store|\d{5}|\de\d|0x|\^\^|\*\*|<<`)

// checkScript fails if a script does anything but run or give a proper error.
func checkScript(t *testing.T, text string) {
	t.Helper()
	defer func() {
		if r := recover(); r != nil {
			t.Fatalf("panic: %v\n%s", r, text)
		}
	}()
	program, err := lang.Compile("fuzz.atn", text)
	if err != nil {
		if faults, ok := errors.AsType[lang.Faults](err); !ok || !strings.HasPrefix(faults.Error(), "fuzz.atn:") {
			t.Fatalf("no position in %v\n%s", err, text)
		}
		return
	}
	if unsafeToRun.MatchString(text) {
		return
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
	defer cancel()
	if err := program.Run(ctx, lang.Config{}); err != nil && strings.Contains(err.Error(), "internal error") {
		t.Fatalf("%v\n%s", err, text)
	}
}

var token = regexp.MustCompile(`"[^"\n]*"|[\pL\pN_]+|\s+|.`)

// mutate deletes, swaps and replaces tokens, taking new ones from a script too.
func mutate(random *rand.Rand, script, other string) string {
	tokens, spare := token.FindAllString(script, -1), token.FindAllString(other, -1)
	for range 1 + random.IntN(3) {
		if len(tokens) == 0 || len(spare) == 0 {
			break
		}
		i, j := random.IntN(len(tokens)), random.IntN(len(tokens))
		switch random.IntN(6) {
		case 0:
			tokens = slices.Delete(tokens, i, i+1)
		case 1:
			tokens[i], tokens[j] = tokens[j], tokens[i]
		case 2:
			tokens = slices.Insert(tokens, i, spare[random.IntN(len(spare))])
		case 3:
			tokens = tokens[:max(i, j)]
		default:
			// A word for a word most often leaves a script that runs.
			words := slices.DeleteFunc(slices.Concat(tokens, spare[:min(len(spare), 20)]), func(s string) bool { return !isWord(s) })
			if at := slices.IndexFunc(tokens[i:], isWord); at >= 0 {
				tokens[i+at] = words[random.IntN(len(words))]
			}
		}
	}
	return strings.Join(tokens, "")
}

func isWord(s string) bool {
	return s[0] == '"' || s[0] >= '0' && s[0] <= '9' || s[0] >= 'a' && s[0] <= 'z'
}

func TestDamagedScripts(t *testing.T) {
	cases, random := scripttest.Read(t, "testdata/*.txt"), rand.New(rand.NewPCG(5, 6))
	for range 4000 {
		checkScript(t, mutate(random, cases[random.IntN(len(cases))].Script, cases[random.IntN(len(cases))].Script))
	}
}

// FuzzScript tries a text as it is and, since few byte changes parse, with its tokens mutated.
func FuzzScript(f *testing.F) {
	for i, c := range scripttest.Read(f, "testdata/*.txt") {
		f.Add(c.Script, uint64(i))
	}
	f.Fuzz(func(t *testing.T, text string, seed uint64) {
		checkScript(t, text)
		checkScript(t, mutate(rand.New(rand.NewPCG(seed, 0)), text, text))
	})
}
