package dom

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

func read(source io.Reader) (*Node, error) {
	r := NewReader(textfile.NewReader(source, "f"), "f")
	return r.Document, r.Document.Complete()
}

func mustRead(t *testing.T, text string) *Node {
	t.Helper()
	document, err := read(iotest.HalfReader(strings.NewReader(text)))
	if err != nil {
		t.Fatalf("%.200q: %v", text, err)
	}
	return document
}

func written(t *testing.T, n *Node, encoding string) string {
	t.Helper()
	var out strings.Builder
	if err := n.Write(&out, encoding); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func xmllint(t *testing.T, input string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip(err)
	}
	cmd := exec.Command("xmllint", append(args, "--nonet", "-")...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("xmllint refuses %q: %v", input, err)
	}
	return strings.TrimSuffix(string(out), "\n")
}

func TestReading(t *testing.T) {
	for source, want := range map[string]string{
		"\xEF\xBB\xBF<a>é</a>":                                   "<a>é</a>",
		"\xFF\xFE<\x00a\x00/\x00>\x00":                           "<a/>",
		"\n <?xml version='1.0'?>\r\n<a>\r\n\r</a>":              "<a>\n\n</a>",
		"<?xml version='1.0' encoding='ISO-8859-2'?><a>\xB3</a>": "<a>ł</a>",
		"<a k='1\r\n2\t3&#10;'/>":                                `<a k="1 2 3&#10;"/>`,
		`<!DOCTYPE a SYSTEM "absent.dtd"><a>&nbsp;</a>`:          "<a>\u00A0</a>",
		`<!DOCTYPE a [<!ENTITY e "x"><!ENTITY e "y"><!ENTITY % p "z">]><a>&e;&amp;e;<![CDATA[&e;]]></a>`:   "<a>x&amp;e;<![CDATA[&e;]]></a>",
		`<!DOCTYPE a [<!ENTITY o '<b k="&i;">&i;</b>'><!ENTITY i "&#233;&lt;>'">]><a k="&i;">1&o;2&i;</a>`: `<a k="é&lt;&gt;'">1<b k="é&lt;&gt;'">é&lt;&gt;'</b>2é&lt;&gt;'</a>`,
		`<!DOCTYPE a [<!-- <!ENTITY e "no"> --><!ENTITY x SYSTEM "unused"><!ENTITY e "yes">]><a>&e;</a>`:   "<a>yes</a>",
	} {
		if got := written(t, mustRead(t, source).Top(), ""); got != want {
			t.Errorf("%q gave %q, want %q", source, got, want)
		}
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	secret := filepath.Join(t.TempDir(), "secret.dtd")
	if err := os.WriteFile(secret, []byte(`<!ENTITY e "secret">`), 0o644); err != nil {
		t.Fatal(err)
	}
	laughs := `<!DOCTYPE a [<!ENTITY e0 "">`
	for i := range 20 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	wide := `<!DOCTYPE a [<!ENTITY e "` + strings.Repeat("x", 50_000) + `">]><a>` + strings.Repeat("<b>&e;</b>", 50_000)
	for _, c := range [][2]string{
		{"", "f:1: there is no XML element"},
		{"\n\nplain text", `f:3: this is not XML: the text "plain text"`},
		{"<a>\r<b>\r", "f:3: the XML ends before <b> of line 2 is closed"},
		{"<a>\r\n<b k='", "f:2: the XML ends in the middle of a tag"},
		{"<a/>\n<b/>", "f:2: <b> is a second top element"},
		{"<a/></a>", "f:1: </a> closes no element"},
		{"<a>\nR&D\n</a>", "f:2: this & starts no entity"},
		{"<a>\n\x01\n\n</a>", "f:2: the XML is not well-formed: illegal character"},
		{"<a>\n\xE9</a>", "f:2: byte 0xE9 is not valid UTF-8"},
		{"<a k='1' k='2'/>", "f:1: <a> has the attribute k twice"},
		{strings.Repeat("<a>", 100_000), "f:1: elements nest deeper than the limit"},
		{`<!DOCTYPE a [<!ENTITY e SYSTEM "` + secret + `">]>` + "\n<a>&e;</a>", "f:2: the entity &e; is external"},
		{`<!DOCTYPE a SYSTEM "` + secret + `"><a>&e;</a>`, "f:1: the entity &e; is not declared"},
		{`<!DOCTYPE a [<!ENTITY % p SYSTEM "` + secret + `"> %p;]><a>&e;</a>`, "f:1: the entity &e; is not declared"},
		{`<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>`, "f:1: the entity &e; refers to itself"},
		{`<!DOCTYPE a [<!ENTITY e "<b>">]><a>&e;</b></a>`, "f:1: an entity opens an element"},
		{`<!DOCTYPE a [<!ENTITY e "</a>">]><a>&e;`, "f:1: </a> closes no element"},
		{`<!DOCTYPE a [<!ENTITY e "<b/>">]><a k="&e;"/>`, "f:1: an entity with a <"},
		{laughs + "]><a>&e20;</a>", "f:1: entities expand past the limit"},
		{laughs + "]><a k='&e20;'/>", "f:1: entities expand past the limit"},
		{wide, "f:1: entities expand past the limit"},
	} {
		if _, err := read(strings.NewReader(c[0])); err == nil || !strings.HasPrefix(err.Error(), c[1]) {
			t.Errorf("%.80q: got %v, want %s", c[0], err, c[1])
		}
	}
}

func TestEncodingsComeBack(t *testing.T) {
	const text = `café «€» 𝄞 Привет 日本語 <"'&;>`
	top, _ := NewElement("a")
	attribute, _ := NewAttribute("k", text)
	if top.SetAttribute(attribute); top.SetContent(text) != nil {
		t.Fatal("the text is refused")
	}
	for _, encoding := range []string{"utf-8", "UTF-16", "utf-16be", "iso-8859-1", "ascii", "windows-1252", "koi8-r", "shift_jis"} {
		t.Run(encoding, func(t *testing.T) {
			file := written(t, NewDocument(top), encoding)
			if again := mustRead(t, file).Top(); again.Content() != text || again.Attribute("k").Content() != text {
				t.Errorf("read back %q from %q", again.Content(), file)
			}
			if got := xmllint(t, file, "--xpath", "concat(/a, /a/@k)"); got != text+text {
				t.Errorf("xmllint reads %q from %q", got, file)
			}
		})
	}
}

const sample = `<!DOCTYPE t [<!ENTITY who "the <n>crew</n>">]><?style x?><t xmlns:m="urn:m" xml:lang="en">
<d n="1"><p n="a">Öl for &who;.</p><d n="2"><p n="b"><n>Ama</n> and <n>Bo</n></p><!-- c --></d><p n="c" m:k="&lt;"/></d>
<d n="3"><p n="d">7</p><p n="e">5</p><m:q/></d></t>`

func TestWritingAgreesWithXmllint(t *testing.T) {
	if got, want := xmllint(t, written(t, mustRead(t, sample), ""), "--c14n"), xmllint(t, sample, "--c14n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAStreamHoldsLittle(t *testing.T) {
	source := "<t>" + strings.Repeat("\n<d>stray<!--c-->"+strings.Repeat(" <p>a <b>b</b></p>", 50)+"</d>", 50) + "</t>"
	r := NewReader(bytes.NewReader([]byte(source)), "f")
	r.Stream([]string{"p"})
	for whole := 0; ; {
		event, err := r.Next()
		if errors.Is(err, io.EOF) && whole == 50*50 {
			return
		} else if err != nil {
			t.Fatal(whole, err)
		}
		if event.Closing && event.Node.Local == "p" && event.Node.Content() == "a b" {
			whole++
		}
		held := 0
		for range r.Document.All() {
			held++
		}
		if held > 12 {
			t.Fatalf("%d nodes are held", held)
		}
	}
}
