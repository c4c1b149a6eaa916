package draw

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
)

const (
	pageStart = `<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Dependency trees</title>
<style>
body{margin:0;padding:8px 20px;background:#f6f8fa;color:#1f2328;font:16px/1.5 system-ui,sans-serif}
figure{margin:16px 0;padding:12px 16px;background:#fff;border:1px solid #d8dee4;border-radius:8px;content-visibility:auto;contain-intrinsic-size:auto 260px}
figure p{margin:0;overflow-wrap:anywhere}
.id,.relation{font:12px/1.6 ui-monospace,monospace;color:#57606a}
.scroll{overflow-x:auto}
.tree{display:block;direction:ltr}
` + style + `</style>
</head>
<body>
`
	pageEnd = "</body>\n</html>\n"
)

func writeFigure(out *bytes.Buffer, s *corpora.Sentence) {
	d, direction := newDiagram(s), "ltr"
	if d.rightToLeft {
		direction = "rtl"
	}
	fmt.Fprintf(out, `<figure>
<figcaption><p class="id">%s</p><p dir="%s">%s</p></figcaption>
<div class="scroll" dir="%[2]s" tabindex="0"><svg class="tree" width="%[4]d" height="%d">
`, escaped(title(s)), direction, escaped(s.Text), d.width, d.height)
	d.write(out)
	out.WriteString("</svg></div>\n")
	for _, relation := range relations(s) {
		// The marks keep right-to-left arguments in their order.
		fmt.Fprintf(out, "<p class=\"relation\">%s</p>\n", strings.ReplaceAll(escaped(relation), ", ", "&lrm;, "))
	}
	out.WriteString("</figure>\n")
}
