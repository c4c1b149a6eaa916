package survey

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"

	"github.com/athanor-nlp/athanor/corpora"
)

// corpus makes a sentence of each line, and a word of each piece between spaces
// or middle dots. A line that starts with § begins a document.
func corpus(text string) (sentences []*corpora.Sentence) {
	doc := &corpora.Document{Name: "f"}
	for line := range strings.SplitSeq(text, "\n") {
		s := &corpora.Sentence{Doc: doc, Line: len(sentences) + 1, After: "\n"}
		line, s.NewDocument = strings.CutPrefix(line, "§")
		for token := range strings.FieldsSeq(line) {
			for form := range strings.SplitSeq(token, "·") {
				s.Words = append(s.Words, corpora.Word{Form: form, Head: corpora.NoHead, Start: len(s.Text), End: len(s.Text) + len(form)})
				s.Text += form
			}
			s.Text += " "
		}
		s.Text = strings.TrimSpace(s.Text)
		sentences = append(sentences, s)
	}
	return sentences
}

func run(t *testing.T, open func(Output) (Report, error), format, text string) string {
	t.Helper()
	var out strings.Builder
	report, err := open(Output{To: &out, Format: format})
	for _, s := range corpus(text) {
		if err == nil {
			err = report.Write(s)
		}
	}
	if err != nil || report.Close() != nil {
		t.Fatal("the report failed:", err)
	}
	return out.String()
}

func rows(t *testing.T, open func(Output) (Report, error), text string) (rows []map[string]any) {
	t.Helper()
	if err := json.Unmarshal([]byte(run(t, open, "json", text)), &rows); err != nil {
		t.Fatal(err)
	}
	return rows
}

func pattern(t *testing.T, text string) *Pattern {
	t.Helper()
	p, err := ParsePattern(text, false)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestPatterns(t *testing.T) {
	const text = "The cat do·n’t see cats·? a cafe\u0301 * 1+1"
	for query, want := range map[string]string{
		`cat`: "cat", `cat*`: "cat/cats", `a|see`: "see/a", `the`: "", `"the"%c []`: "The cat", `"ca.s?"`: "cat/cats",
		`don't see`: "don’t see", `café`: "cafe\u0301", `?`: "?", `*`: "*", `1+1`: "1+1", `[word='see' | id=1]`: "The/see",
		`[form=c* & form!=cat|café]`: "cats", `[form=a|id=2]`: "cat/a", `cat []{1,3} cats`: "cat don’t see cats", `cat []{2} cats`: "",
	} {
		var got []string
		for _, row := range rows(t, Concordance{Pattern: pattern(t, query)}.Open, text) {
			got = append(got, fmt.Sprint(row["match"]))
		}
		if strings.Join(got, "/") != want {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
	for _, query := range []string{``, `[]*`, `[`, `[a]`, `[a=]`, `[a=b`, `[a=b c=d]`, `"`, `"("`, `"a)|(b"`, `[]{3,1}`, `[]{99999999999999999999}`, `lemma=go`, `[a.b=c]`} {
		if _, err := ParsePattern(query, false); err == nil {
			t.Errorf("%s is accepted", query)
		}
	}
}

func TestPatternsAgreeWithRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		query, expression, text := `"a"`, "a", ""
		for range random.IntN(4) {
			word, times := []string{"a", "b", "."}[random.IntN(3)], []string{"", "?", "*", "+", "{2}", "{0,2}", "{2,}"}[random.IntN(7)]
			if random.IntN(2) == 0 {
				query, expression = query+` "`+word+`"`+times, expression+word+times
			} else {
				query, expression = `"`+word+`"`+times+" "+query, word+times+expression
			}
		}
		for range 12 {
			text += string("abc"[random.IntN(3)])
		}
		var got [][]int
		for from, to := range pattern(t, query).matches(&cursor{Sentence: corpus(strings.Join(strings.Split(text, ""), " "))[0]}) {
			got = append(got, []int{from, to})
		}
		if want := regexp.MustCompilePOSIX(expression).FindAllStringIndex(text, -1); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%s in %s: got %v, want %v", query, text, got, want)
		}
	}
}

// The wanted values are worked out in Python by other formulas: ll from
// entropies, chi2 from the cross product, and mi and t from probabilities.
func TestScores(t *testing.T) {
	text := strings.Repeat("a b\n", 8) + strings.Repeat("a y\n", 34) + strings.Repeat("x b\n", 12) + strings.Repeat("x y\n", 945) + "x y"
	want := map[string]float64{
		"ll": 26.2099166133, "chi2": 65.0062589903, "mi": 3.2515387670, "mi3": 9.2515387670, "t": 2.5314422766, "z": 7.8122004704, "logdice": 12.0458036896,
	}
	for name, value := range want {
		list := rows(t, Frequencies{N: 2, Scores: []string{name}}.Open, text)
		i := slices.IndexFunc(list, func(row map[string]any) bool { return row["form"] == "a b" })
		if got, _ := list[i][name].(float64); math.Abs(got-value) > 1e-8 {
			t.Errorf("%s: got %v, want %v", name, got, value)
		}
		if last, _ := list[3][name].(float64); last > 0 && name != "mi3" && name != "logdice" {
			t.Errorf("%s is %v for words that avoid each other", name, last)
		}
	}
	if len(want) != len(scores) {
		t.Error("a score is not checked")
	}
}

