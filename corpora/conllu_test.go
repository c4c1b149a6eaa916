package corpora

import (
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
)

// tabbed makes CoNLL-U of lines whose columns stand between spaces. Columns left
// out become _, and ~ is a space within a column.
func tabbed(lines ...string) string {
	var b strings.Builder
	for _, line := range lines {
		if line != "" && line[0] != '#' {
			columns := strings.Fields(line)
			for len(columns) < columnCount {
				columns = append(columns, "_")
			}
			line = strings.ReplaceAll(strings.Join(columns, "\t"), "~", " ")
		}
		b.WriteString(line + "\n")
	}
	return b.String()
}

var everyKind = tabbed(
	"# newdoc id = shelves",
	"# shelf = 9  ",
	"#",
	"# text = Zum 1 000 _",
	"# vector = 0.5 -1e-07",
	"# relation = goal[Kind=Place](1,3)",
	"0.1 geh gehen VERB _ _ _ _ 0:root",
	"1-2 Zum _ _ _ Typo=Yes _ _ _ Note=x",
	"1 Zu zu ADP _ _ 3 case _ Span=A:1-3,B:1-1",
	"2 dem der DET ART Case=Dat 3 det 3:det Span=A:1-3",
	"2.1 Haus Haus NOUN NN Case=Dat _ _ 0.1:obl CopyOf=3",
	"3 1~000 1~000 NUM _ _ 0 root _ Odd||SpaceAfter=Yes|Span=A:1-3",
	"4 _ _ SYM _ _ 3 dep",
	"",
	"1 Ja _ _ _ _ _ _ _ Span=other",
	"")

