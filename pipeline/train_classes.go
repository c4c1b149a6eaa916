package pipeline

import (
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// ReadWordClasses adds the named file to WordClasses. Each line is a form, a tab
// and a class. Columns between the two are passed over, so the dump of a lexicon
// will do.
func (d *TrainingData) ReadWordClasses(name string) error {
	in, err := textfile.Open(name)
	if err != nil {
		return err
	}
	defer in.Close()
	if d.WordClasses == nil {
		d.WordClasses = map[string][]string{}
	}
	empty := true
	for in.Scan() {
		line := strings.TrimSpace(in.Text())
		if line == "" {
			continue
		}
		form, _, ok := strings.Cut(line, "\t")
		if !ok {
			return in.Errorf("expected a form, a tab and a class")
		}
		form, empty = strings.TrimSpace(form), false
		d.WordClasses[form] = append(d.WordClasses[form], strings.TrimSpace(line[strings.LastIndexByte(line, '\t'):]))
	}
	if in.Err() == nil && empty {
		return fmt.Errorf("%s: the file has no word classes", in.Name())
	}
	return in.Err()
}
