package corpora

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// tokenise is a plain tokeniser: a word ends at white space or around a full
// stop, and a sentence ends after the stop.
func tokenise(passages []*Sentence) (sentences []*Sentence) {
	for _, p := range passages {
		for p.Text != "" {
			end := strings.IndexByte(p.Text, '.') + 1
			if end == 0 {
				end = len(p.Text)
			}
			s := p.Take(end)
			offset := 0
			for form := range strings.FieldsFuncSeq(strings.Replace(s.Text, ".", " .", 1), IsSpace) {
				start := offset + strings.Index(s.Text[offset:], form)
				offset = start + len(form)
				s.Words = append(s.Words, Word{Form: form, Head: NoHead, Start: start, End: offset})
			}
			sentences = append(sentences, s)
		}
	}
	return sentences
}

// A trickle is a file that gives one byte at a time.
type trickle struct{ *strings.Reader }

func (r trickle) Read(p []byte) (int, error) { return r.Reader.Read(p[:1]) }

func rebuild(sentences []*Sentence) string {
	var b strings.Builder
	for _, s := range sentences {
		b.WriteString(s.Before + s.Text + s.After)
	}
	return b.String()
}

func texts(sentences []*Sentence) (texts []string) {
	for _, s := range sentences {
		texts = append(texts, s.Text)
	}
	return texts
}

// checkJSONL checks that the output is JSON, and that its offsets index input, if given.
func checkJSONL(t *testing.T, sentences []*Sentence, input string) {
	t.Helper()
	chars := []rune(input)
	for line := range strings.Lines(write(t, JSONL, sentences...)) {
		var s struct {
			Words []struct {
				Form      string
				StartByte int `json:"start_byte"`
				EndByte   int `json:"end_byte"`
				StartChar int `json:"start_char"`
				EndChar   int `json:"end_char"`
			}
		}
		if err := json.Unmarshal([]byte(line), &s); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		for _, w := range s.Words {
			if input != "" && (input[w.StartByte:w.EndByte] != w.Form || string(chars[w.StartChar:w.EndChar]) != w.Form) {
				t.Fatalf("%+v is misplaced in %.80q", w, input)
			}
		}
	}
}

func TestParagraphsAndLines(t *testing.T) {
	const input = "\n  One,\r\nwrapped. Two.\n \n\n\tThree\r\rFour\n\n\n"
	describe := func(format Format) (got []string) {
		for _, s := range read(t, input, format) {
			got = append(got, fmt.Sprintf("%d %v %q", s.Line, s.NewParagraph, []string{s.Before, s.Text, s.After}))
		}
		return got
	}
	if got := describe(Text); !slices.Equal(got, []string{
		`2 true ["\n  " "One,\r\nwrapped. Two." "\n \n"]`, `6 true ["\n\t" "Three" "\r\r"]`, `8 true ["" "Four" "\n\n\n"]`,
	}) {
		t.Errorf("text: got %s", got)
	}
	if got := describe(Lines); !slices.Equal(got, []string{
		`2 true ["\n  " "One," "\r\n"]`, `3 false ["" "wrapped. Two." "\n"]`, `6 true [" \n\n\t" "Three" "\r"]`, `8 true ["\r" "Four" "\n\n\n"]`,
	}) {
		t.Errorf("lines: got %s", got)
	}
}

func TestAnyTextIsRebuiltFromItsCoNLLU(t *testing.T) {
	pieces := []string{"word", "ŋŋ", "𝄞", "_", "#", "|", `\s`, `"`, "\x01", ".", ". ", " ", " ", "\t", "\u00A0", "\u2028", "\n", "\r\n", "\r", "\n\n"}
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 600 {
		length, choices := random.IntN(30), len(pieces)
		if trial%100 == 0 {
			length, choices = 20000, len(pieces)-4 // one huge paragraph
		}
		var b strings.Builder
		for range length {
			b.WriteString(pieces[random.IntN(choices)])
		}
		input, format := b.String()+"z"+pieces[random.IntN(len(pieces))], []Format{Text, Lines}[trial%2]

		passages := read(t, input, format)
		trickled, err := ReadAll(NewReader(trickle{strings.NewReader(input)}, "in", format))
		if err != nil || !reflect.DeepEqual(trickled, passages) {
			t.Fatalf("%.80q reads differently a byte at a time: %v", input, err)
		}
		sentences := tokenise(passages)
		if rebuild(sentences) != input || rebuild(read(t, write(t, CoNLLU, sentences...), CoNLLU)) != input {
			t.Fatalf("%.80q is not rebuilt", input)
		}
		checkJSONL(t, sentences, input)
		last := sentences[len(sentences)-1]
		if before := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(input[:last.Offset]); last.Line != 1+strings.Count(before, "\n") {
			t.Fatalf("%.80q: the last sentence is not on line %d", input, last.Line)
		}
	}
}

