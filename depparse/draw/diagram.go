package draw

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"slices"
	"unicode"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/bidi"

	"github.com/athanor-nlp/athanor/corpora"
)

// Measures, in pixels.
const (
	padding    = 14
	wordSize   = 17 // of the font
	labelSize  = 11
	wordGap    = 16
	levelRise  = 24 // from one arc to the one above it
	stemOffset = 7  // from the middle of a head to where its arcs leave
	corner     = 8
	labelReach = 110 // a long arc has its name in sight of the dependent
	wordsDepth = 44  // from the arrow tips to below the tags
	spanRise   = 22
)

const style = `.tree text{font:11px system-ui,sans-serif;text-anchor:middle;fill:#57606a;unicode-bidi:plaintext}
.tree .form{font-size:17px;fill:#1f2328}
.tree .arc{fill:none;stroke:#6e7f95;stroke-width:1.2}
.tree .tip{fill:#6e7f95}
.tree .deprel{fill:#0a4fa8;stroke:#fff;stroke-width:5;paint-order:stroke;stroke-linejoin:round}
.tree .span{fill:#ffe9b3}
.tree .label{fill:#6b4700}
.tree g.edge:hover .arc{stroke:#cf222e;stroke-width:2}
`

const imageStart = `<svg xmlns="http://www.w3.org/2000/svg" class="tree" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d">
<style>` + style + `</style>
<rect width="%[1]d" height="%[2]d" fill="#fff"/>
`

// A diagram has the words in a row, the arcs above and the spans below.
type diagram struct {
	*corpora.Sentence
	rightToLeft   bool
	width, height int
	floor         int   // the height at which arcs end
	middles       []int // of the words, from the side on which reading starts
	widths        []int
	levels        []int // of the arc into each word, from 1
	spanRows      []int
}

func newDiagram(s *corpora.Sentence) *diagram {
	d := &diagram{Sentence: s, rightToLeft: isRightToLeft(s)}
	d.placeWords()
	d.floor = padding + labelSize/2 + levelRise*d.stackArcs()
	d.height = d.floor + wordsDepth + spanRise*d.stackSpans() + padding
	return d
}

// isRightToLeft goes by the script of most of the letters.
func isRightToLeft(s *corpora.Sentence) bool {
	balance := 0
	for _, w := range s.Words {
		for _, r := range w.Form {
			switch properties, _ := bidi.LookupRune(r); properties.Class() {
			case bidi.R, bidi.AL:
				balance++
			case bidi.L:
				balance--
			}
		}
	}
	return balance > 0
}

// textWidth is an estimate on the wide side, since the viewer picks the font.
func textWidth(text string, size int) int {
	percent := 62 * uniseg.StringWidth(text)
	for _, r := range text {
		if unicode.IsUpper(r) || r == 'm' || r == 'w' || r == '@' {
			percent += 18
		}
	}
	return percent * size / 100
}

func (d *diagram) placeWords() {
	d.middles, d.widths = make([]int, len(d.Words)), make([]int, len(d.Words))
	ending := make([][]int, len(d.Words)) // the dependents of the arcs that end at each word
	for i, w := range d.Words {
		d.widths[i] = max(textWidth(w.Form, wordSize), textWidth(w.UPOS, labelSize), 2*stemOffset)
		if h := head(d.Sentence, i); h >= 0 && h != i {
			ending[max(h, i)] = append(ending[max(h, i)], i)
		}
	}
	for _, span := range d.Spans {
		for i := span.From; i < span.To; i++ {
			d.widths[i] = max(d.widths[i], textWidth(span.Label, labelSize)/(span.To-span.From))
		}
	}
	d.width = padding
	for i := range d.Words {
		d.middles[i] = d.width + d.widths[i]/2
		for _, word := range ending[i] { // an arc has room for its name
			other := min(word, head(d.Sentence, word))
			d.middles[i] = max(d.middles[i], d.middles[other]+textWidth(d.Words[word].Deprel, labelSize)+stemOffset+corner+2)
		}
		d.width = d.middles[i] + d.widths[i]/2 + wordGap
	}
}

