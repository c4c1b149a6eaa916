package xpath

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/lang/lib/xml/internal/dom"
)

const sample = `<?style x?><t xmlns:m="urn:m" xml:lang="en-GB" n="t">
<d n="1"><p n="a" xml:id="first">Öl for the <n n="x">crew</n>.</p><d n="2"><p n="b"><n n="y">Ama</n> and <n n="z">Bo</n></p><!-- c --></d><p n="c" m:k="&lt;"/></d>
<d n="3" xml:lang="fr"><p n="d">7</p><p n="e"> 5 </p><m:q n="q"/><div n="div">2</div></d></t>`

func read(t *testing.T, text string) *dom.Node {
	document := dom.NewReader(strings.NewReader(text), "f").Document
	if err := document.Complete(); err != nil {
		t.Fatal(err)
	}
	return document
}

// fingerprint tells nodes apart by their number, and by the n of the first, second and last.
func fingerprint(path string) string {
	return fmt.Sprintf("concat(count(%s), ' ', (%[1]s)[1]/@n, ' ', (%[1]s)[2]/@n, ' ', (%[1]s)[last()]/@n, ' ', name(%[1]s))", path)
}

func agree(t *testing.T, expressions []string) {
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip(err)
	}
	const separator = "¶"
	cmd := exec.Command("xmllint", "--xpath", "concat("+strings.Join(expressions, ",'"+separator+"',")+",'"+separator+"')", "-")
	cmd.Stdin = strings.NewReader(sample)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %.500s", err, out)
	}
	document, want := read(t, sample), strings.Split(string(out), separator)
	for i, e := range expressions {
		if got, err := Evaluate(t.Context(), document, "string("+e+")", nil); got != want[i] {
			t.Errorf("%s gives %q, %v; xmllint gives %q", e, got, err, want[i])
		}
	}
}

func TestValuesAgreeWithXmllint(t *testing.T) {
	agree(t, strings.Split(`count(/); count(/ | //p | //p); count(//@*); count(//processing-instruction('style')); count(//comment()); id('no first')/@n;
		//div div //div; 2*3 - -1 mod 2; 7 div 2; 1 div 0; -1 div 0; 0 div 0; -0; .5 + 1.; 1 < 2 < 3; 1 = '1.0'; '1' = '1.0'; true() = 'x'; //none = false();
		//p = 5; 5 = //p; //p != //p; //none != 1; //p >= //div; 1 or 0 and 0; sum(//d[@n=3]/p); number('0x1'); number('inf'); round(2.5); round(-2.5); floor(-.5); ceiling(.2);
		string-length(//p); substring(//p, 2, 3); substring('12345', 1.5, 2.6); substring('12345', 0 div 0); substring('12345', -1); translate(//p, 'Ölr', 'Oy');
		normalize-space(/t/d[2]); substring-after(//p, ' '); substring-before(//p, ' '); substring-before(//p, '?'); starts-with(//p, 'Ö'); contains(//p, 'the crew');
		count(//p[lang('EN')]); count(//*[lang('e')]); name(//*[@n='q']); local-name(//*[@n='q']); namespace-uri(//*[@n='q']); name(//none); /t/@xml:lang;
		//p[string-length() = 1]/@n; //p[number() = 5]/@n; count(//@n/..); count(//@n/ancestor::d); count(//d[2]/@n/preceding::p); not(boolean(//x))`, ";"))
}

func TestPathsAgreeWithXmllint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices string) string {
		all := strings.Split(choices, ",")
		return all[random.IntN(len(all))]
	}
	for range 5 {
		var expressions []string
		for range 150 {
			path := "//" + pick("p,d,n,*,text()")
			for range random.IntN(3) {
				path += pick("/,/,//") + pick(",,self::,parent::,ancestor::,ancestor-or-self::,descendant::,descendant-or-self::,"+
					"following::,preceding::,following-sibling::,preceding-sibling::") + pick("p,d,*,*,node()")
				for range random.IntN(3) {
					path += pick("[1],[2],[last()],[position()>1],[@n!='a'],[n],[not(p)],[.//n='Bo']")
				}
			}
			expressions = append(expressions, fingerprint(path))
		}
		agree(t, expressions)
	}
}

func TestFaults(t *testing.T) {
	for expression, want := range map[string]string{
		"": "ends too early", "//p[": "ends too early", "//p]": "] is unexpected", "//p['a]": "' is unexpected", "text(": "ends too early",
		"//z:p": "no prefix z", "$v": "$v has no value", "matches(., 'a')": "no function matches", "count()": "wrong number",
		"count(1)": "where nodes should", "namespace::*": "no axis namespace", strings.Repeat("(", 200_000): "more than",
	} {
		if _, err := Evaluate(t.Context(), read(t, sample), expression, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %s", expression, err, want)
		}
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Evaluate(ctx, read(t, sample), strings.Repeat("//*[", 20)+"1"+strings.Repeat("]", 20), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
