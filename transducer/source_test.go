package transducer

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"
	"unicode/utf16"
)

func dumped(t *testing.T, lex *Lexicon) string {
	t.Helper()
	var dump strings.Builder
	check(t, lex.Dump(&dump))
	return dump.String()
}

// asPeopleSaveIt returns variants of a file that mean the same.
func asPeopleSaveIt(text string) map[string]string {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	var wide []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	return map[string]string{
		"clean": text, "gzip": zipped.String(), "UTF-16": string(wide), "BOM": "\ufeff" + text,
		"CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "no last newline": strings.TrimSuffix(text, "\n"),
		"blank lines": "\n" + strings.ReplaceAll(text, "\n", "\n \n"), "padding": strings.ReplaceAll(text, "\n", " \n"),
		"empty columns": strings.ReplaceAll(text, "\n", "\t\t\n"), "a comment": "# my words\n" + text,
	}
}

func TestSources(t *testing.T) {
	const fish = "ate\teat\t+V+PST\nice creams\tice cream\t+N+PL\nété\têtre\t+V\n"
	for _, c := range []struct {
		format     Format
		text, want string
	}{
		{TwoLine, "été\nêtre\t+V\nate\neat\t+V+PST\nice creams\nice cream\t+N+PL\n", fish},
		{TwoLine, "été\nêtre +V\nate\neat    +V+PST\nice creams\nice cream +N+PL\n", fish},
		{Pairs, "été\têtre+V\nate\teat+V+PST\nice creams\tice cream+N+PL\nate\teat+V+PST\n", fish},
		{Pairs, "Form\tAnalysis\nété\têtre+V\nate\teat+V+PST\nice creams\tice cream+N+PL\n", fish},
		{Pairs, fish, fish},
		{Pairs, "\"a\"\t\"a+N\"\n\"\"\"\"\tq+P\n\"b\"\tb+N\n", "\"\tq\t+P\n\"b\"\tb\t+N\na\ta\t+N\n"},
		{Pairs, "cat\tcat\tNN\ncats\tcat\tNNS\n", "cat\tcat\tNN\ncats\tcat\tNNS\n"},
		{Pairs, "1\tone+Num\n#\t#+Sym\n2\t2<num>\n", "#\t#\t+Sym\n1\tone\t+Num\n2\t2\t<num>\n"},
		{UniMorph, "être\tété\tV\neat\tate\tV;PST\nice cream\tice creams\tN;PL\n", fish},
		{CoNLLU, "# text = du lit\n1-2\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n1\tde\tde\tADP\t_\t_\t0\troot\t_\t_\n" +
			"2\tlit\tlire\tVERB\t_\t_\t1\tdep\t_\t_\n2.1\tx\tx\tX\t_\t_\t_\t_\t_\t_\n3\ty\t_\tX\t_\t_\t1\tdep\t_\t_\n\n" +
			strings.Repeat("1\tlit\tlit\tNOUN\t_\tGender=Masc|Number=Sing\t0\troot\t_\t_\n\n", 2),
			"de\tde\t+ADP\nlit\tlit\t+NOUN+Gender=Masc+Number=Sing\nlit\tlire\t+VERB\n"},
	} {
		for variant, text := range asPeopleSaveIt(c.text) {
			var b Builder
			format, err := b.AddSource(strings.NewReader(text), variant, "")
			if err != nil || format != c.format {
				t.Errorf("%s, %s: read as %s, %v", c.format, variant, format, err)
				continue
			}
			equal(t, string(c.format)+", "+variant, dumped(t, built(t, &b)), c.want)
		}
	}
}

func TestBadSources(t *testing.T) {
	for text, want := range map[string]string{
		"a\na\t+N\nb\n":                          `x:3: "b" has no line of analysis after it; the file has an odd number of lines`,
		"a\na\t+N\nb\nb+N\n":                     `x:4: missing tab: expected the lemma of "b"`,
		"a\na\t+N\nb\t+N\nc\n":                   "x:3: expected a form, but the line has a tab",
		"a\na\t+N\tb\n":                          "x:2: expected a lemma, a tab and its tags",
		"a\na\t+N\n\xe9\n\xe9\t+N\n":             "x:3: byte 0xE9 is not valid UTF-8",
		"a\na\t+N\nb\n\xe9\t+N\n":                "x:4: byte 0xE9 is not valid UTF-8",
		"a+N+Pl\tas\n":                           "x: the first column has tags",
		"HFST\x00\x01":                           "hfst-fst2txt",
		"##foma-net 1.0##\n##props##\n":          "write att",
		"LEXICON Root\ncat # ;\n":                "this is lexc",
		"cat\ndog\n":                             `needs the format "words"`,
		"a\ta+N\nb b+N\n":                        "x:2: missing tab",
		"a a+N\nb\tb+N\nc\tc+N\n":                "x:1: missing tab",
		"a\ta+N\nb\t\n":                          "x:2: expected a form, a tab and its analysis",
		"a\ta+N\n\tb+N\n":                        "x:2: the form is empty",
		"a\ta+N\t0.5\n":                          "x:1: a word list cannot have weights",
		"a\tas\tN;PL\nb\tbs N;PL\nc\tcs\tN;PL\n": "x:2: missing tab",
		"1\ta\ta\tX\t_\t_\t0\troot\t_\n":         "x:1: a CoNLL-U word has 10 columns",
		"":                                       "x: has no entries",
		"\x00\x01":                               "x:1: this is a binary file",
		att("0 1 a a;1 2 b b;x 2 c c;2"):         `x:3: "x" is not a state's number`,
		att("0 1 a a heavy;1"):                   `x:1: "heavy" is not a weight`,
		att("0 1 a a NaN;1"):                     `x:1: "NaN" is not a weight`,
		att("0 1 a a;1 2  b;2"):                  "x:2: the symbol in column 3 is missing",
		att("0 1 a a;1 2 b ;2"):                  "x:2: the symbol in column 4 is missing",
		att("0 1 a a 0 0;1"):                     "x:1: an arc has at most 5 columns",
		att("0 1 a a"):                           "x: the transducer has no final state",
		att("0 1 ν ε 0 ;1 0"):                    "lt-print -H",
	} {
		var b Builder
		if _, err := b.AddSource(strings.NewReader(text), "x", ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
		equal(t, "what a faulty source left", dumped(t, built(t, &b)), "")
	}
}

func FuzzSource(f *testing.F) {
	for _, seed := range []string{flagsATT, "a\na\t+N\n", "a\ta+N\n", "a\tas\tN;PL\n", att("0 0 @_IDENTITY_SYMBOL_@ ε 1 ;0;--;1")} {
		f.Add(seed, "a")
	}
	f.Fuzz(func(t *testing.T, text, word string) {
		var b Builder
		_, _ = b.AddSource(strings.NewReader(text), "x", "")
		_ = b.AddPattern(text, "+A")
		lex := built(t, &b)
		_, scanErr := lex.Scan(word)
		for _, result := range []string{forms(lex.Lookup(word)), forms(lex.Generate(word)), forms(lex.Near(word, 1, Typos)), forms(nil, scanErr)} {
			if strings.Contains(result, "runtime error") && !strings.Contains(text+word, "runtime error") {
				t.Fatal(result)
			}
		}
	})
}
