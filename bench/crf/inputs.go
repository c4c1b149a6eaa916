package main

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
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

// writeInputs writes the pattern and each tool's train and dev file, and returns
// the dev labels.
func writeInputs(folder, treebank string) (labels []string, err error) {
	write := func(name, text string) error { return os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600) }
	templates, err := crf.ParseTemplates("pattern", pattern)
	if err != nil {
		return nil, err
	}
	for i, split := range []string{"train", "dev"} {
		sentences, err := corpora.ReadFile(treebank+"-"+split+".conllu.gz", corpora.CoNLLU)
		if err != nil {
			return nil, err
		}
		var suite, wapiti strings.Builder
		labels = nil
		for _, s := range sentences {
			var rows crf.Rows
			for _, w := range s.Words {
				rows, labels = append(rows, columns(w.Form)), append(labels, w.UPOS)
			}
			items, err := templates.Items(rows)
			if err != nil {
				return nil, err
			}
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
		copies := []int{1, devCopies}[i]
		if err := errors.Join(write(split+".crfsuite", strings.Repeat(suite.String(), copies)), write(split+".wapiti", strings.Repeat(wapiti.String(), copies))); err != nil {
			return nil, err
		}
	}
	return labels, write("pattern", pattern+"b\n")
}