func TestEveryKindOfLinePassesThrough(t *testing.T) {
	for name, file := range map[string]string{
		"clean":        everyKind,
		"unterminated": strings.TrimRight(everyKind, "\n"),
		"CRLF":         "\uFEFF" + strings.ReplaceAll(everyKind, "\n", "\r\n"),
		"blank lines":  "\n" + strings.ReplaceAll(everyKind, "\n\n", " \n\t\t\n\n"),
	} {
		if got := write(t, CoNLLU, read(t, file, Detect)...); got != everyKind {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestWordsRangesAndEmptyNodesStayDistinct(t *testing.T) {
	sentences := read(t, everyKind, CoNLLU)
	got := write(t, JSONL, sentences[0])
	want := `{"id":"1","doc":"in","line":1,"newdoc":true,"newpar":true,"text":"Zum 1 000 _","after":" ",
"start_byte":0,"end_byte":11,"start_char":0,"end_char":11,
"comments":["# newdoc id = shelves","# shelf = 9  ","#","# text = Zum 1 000 _"],
"meta":{"newdoc id":"shelves","shelf":"9"},"vector":[0.5,-1e-07],"words":[
{"id":1,"form":"Zu","lemma":"zu","upos":"ADP","head":3,"deprel":"case","start_byte":0,"end_byte":3,"start_char":0,"end_char":3},
{"id":2,"form":"dem","lemma":"der","upos":"DET","xpos":"ART","feats":{"Case":"Dat"},"head":3,"deprel":"det","deps":"3:det",
"start_byte":0,"end_byte":3,"start_char":0,"end_char":3},
{"id":3,"form":"1 000","lemma":"1 000","upos":"NUM","head":0,"deprel":"root","misc":"Odd||SpaceAfter=Yes",
"start_byte":4,"end_byte":9,"start_char":4,"end_char":9},
{"id":4,"form":"_","upos":"SYM","head":3,"deprel":"dep","start_byte":10,"end_byte":11,"start_char":10,"end_char":11}],
"multiwords":[{"first":1,"last":2,"form":"Zum","feats":{"Typo":"Yes"},"misc":"Note=x","start_byte":0,"end_byte":3,"start_char":0,"end_char":3}],
"empty_nodes":[{"id":"0.1","form":"geh","lemma":"gehen","upos":"VERB","deps":"0:root"},
{"id":"2.1","form":"Haus","lemma":"Haus","upos":"NOUN","xpos":"NN","feats":{"Case":"Dat"},"deps":"0.1:obl","misc":"CopyOf=3"}],
"spans":[{"label":"A","first":1,"last":3,"text":"Zum 1 000","start_byte":0,"end_byte":9,"start_char":0,"end_char":9},
{"label":"B","first":1,"last":1,"text":"Zum","start_byte":0,"end_byte":3,"start_char":0,"end_char":3}],
"relations":[{"name":"goal","feats":{"Kind":"Place"},"args":[1,3]}]}`
	if got != strings.ReplaceAll(want, "\n", "")+"\n" {
		t.Errorf("got %s", got)
	}
	if s := sentences[1]; s.Line != 15 || s.Offset != 12 || s.NewParagraph || s.Spans != nil || s.Words[0].Head != NoHead {
		t.Errorf("got %+v", s)
	}
}

func TestSpacingMarkOnARange(t *testing.T) {
	file := tabbed("# shelf = 9", "1-2 im _ _ _ _ _ _ _ SpaceAfter=No", "1 in", "2 dem", "3 .")
	s := read(t, strings.TrimSuffix(file, "\n"), Detect)[0]
	if s.Text != "im." || s.TextOf(0, 1) != "im" || s.TextOf(1, 2) != "im" || write(t, CoNLLU, s) != file+"\n" {
		t.Errorf("got %+v", s)
	}
}

func TestSpansAndRelationsReadBack(t *testing.T) {
	s := read(t, tabbed("1 a", "2 b _ _ _ _ _ _ _ SpaceAfter=No", "3 c"), CoNLLU)[0]
	s.Spans = []Span{{0, 2, "X", false}, {1, 3, "X", false}, {1, 2, "a|b, c:\t\\s", false}}
	s.Relations = []Relation{{Name: "odd [(name", Feats: "k=(v)]", Args: []int{2, 0}}, {Name: "flag"}}
	back := read(t, write(t, CoNLLU, s), CoNLLU)[0]
	if !reflect.DeepEqual(back.Spans, s.Spans) || !reflect.DeepEqual(back.Relations, s.Relations) || !reflect.DeepEqual(back.Words, s.Words) {
		t.Errorf("got %+v", back)
	}
}

func TestMalformedLines(t *testing.T) {
	for file, want := range map[string]string{
		"1\ta\tb\n":                           "in:1: a CoNLL-U line has 10 columns between tabs, but this has 3",
		tabbed("1 a _ _ _ _ _ _ _ _ _"):       "but this has 11",
		"1 a _ _ _ _ _ _ _ _\n":               "this has no tab",
		"1\ta\t\t_\t_\t_\t_\t_\t_\t_\n":       "in:1: LEMMA is empty",
		tabbed("1 a", "3 b"):                  "in:2: ID is 3 where 2 should follow",
		tabbed("1 a", "1 b"):                  "in:2: ID is 1 where 2 should follow; a blank line",
		tabbed("01 a"):                        `in:1: ID is "01"`,
		tabbed("1-x a"):                       `in:1: ID is "1-x"`,
		tabbed("1 a", "# b", "2 b"):           "in:2: a comment stands among the words",
		tabbed("1 a _ _ _ _ -1"):              `in:1: HEAD is "-1"`,
		tabbed("1 a _ _ _ _ 3", "2 b"):        "in:1: HEAD is 3, but the sentence ends at word 2",
		tabbed("1-3 ab", "1 a", "2 b"):        "in:3: the sentence ends at word 2, inside a range",
		tabbed("1 a", "1-2 ab", "2 b"):        "in:2: the range 1-2 must stand just before word 1",
		tabbed("1-2 ab", "1 a", "2-3 b"):      "in:3: the range 2-3 overlaps",
		tabbed("2-1 ab"):                      "in:1: the range 2-1 runs backwards",
		tabbed("1-2 ab _ NOUN", "1 a", "2 b"): "in:1: the range 1-2 has a UPOS",
		tabbed("1 a", "1.2 b"):                "in:2: ID is 1.2, but an empty node here must be 1.1",
		tabbed("1 a", "", "# text = cut"):     "in:3: the sentence has no words",
	} {
		if _, err := ReadAll(NewReader(strings.NewReader(file), "in", CoNLLU)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", file, err, want)
		}
	}
}

func TestWriterRefusesWhatWouldBreakALine(t *testing.T) {
	for _, s := range []*Sentence{
		{Words: []Word{{Form: "a", Lemma: "a\tb"}}},
		{Words: []Word{{Form: "a\nb"}}},
		{Words: []Word{{Form: "a"}}, Comments: []string{"# a\rb"}},
	} {
		if w, _ := NewWriter(io.Discard, CoNLLU); w.Write(s) == nil {
			t.Errorf("wrote %+v", s)
		}
	}
}

func TestSentenceWithoutOffsets(t *testing.T) {
	got := write(t, CoNLLU, &Sentence{Words: []Word{{Form: "Hi", Misc: "SpaceAfter=No"}, {Form: ",", Head: 1}, {Form: "you", Head: 1}}})
	if got != tabbed("# sent_id = 1", "# text = Hi, you", "1 Hi _ _ _ _ 0 _ _ SpaceAfter=No", "2 , _ _ _ _ 1", "3 you _ _ _ _ 1", "") {
		t.Errorf("got\n%s", got)
	}
}

func TestReadingAllocatesNothingPerWord(t *testing.T) {
	lines := []string{"# sent_id = 1"}
	for id := 1; id <= 200; id++ {
		lines = append(lines, fmt.Sprint(id, " a b c d E=F 0 g _ SpaceAfter=No"))
	}
	r := NewReader(strings.NewReader(strings.Repeat(tabbed(append(lines, "")...), 101)), "in", CoNLLU)
	w, _ := NewWriter(io.Discard, CoNLLU)
	if n := testing.AllocsPerRun(100, func() {
		if s, err := r.Read(); err != nil || w.Write(s) != nil {
			t.Fatal(err)
		}
	}); n > 6 {
		t.Errorf("%v allocations a sentence", n)
	}
}

func FuzzCoNLLU(f *testing.F) {
	f.Add(everyKind)
	f.Add(tabbed("1 a _ _ _ _ _ _ _ SpacesBefore=\\n|SpacesAfter=\\u00A0", "2 b"))
	f.Fuzz(func(t *testing.T, file string) {
		sentences, err := ReadAll(NewReader(strings.NewReader(file), "in", CoNLLU))
		if err != nil {
			return
		}
		once := write(t, CoNLLU, sentences...)
		if twice := write(t, CoNLLU, read(t, once, CoNLLU)...); twice != once {
			t.Errorf("%q became %q", once, twice)
		}
		checkJSONL(t, sentences, "")
		_, _ = Evaluate(sentences, sentences)
	})
}
