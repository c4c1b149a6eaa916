package crf

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/sample"
	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/ml/crf"
)

// Both tools get these 14 features: a bias, the word, its lower case, prefixes and
// suffixes of up to three characters, its shape, and two words on either side.
const pattern = `ubias
uw=%x[0,0]
ul=%x[0,1]
up1=%x[0,2]
up2=%x[0,3]
up3=%x[0,4]
us1=%x[0,5]
us2=%x[0,6]
us3=%x[0,7]
ush=%x[0,8]
ul[-2]=%x[-2,1]
ul[-1]=%x[-1,1]
ul[+1]=%x[1,1]
ul[+2]=%x[2,1]
`

var (
	capitals, letters, digits = regexp.MustCompile(`\p{Lu}+`), regexp.MustCompile(`[^\PL\p{Lu}]+`), regexp.MustCompile(`\pN+`)

	escaper = strings.NewReplacer(`\`, `\\`, ":", `\:`)
)

func columns(word string) []string {
	word = strings.Join(strings.Fields(word), "_")
	lower := []rune(strings.ToLower(word))
	row := []string{word, string(lower)}
	for n := range 3 {
		row = append(row, string(lower[:min(n+1, len(lower))]))
	}
	for n := range 3 {
		row = append(row, string(lower[max(len(lower)-n-1, 0):]))
	}
	return append(row, digits.ReplaceAllString(capitals.ReplaceAllString(letters.ReplaceAllString(word, "x"), "X"), "d"))
}

// writeInputs writes the pattern and each tool's files, and returns the dev labels.
func writeInputs(b *stopwatch.Bench) (labels []string) {
	b.Write("pattern", []byte(pattern+"b\n"))
	templates, err := crf.ParseTemplates("pattern", pattern)
	b.Check(err)
	for _, split := range [][2]string{{"train", sample.Train}, {"dev", sample.Dev}} {
		var suite, wapiti bytes.Buffer
		labels = nil
		for _, s := range sample.Read(b, split[1]) {
			var rows crf.Rows
			for _, w := range s.Words {
				rows, labels = append(rows, columns(w.Form)), append(labels, w.UPOS)
			}
			items, err := templates.Items(rows)
			b.Check(err)
			for t, w := range s.Words {
				wapiti.WriteString(strings.Join(rows[t], "\t") + "\t" + w.UPOS + "\n")
				suite.WriteString(w.UPOS)
				for _, attribute := range items[t] {
					suite.WriteString("\t" + escaper.Replace(attribute.Name))
				}
				suite.WriteString("\n")
			}
			wapiti.WriteString("\n")
			suite.WriteString("\n")
		}
		for tool, data := range map[string][]byte{"crfsuite": suite.Bytes(), "wapiti": wapiti.Bytes()} {
			if b.Write(split[0]+"."+tool, data); split[0] == "dev" {
				b.Write("long."+tool, bytes.Repeat(data, devCopies))
			}
		}
	}
	return labels
}
