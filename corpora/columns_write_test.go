package corpora

import (
	"strings"
	"testing"
)

func TestColumnFormats(t *testing.T) {
	file := tabbed("# newdoc id = d", `# By = "A" & B`, "1-2 im _ _ _ _ _ _ _ SpaceAfter=No", "1 in", "2 dem", "2.1 e", "3 <3 _ SYM _ _ 0 root _ _")
	for format, want := range map[Format]string{
		IOB: "in\tB-A_B\ndem\tI-A_B\n<3\tO\n\n",
		Vertical: `<doc id="d">` + "\n<p>\n" + `<s id="1" newdoc_id="d" by="&quot;A&quot; &amp; B">` + "\n" + `<mwt form="im">` +
			"\nin\t_\t_\t_\t_\t1\t_\t_\tB-A_B\ndem\t_\t_\t_\t_\t2\t_\t_\tI-A_B\n</mwt>\n<g/>\n&lt;3\t_\tSYM\t_\t_\t3\t0\troot\tO\n</s>\n</p>\n</doc>\n",
		CSV: tableHeader + strings.ReplaceAll("d,1,1-2,im,,,,,,,,SpaceAfter=No,,0,2,M\nd,1,1,in,,,,,,,,,B-A_B,0,2,M\nd,1,2,dem,,,,,,,,,I-A_B,0,2,M\n"+
			"d,1,2.1,e,,,,,,,,,,,,M\nd,1,3,<3,,SYM,,,0,root,,,O,2,4,M\n", ",M\n", `,"{""newdoc id"":""d"",""By"":""\""A\"" & B""}"`+"\n"),
	} {
		s := read(t, file, CoNLLU)[0]
		s.Spans = []Span{{0, 2, "A B", false}, {1, 3, "C", false}}
		var b strings.Builder
		w, _ := NewWriter(&b, format)
		if w.Write(s) != nil || w.Close() != nil || b.String() != want {
			t.Errorf("%s: got\n%s", format, &b)
		}
	}
}