// stackArcs puts each arc above the shorter ones that it covers, and returns
// the number of levels.
func (d *diagram) stackArcs() (top int) {
	d.levels = make([]int, len(d.Words))
	heights := make([]int, len(d.Words)+1) // of the gap before each word
	gaps := func(word int) []int {
		if h := head(d.Sentence, word); h >= 0 && h != word {
			return heights[min(h, word)+1 : max(h, word)+1]
		}
		return heights[word : word+2]
	}
	length := func(word int) int {
		if head(d.Sentence, word) < 0 {
			return len(heights) // a root's arrow comes last, from above
		}
		return len(gaps(word))
	}
	var words []int
	for i, w := range d.Words {
		if w.Head != corpora.NoHead {
			words = append(words, i)
		}
	}
	slices.SortStableFunc(words, func(a, b int) int { return cmp.Compare(length(a), length(b)) })
	for _, word := range words {
		covered := gaps(word)
		d.levels[word] = slices.Max(covered) + 1
		top = max(top, d.levels[word])
		for i := 0; i < len(covered) && head(d.Sentence, word) >= 0; i++ {
			covered[i] = d.levels[word]
		}
	}
	return top
}

// stackSpans puts each span below the earlier ones that it meets, and returns
// the number of rows.
func (d *diagram) stackSpans() (rows int) {
	depths := make([]int, len(d.Words))
	for _, span := range d.Spans {
		row := 0
		for _, depth := range depths[span.From:span.To] {
			row = max(row, depth)
		}
		for i := span.From; i < span.To; i++ {
			depths[i] = row + 1
		}
		d.spanRows, rows = append(d.spanRows, row), max(rows, row+1)
	}
	return rows
}

// x turns a distance from the start of the line into a coordinate.
func (d *diagram) x(distance int) int {
	if d.rightToLeft {
		return d.width - distance
	}
	return distance
}

func escaped(text string) string { return html.EscapeString(printable(text)) }

func (d *diagram) write(out *bytes.Buffer) {
	for i, w := range d.Words {
		x := d.x(d.middles[i])
		fmt.Fprintf(out, `<g><title>%s</title><text class="form" x="%d" y="%d">%s</text><text x="%[2]d" y="%[5]d">%s</text></g>`+"\n",
			escaped(fmt.Sprint(i+1, " ", w.Lemma, " ", w.XPOS, " ", w.Feats)), x, d.floor+19, escaped(w.Form), d.floor+36, escaped(w.UPOS))
		if d.levels[i] > 0 {
			d.writeArc(out, i)
		}
	}
	for i, span := range d.Spans {
		if span.From < span.To {
			a, b := d.x(d.middles[span.From]-d.widths[span.From]/2-3), d.x(d.middles[span.To-1]+d.widths[span.To-1]/2+3)
			y := d.floor + wordsDepth + spanRise*d.spanRows[i]
			fmt.Fprintf(out, `<rect class="span" x="%d" y="%d" width="%d" height="18" rx="4"/><text class="label" x="%d" y="%d">%s</text>`+"\n",
				min(a, b), y, max(a, b)-min(a, b), (a+b)/2, y+13, escaped(span.Label))
		}
	}
}

func (d *diagram) writeArc(out *bytes.Buffer, word int) {
	to, top := d.x(d.middles[word]), d.floor-levelRise*d.levels[word]
	path, middle := fmt.Sprintf("M%d %dV%d", to, top, d.floor-4), to
	if h := head(d.Sentence, word); h >= 0 {
		sign := cmp.Compare(to, d.x(d.middles[h]))
		from := d.x(d.middles[h]) + sign*stemOffset
		path = fmt.Sprintf("M%d %dV%dq0 -%d %d -%[4]dH%[6]dq%[5]d 0 %[5]d %[4]dV%[7]d", from, d.floor, top+corner, corner, sign*corner, to-sign*corner, d.floor-4)
		middle = to - sign*min(sign*(to-from)/2, labelReach)
	}
	fmt.Fprintf(out, `<g class="edge"><path class="arc" d="%s"/><path class="tip" d="M%d %dl-3.5 -7h7z"/><text class="deprel" x="%d" y="%d">%s</text></g>`+"\n",
		path, to, d.floor, middle, top-4, escaped(d.Words[word].Deprel))
}