func TestHugeParagraphsAreCutAtTheBestPlace(t *testing.T) {
	for _, c := range []struct {
		unit, ending string
		short        bool
	}{
		{"We met Prof. Oduya, e.g. at 5 p.m. Mondays (“it rained.”) ", "rained.”)", false},
		{"雨が降った。それから", "。", false},
		{"no stop on\nthese lines ", "on", true},
		{"3.5 kg ", "", true},
		{"red,green", ",", true},
		{"e\u0301\u0323", "\u0323", true},
		{"👩‍🔬", "🔬", true},
		{"\u0301", "\u0301", true},
	} {
		input := strings.Repeat(c.unit, 3*maxPassage/len(c.unit))
		passages := read(t, input, Text)
		if len(passages) < 3 || rebuild(passages) != input {
			t.Fatalf("%q: %d passages do not rebuild the input", c.unit, len(passages))
		}
		for i, p := range passages[:len(passages)-1] {
			if len(p.Text) > maxPassage || !utf8.ValidString(p.Text) || !strings.HasSuffix(p.Text, c.ending) ||
				p.CutShort != c.short || p.NewParagraph != (i == 0) || c.ending == "" && p.After != " " {
				t.Errorf("%q: passage %d has %d bytes and ends %q; cut short: %v", c.unit, i, len(p.Text), p.Text[len(p.Text)-12:], p.CutShort)
			}
		}
	}
}

func TestOnlyAnEndlessLineIsCut(t *testing.T) {
	table := strings.Repeat("3.5 kg ", 9000)
	if got := texts(read(t, "a\n"+table+"\nb\n", Lines)); !slices.Equal(got, []string{"a", strings.TrimSpace(table), "b"}) {
		t.Errorf("got %d sentences", len(got))
	}
	if got := read(t, table+table, Lines); len(got) != 2 || !got[0].CutShort || got[1].CutShort || got[1].Line != 1 {
		t.Errorf("got %d sentences", len(got))
	}
}

func TestDerivedComments(t *testing.T) {
	sentences := tokenise(read(t, " Gone. A\nb.\n\nGone too. C.D", Text))
	got := write(t, CoNLLU, sentences[1], sentences[3], sentences[4])
	want := tabbed(
		"# newdoc id = in", "# newpar", "# sent_id = 1", "# text = A b.",
		`1 A _ _ _ _ _ _ _ SpacesAfter=\n`, "2 b _ _ _ _ _ _ _ SpaceAfter=No", `3 . _ _ _ _ _ _ _ SpacesAfter=\n\n`, "",
		"# newpar", "# sent_id = 2", "# text = C.", "1 C _ _ _ _ _ _ _ SpaceAfter=No", "2 . _ _ _ _ _ _ _ SpaceAfter=No", "",
		"# sent_id = 3", "# text = D", "1 D _ _ _ _ _ _ _ SpaceAfter=No", "")
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestDetection(t *testing.T) {
	for file, isCoNLLU := range map[string]bool{
		tabbed("1 a"):                   true,
		"\n# note\n" + tabbed("1-2 ab"): true,
		"# sent_id = 1\nbroken\n":       true,
		"1\tshort\t_\t_\t_\t_\n":        true,
		"1 tabs lost _ _ _ 0 root _ _":  true,
		"# A heading\n\nAnd prose.":     false,
		"#hashtag":                      false,
		"1\tA numbered sentence.\n":     false,
		"1 in 10 of us has 2 cats at a": false,
	} {
		s, err := NewReader(strings.NewReader(file), "in", Detect).Read()
		if got := err != nil || !s.Passage; got != isCoNLLU {
			t.Errorf("%q: got %+v, %v", file, s, err)
		}
	}
}

func TestFilesAreDocuments(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"a": "No line end", "empty": " \n", "b": "Last"} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	files, err := ReadOptions{}.Open(Input{Name: "a"}, Input{Name: "empty"}, Input{Name: "b"})
	if err != nil {
		t.Fatal(err)
	}
	sentences, err := ReadAll(files)
	if err != nil || rebuild(sentences) != "No line end\nLast" || sentences[1].Place() != "b:1" || !sentences[1].NewDocument {
		t.Errorf("got %q, %v", rebuild(sentences), err)
	}
}
