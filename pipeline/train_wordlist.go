package pipeline

import (
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/pipeline/internal/wordlist"
)

// A ListedWord says that a form can be of a class, such as a tag in a lexicon or
// a kind of name. The lemma may be empty.
type ListedWord struct{ Form, Lemma, Class string }

// ReadWordList adds the named file to WordList. Each line is a form and a class,
// or a form, a lemma and a class, with tabs between, so the dump of a lexicon will do.
func (d *TrainingData) ReadWordList(name string) error {
	in, err := textfile.Open(name)
	if err != nil {
		return err
	}
	defer in.Close()
	before := len(d.WordList)
	for in.Scan() {
		switch fields := cellsOf(in.Text()); {
		case len(fields) == 2:
			d.WordList = append(d.WordList, ListedWord{Form: fields[0], Class: fields[1]})
		case len(fields) == 3:
			d.WordList = append(d.WordList, ListedWord{fields[0], fields[1], fields[2]})
		case fields[0] != "":
			return in.Errorf("expected a form and a class, or a form, a lemma and a class, with tabs between")
		}
	}
	if in.Err() == nil && len(d.WordList) == before {
		return fmt.Errorf("%s: the file lists no words", in.Name())
	}
	return in.Err()
}

// cellsOf splits a line at its tabs. A quotation mark is a form like any other,
// unless a spreadsheet has put every cell between two.
func cellsOf(line string) []string {
	cells := strings.Split(strings.TrimSpace(line), "\t")
	quoted := true
	for i, cell := range cells {
		cell = strings.TrimSpace(cell)
		cells[i], quoted = cell, quoted && len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"'
	}
	for i := 0; quoted && i < len(cells); i++ {
		cells[i] = strings.ReplaceAll(cells[i][1:len(cells[i])-1], `""`, `"`)
	}
	return cells
}

func (d *TrainingData) wordList() *wordlist.List {
	lines := make([]wordlist.Line, len(d.WordList))
	for i, w := range d.WordList {
		lines[i] = wordlist.Line(w)
	}
	return wordlist.New(lines)
}
