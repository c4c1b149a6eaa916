package transducer

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// These tests compile random transducers with the other tools, where they are
// installed, and compare every answer.

const peerRounds = 12

type peer struct {
	*testing.T
	*rand.Rand
	folder string
}

func newPeer(t *testing.T, program string) peer {
	if _, err := exec.LookPath(program); err != nil {
		t.Skip("needs " + program)
	}
	return peer{t, rand.New(rand.NewPCG(1, 2)), t.TempDir()}
}

func (p peer) run(input string, command ...string) string {
	cmd := exec.CommandContext(p.Context(), command[0], command[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Env = p.folder, strings.NewReader(input), append(os.Environ(), "LC_ALL=C.UTF-8")
	output, err := cmd.Output()
	if err != nil {
		p.Fatalf("%q: %v", command, err)
	}
	return string(output)
}

func (p peer) pick(choices string) string {
	all := strings.Fields(choices)
	return all[p.IntN(len(all))]
}

// expression returns a regular expression whose loops read on both sides.
func (p peer) expression(depth int, extras string) string {
	if depth == 0 {
		return p.pick(`a b c é a:b b:c c:0 0:a "+P":b "+Pl":0 "ab":c c:"ab" ? [a|b]* [é:c]+ ` + extras +
			` "@P.F.X@" "@P.F.Y@" "@N.F.X@" "@U.F.X@" "@U.F.Y@" "@R.F.X@" "@R.F@" "@D.F.Y@" "@D.F@" "@C.F@"`)
	}
	left, right := p.expression(depth-1, extras), p.expression(depth-1, extras)
	return fmt.Sprintf(p.pick("[%s_%s] [%s|%s] [%s|%s] [(%s)_%s]"), left, right)
}

func (p peer) words() []string {
	var all []string
	for range 400 {
		word := ""
		for range 1 + p.IntN(4) {
			word += p.pick("a a b b c c é ð +P +Pl")
		}
		all = append(all, word)
	}
	return all
}

// compare returns the number of answers.
func (p peer) compare(what, text string, format Format, words []string, generate bool, output string) int {
	var b Builder
	_, err := b.AddSource(strings.NewReader(text), what, format)
	check(p, err)
	got, want := ourAnswers(p, built(p, &b), words, generate), peerAnswers(output)
	if !slices.Equal(got, want) {
		extra := slices.DeleteFunc(slices.Clone(got), func(s string) bool { return slices.Contains(want, s) })
		missing := slices.DeleteFunc(want, func(s string) bool { return slices.Contains(got, s) })
		p.Fatalf("%s (generate: %v):\n extra %q\nmissing %q", what, generate, extra, missing)
	}
	return len(want)
}

func (p peer) wantSome(answers int) {
	if p.Logf("%d answers agree", answers); answers < 10*peerRounds {
		p.Errorf("only %d answers were compared", answers)
	}
}

func TestAgainstFoma(t *testing.T) {
	p, answers := newPeer(t, "flookup"), 0
	for range peerRounds {
		expression := strings.ReplaceAll(p.expression(4, "?:a"), "_", " ")
		if p.IntN(3) == 0 {
			expression += " .o. [a -> c || _ b]"
		}
		// Reading the text back loses what it cannot say, such as symbols on no arc.
		p.run("", "foma", "-q", "-e", "regex "+expression+";", "-e", "write att t.att", "-e", "clear stack",
			"-e", "read att t.att", "-e", "save stack t.foma", "-s")
		text, err := os.ReadFile(filepath.Join(p.folder, "t.att"))
		check(t, err)
		words := p.words()
		input := strings.Join(words, "\n") + "\n"
		answers += p.compare(expression, string(text), ATT4, words, false, p.run(input, "flookup", "t.foma"))
		answers += p.compare(expression, string(text), ATT4, words, true, p.run(input, "flookup", "-i", "t.foma"))
	}
	p.wantSome(answers)
}

func TestAgainstHFST(t *testing.T) {
	p, answers := newPeer(t, "hfst-lookup"), 0
	for range peerRounds {
		expression := strings.ReplaceAll(p.expression(4, "a::0.5 [b:a]::1.25 c::2"), "_", " ")
		text := p.run(p.run(expression, "hfst-regexp2fst"), "hfst-fst2txt")
		p.run(text, "hfst-txt2fst", "-o", "t.hfst")
		words := p.words()
		output := lightestOnly(p.run(strings.Join(words, "\n")+"\n", "hfst-lookup", "-q", "t.hfst"))
		answers += p.compare(expression, text, ATT3, words, false, output)
	}
	p.wantSome(answers)
}

// lightestOnly drops the heavier repeats that hfst-lookup prints after an analysis.
func lightestOnly(output string) string {
	seen := map[string]bool{}
	return strings.Join(slices.DeleteFunc(slices.Collect(strings.Lines(output)), func(line string) bool {
		pair := line[:strings.LastIndexByte(line, '\t')+1]
		repeat := seen[pair]
		seen[pair] = true
		return repeat
	}), "")
}

func TestAgainstLttoolbox(t *testing.T) {
	p, answers := newPeer(t, "lt-comp"), 0
	word := func(letters string) (word string) {
		for range 1 + p.IntN(3) {
			word += p.pick(letters)
		}
		return word
	}
	for round := range peerRounds / 3 {
		dix := `<dictionary><alphabet>abéABÉ01</alphabet><sdefs><sdef n="n"/><sdef n="v"/></sdefs>
			<section id="digits" type="standard"><e><re>[01]+</re><p><l/><r><s n="n"/></r></p></e></section>
			<section id="main" type="standard">`
		var words []string
		for range 30 {
			dix += fmt.Sprintf(`<e><p><l>%s</l><r>%s<s n="%s"/></r></p></e>`, word("a b é a b é A"), word("a b é"), p.pick("n v"))
			words = append(words, word("a b é"), word("a b é A B É"), word("a b é A B É"), word("0 1"))
		}
		check(t, os.WriteFile(filepath.Join(p.folder, "t.dix"), []byte(dix+"</section></dictionary>"), 0o600))
		p.run("", "lt-comp", "lr", "t.dix", "t.bin")
		text := p.run("", [][]string{{"lt-print", "t.bin"}, {"lt-print", "-H", "t.bin"}}[round%2]...)
		answers += p.compare(dix, text, "", words, false, p.run(strings.Join(words, "\n")+"\n", "lt-proc", "t.bin"))
	}
	p.wantSome(answers)
}
