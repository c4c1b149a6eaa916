package pipeline

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
)

// A point is a system in the plot of accuracy against speed.
type point struct {
	name            string
	rate, las       float64
	ours, published bool
	slower          bool // the rate is only an upper bound
}

// published returns scores that others report for English EWT from raw text, on
// other data than our dev set. Of Stanza's speed we know only that it is below UDPipe's.
func published(udpipeRate float64) []point {
	return []point{
		{name: "UDPipe 1, fully trained (published)", rate: udpipeRate, las: 77.0, published: true},
		{name: "Stanza (published)", rate: udpipeRate, las: 83.6, published: true, slower: true},
	}
}

// The picture has a background of its own, since a page's theme need not be the system's.
const plotStart = `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="420" viewBox="0 0 720 420" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13">
<title>Labelled attachment score against words a second, on English raw text</title>
<style>
svg { color: #1f2328 } .paper { fill: #fff } .grid { stroke: #d8dee4 } .faint { color: #59636e } .ours { color: #b3470c }
text { fill: currentColor } g text { stroke: #fff; stroke-width: 6px; stroke-linejoin: round; paint-order: stroke }
@media (prefers-color-scheme: dark) {
svg { color: #e6edf3 } .paper { fill: #0d1117 } .grid { stroke: #30363d } .faint { color: #9ba5b0 } .ours { color: #ffa657 }
g text { stroke: #0d1117 }
}
</style>
<rect class="paper grid" x="0.5" y="0.5" width="719" height="419" rx="6"/>
<text x="20" y="28" font-size="15" font-weight="bold">Parsing English from raw text</text>
<text class="faint" transform="translate(26 182) rotate(-90)" text-anchor="middle">LAS, %</text>
<text class="faint" x="378" y="358" text-anchor="middle">Words a second on one core (log scale)</text>
<circle cx="26" cy="381" r="5" fill="currentColor"/>
<text x="38" y="385" font-size="12">Measured side by side, on EWT dev.</text>
<circle class="paper" cx="26" cy="400" r="4.5" stroke="currentColor" stroke-width="1.5"/>
<text x="38" y="404" font-size="12">Published score, on other data. Drawn at UDPipe’s measured speed; Stanza is slower than that.</text>
`

// plot draws LAS against speed, in SVG.
func plot(points []point) []byte {
	const left, right, top, bottom = 64.0, 696.0, 46.0, 318.0
	low, high, slow, fast := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, p := range points {
		if !math.IsNaN(p.las) {
			low, high = min(low, 2*math.Floor(p.las/2-0.3)), max(high, 2*math.Ceil(p.las/2+0.3))
			slow, fast = min(slow, p.rate/2.5), max(fast, p.rate*3) // room for the arrow and a label
		}
	}
	x := func(rate float64) float64 { return left + (right-left)*math.Log(rate/slow)/math.Log(fast/slow) }
	y := func(las float64) float64 { return bottom - (bottom-top)*(las-low)/(high-low) }

	svg := bytes.NewBufferString(plotStart)
	draw := func(format string, args ...any) { fmt.Fprintf(svg, format+"\n", args...) }
	for las := low; las <= high; las += 2 {
		draw(`<path class="grid" d="M%.0f %.1fH%.0f"/>`, left, y(las), right)
		draw(`<text class="faint" x="%.0f" y="%.1f" text-anchor="end">%.0f</text>`, left-8, y(las)+4, las)
	}
	for decade := 1.0; decade <= fast; decade *= 10 {
		for _, rate := range []float64{decade, 3 * decade} {
			if slow <= rate && rate <= fast {
				draw(`<path class="grid" d="M%.1f %.0fV%.0f"/>`, x(rate), top, bottom)
				draw(`<text class="faint" x="%.1f" y="%.0f" text-anchor="middle">%s</text>`, x(rate), bottom+18, grouped(rate))
			}
		}
	}
	labelled := false // whether one of ours has its label on the right
	for _, p := range points {
		if math.IsNaN(p.las) {
			continue
		}
		class, label := "peer", `x="12" y="4"`
		if p.ours && labelled {
			class, label = "ours", `y="24" text-anchor="middle"`
		} else if p.ours {
			class, label, labelled = "ours", `x="12" y="4" font-weight="bold"`, true
		}
		draw(`<g class="%s" transform="translate(%.1f %.1f)">`, class, x(p.rate), y(p.las))
		if p.slower {
			draw(`<path d="M0 0H-48m7 -5l-7 5l7 5" fill="none" stroke="currentColor" stroke-width="1.5"/>`)
		}
		if p.published {
			draw(`<circle class="paper" r="5.5" stroke="currentColor" stroke-width="1.5"/>`)
		} else {
			draw(`<circle r="6" fill="currentColor"/>`)
		}
		draw(`<text %s>%s: %.1f</text></g>`, label, p.name, p.las)
	}
	draw("</svg>")
	return svg.Bytes()
}

// grouped writes a whole number with commas.
func grouped(n float64) string {
	digits := strconv.Itoa(int(n))
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