func TestOverlappingWindowsCountAWordOnce(t *testing.T) {
	// Outside the 2 matches are 6 words. The windows hold 3 of them, and 2 of the 3 b's.
	got := run(t, Frequencies{Near: pattern(t, "n"), Left: 1, Right: 1, Scores: []string{"mi", "logdice"}, Top: 1}.Open, "tsv", "b n b n c c\nb c")
	want := fmt.Sprintf("2\t250000.0000\t1\t%.4f\t%.4f\tb\n", math.Log2(2/(3*3/6.0)), 14+math.Log2(2*2/(2+3.0)))
	if !strings.HasSuffix(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestContextCrossesSentencesButNotDocuments(t *testing.T) {
	got := run(t, Concordance{Pattern: pattern(t, "x"), Context: 3}.Open, "csv", "a b\nc\nd x\ne\nf·! g\nx\n§x h")
	want := "doc,line,sent_id,word,left,match,right\nf,3,,2,b c d,x,e f!\nf,6,,1,f! g,x,\nf,7,,1,,x,h\n"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLinesLineUpInAnyScript(t *testing.T) {
	const width = 9
	text := "§我们 昨天 看见了 x 很多 小猫 和 狗\n§e\u0301te\u0301 x\n§👩‍👩‍👧 👩‍👩‍👧 👩‍👩‍👧 👩‍👩‍👧 x नमस्ते दुनिया\n§שלום עולם x עוד\n§x"
	lines := strings.Split(strings.TrimSuffix(run(t, Concordance{Pattern: pattern(t, "x"), Context: 9, Width: width}.Open, "text", text), "\n"), "\n")
	for _, line := range lines {
		before, _, _ := strings.Cut(line, "x")
		if uniseg.StringWidth(before) != width+2 || uniseg.StringWidth(line) != 2*width+4+len("f:1") || len(lines) != 5 {
			t.Errorf("%q is out of line", line)
		}
	}
	got := run(t, Concordance{Pattern: pattern(t, "ב"), Context: 1, Width: 5}.Open, "text", "א ב ג")
	if want := " \u2067ב  ג\u2069  \u2067א\u2069      f:1\n"; got != want {
		t.Errorf("got %q, want it mirrored: %q", got, want)
	}
}

func TestSampleIsFair(t *testing.T) {
	drawn, x := map[any]int{}, pattern(t, "x")
	for seed := range uint64(500) {
		for _, row := range rows(t, Concordance{Pattern: x, Sample: 2, Seed: seed}.Open, "x x x x x") {
			drawn[row["word"]]++
		}
	}
	for word, times := range drawn {
		if times < 160 || times > 240 {
			t.Errorf("word %v is drawn %d times, not about 200", word, times)
		}
	}
}

type lineNumbers []int

func (l *lineNumbers) Write(s *corpora.Sentence) error { *l = append(*l, s.Line); return nil }
func (l *lineNumbers) Flush() error                    { return nil }

func TestSplitLosesNothing(t *testing.T) {
	deal := func(by string, seed uint64) (parts [3]lineNumbers) {
		split := Split{By: by, Seed: seed, Parts: []Part{{"a", 80, &parts[0]}, {"b", 10, &parts[1]}, {"c", 10, &parts[2]}}}
		run(t, split.Open, "", strings.Repeat("§a\nb\n", 99)+"§a\nb")
		return parts
	}
	for _, by := range []string{"sentence", "document"} {
		parts := deal(by, 1)
		all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(parts[:]...))))
		if len(all) != 200 || len(parts[0]) != 160 || len(parts[1]) != 20 || len(parts[2]) != 20 || !slices.IsSorted(parts[0]) {
			t.Errorf("by %s: got %v", by, parts)
		}
		if !slices.Equal(deal(by, 1)[1], parts[1]) || slices.Equal(deal(by, 2)[1], parts[1]) {
			t.Errorf("by %s: the seed does not decide", by)
		}
		for _, line := range parts[1] {
			if by == "document" && line%2 == 1 && !slices.Contains(parts[1], line+1) {
				t.Errorf("the document at line %d is torn", line)
			}
		}
	}
	if _, err := (Split{By: "sentence", Parts: []Part{{Name: "a"}, {Name: "b"}}}).Open(Output{To: io.Discard}); err == nil {
		t.Error("shares of 0 are accepted")
	}
}
