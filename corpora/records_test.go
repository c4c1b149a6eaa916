package corpora

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"
)

// summarise reads a file, going on after bad records, and gives each passage as
// "line:text{metadata}", with the notices and errors in their places.
func summarise(input io.Reader, name, textField string) string {
	var parts []string
	r := ReadOptions{
		TextField: textField,
		Warn:      func(message string) { parts = append(parts, "notice "+message) },
		Skip:      func(err error) { parts = append(parts, "bad "+err.Error()) },
	}.NewReader(input, name)
	for {
		s, err := r.Read()
		if errors.Is(err, io.EOF) {
			return strings.Join(parts, " | ")
		} else if err != nil {
			return strings.Join(append(parts, "error "+err.Error()), " | ")
		}
		part := fmt.Sprintf("%d:%s", s.Line, s.Text)
		for key, value := range s.Metadata() {
			part += "{" + key + "=" + value + "}"
		}
		parts = append(parts, part)
	}
}

// In want, … stands for any text.
func TestRecordsAndMarkup(t *testing.T) {
	for _, c := range []struct{ name, field, file, want string }{
		{"a.csv", "", "id,Text\n1,\"Hi, \"\"you\"\"\nthere\"\n\n,\n2, Bye ", "2:Hi, \"you\"\nthere{id=1} | 6:Bye{id=2}"},
		{"a.csv", "", "sep=;\nExport, May\n\ntext;id;\nA, b;1;\ntext;id;\nC;2;", "notice a.csv:4: taking this line for the header… | 5:A, b{id=1} | 7:C{id=2}"},
		{"a.csv", "", "id,body\n1,A", `notice a.csv:1: taking the text from "body"… | 2:A{id=1}`},
		{"a.csv", "", "id,kind,words\n1,text,A", `error a.csv:1: no column is named "text"; give --text-field one of "id", "kind", "words"…`},
		{"a.csv", "2", "7,A;b;c\n8,B", "1:A;b;c{column1=7} | 2:B{column1=8}"},
		{"a.csv", "b", "b,text,sent_id,x y,x=y\nA,1,2,3,4", "2:A{meta_sent_id=2}{meta_text=1}{x_y=3}{x_y_2=4}"},
		{"a.csv", "", "id,text\n1,a,b\n2\n3,\"c\n4,D\n5,\n", "bad a.csv:2: the row has 3 cells… | bad a.csv:3: the row ends after cell 1… | " +
			"bad a.csv:4: a quote opens a cell and is never closed | 5:D{id=4} | notice a.csv:6: this record has no text…"},
		{"a.tsv", "", "id\ttext\n1\t\"Oh\n2\t\"No,\" I said\n3\t\"a\nb\"\n4\tend\"", "2:\"Oh{id=1} | 3:\"No,\" I said{id=2} | 4:a\nb{id=3} | 6:end\"{id=4}"},
		{"a.txt", "review", "Export\nid\tReview\n1\tA", "notice … | 3:A{id=1}"},
		{"README", "review", "A review, in prose.", "1:A review, in prose."},
		{"pipe", "", "id;text\n1;A", "2:A{id=1}"},
		{"a.tsv", "", "Ana\tB-PER\nsang\tO\n", "1:Ana sang"},
		{"pipe", "", "# sent_id = 1\n1\tAna\tB-PER\t-\t-\n", "1:Ana"},
		{"pipe", "", "I met Jackie O\nand left.", "1:I met Jackie O\nand left."},

		{"pipe", "", `{"text":"A\n\nB","n":{"x": [1]},"id":"a\nb"}` + "\n\n" + `{"text":"}"},`, `1:A{id=a b}{n={"x":[1]}} | 1:B{id=a b}{n={"x":[1]}} | 3:}`},
		{"pipe", "", "[\n {\n  \"text\": \"A\"\n },\n {\"text\": [\"B\", \"C\"]}\n]", "2:A | 5:B | 5:C"},
		{"a.json", "", `[{"text":"A"},`, "1:A | error a.json:1: the file ends inside its array…"},
		{"a.jsonl", "p.body", `{"p":{"body":"A","n":1}}`, `1:A{p={"n":1}}`},
		{"a.jsonl", "", "{\"text\":\"cut\n{\"x\":1}\nnull\n{\"text\":{}}\n{\"text\":\"A\",}\n{\"text\":\"B\"}", "bad a.jsonl:1: the record is not valid JSON… | " +
			`bad a.jsonl:2: the record has no field "text"… | bad a.jsonl:3: a record is a JSON object… | bad a.jsonl:4: …not a string | bad a.jsonl:5: … | 6:B`},
		{"a.jsonl", "", `{"a":` + strings.Repeat("[", 5000) + "\n" + `{"text":"A"}`, "bad a.jsonl:1: the nesting is deeper than the limit of 1000 levels | 2:A"},
		{"a.jsonl", "", `{"text":"a","start_byte":0,"words":[{"form":"a","head":2}],"empty_nodes":[]}`, "bad a.jsonl:1: the head of word 1 is outside the sentence"},

		{"pipe", "", "<!DOCTYPE html><title>T</title><script>if (a<b) x='<p>'</script>\n<h1>Tea</h1><p>One <b>t</b>wo\n &amp; <!-- no -->three<br><br>Four", "2:Tea{title=T} | 2:One two & three{title=T} | 2:Four{title=T}"},
		{"a.html", "", `<div hidden><div>no</div>no</div>A<span style="display: none">no</div><ul><li hidden>no<li>B</ul><script/>C<svg><title>no</title></svg>`, "1:A | 1:B | 1:C"},
		{"a.html", "", strings.Repeat("<div>", 5000) + "A", "1:A"},
		{"a.txt", "", "<p> starts a paragraph.</p>", "1:<p> starts a paragraph.</p>"},
		{"pipe", "", "<unk> is a word", "1:<unk> is a word"},

		{"pipe", "", "<?xml version='1.0'?>\n<!DOCTYPE d [<!ENTITY co 'Ac&#233;'>]><d><teiHeader>no</teiHeader><t>One</t>\n<u><x>T</x>wo <y>&co;</y>&nbsp;<![CDATA[<3]]></u><s><w>a</w><w>b</w></s></d>", "2:One | 3:Two Acé\u00A0<3 | 3:a b"},
		{"a.xml", "body", `<all><post n="1"><by>no</by><body lang="en"><p>A</p><p>B</p></body></post></all>`, "1:A{lang=en}{post.n=1} | 1:B{lang=en}{post.n=1}"},
		{"a.xml", "body", `<a>no</a>`, `error a.xml:1: no element is named "body"…`},
		{"a.xml", "", "<a>\n<b></a>", "error a.xml:2: the XML is not well-formed…"},
		{"a.xml", "", `<!DOCTYPE a [<!ENTITY b "x"><!ENTITY c "&b;&b;">]><a>&c;</a>`, "error a.xml:1: the XML is not well-formed: invalid character entity &c;…"},
		{"a.xml", "", strings.Repeat("<a>", 5000), "error a.xml:1: the nesting is deeper…"},

		{"pipe", "", "( (S\n  (NP (-NONE- *))\n  (VP (VB Go) (-LRB- -LRB-))) )\n(X (CD 1\\/2))", `1:Go ({tree=(S (NP (-NONE- *)) (VP (VB Go) (-LRB- -LRB-)))} | 4:1/2{tree=(X (CD 1\/2))}`},
		{"a.mrg", "", "(A a))\n(B b)\n(C (D d)", "1:a{tree=(A a)} | bad a.mrg:1: \")\" stands outside any tree… | 2:b{tree=(B b)} | bad a.mrg:3: a bracket of the tree is never closed"},
		{"a.mrg", "", strings.Repeat("(A ", 5000), "bad a.mrg:1: the nesting is deeper…"},
		{"pipe", "", "(AP) (New York) Rain fell.", "1:(AP) (New York) Rain fell."},
	} {
		want := regexp.MustCompile("(?s)^" + strings.ReplaceAll(regexp.QuoteMeta(c.want), "…", "[^|]*") + "$")
		for form, input := range map[string]io.Reader{
			"clean":        strings.NewReader(c.file),
			"byte by byte": iotest.OneByteReader(strings.NewReader(c.file)),
			"CRLF":         strings.NewReader("\uFEFF" + strings.ReplaceAll(c.file, "\n", "\r\n")),
			"CR":           strings.NewReader(strings.ReplaceAll(c.file, "\n", "\r")),
		} {
			if got := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(summarise(input, c.name, c.field)); !want.MatchString(got) {
				t.Errorf("%.60q, %s:\n got %.400q\nwant %q", c.file, form, got, c.want)
			}
		}
	}
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestEndlessRecordsAreRefused(t *testing.T) {
	for name, start := range map[string]string{"a.jsonl": `{"text":"`, "a.csv": "text\n\"", "a.html": "<p>", "a.conllu": "1\t"} {
		if got := summarise(io.MultiReader(strings.NewReader(start), endless('a')), name, ""); !strings.Contains(got, "over the limit of 64 MiB") {
			t.Errorf("%s: got %.100s", name, got)
		}
	}
}

func TestEverySentenceOfARecordHasItsFields(t *testing.T) {
	long := strings.Repeat("x", maxRepeated)
	passage := read(t, `{"text":"A. B.","id":7,"raw":"`+long+`"}`, JSONL)[0]
	first, second := passage.Take(2), passage.Take(2)
	if got := write(t, JSONL, first); !strings.Contains(got, `"doc":"in#1"`) || !strings.Contains(got, `"meta":{"id":7,"raw":"`+long) {
		t.Errorf("got %s", got)
	}
	if got := write(t, JSONL, second); !strings.Contains(got, `"start_char":3`) || !strings.Contains(got, `"meta":{"id":7}`) {
		t.Errorf("got %s", got)
	}
}

func TestOurJSONLReadsBack(t *testing.T) {
	sentences := read(t, everyKind, CoNLLU)[:1]
	s := sentences[0]
	s.Spans, s.Vector = []Span{{0, 2, "X", false}}, []float32{0.5}
	s.Relations = []Relation{{Name: "r", Feats: `B=a\sb|A=c`, Args: []int{1, 0}}}
	jsonl := write(t, JSONL, sentences...)
	back := read(t, jsonl, Detect)
	if got := write(t, JSONL, back...); got != jsonl {
		t.Errorf("got\n%swant\n%s", got, jsonl)
	}
}
