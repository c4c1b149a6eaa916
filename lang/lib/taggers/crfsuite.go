package taggers

import (
	"cmp"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/ml/crf/crfsuite"
	"github.com/athanor-nlp/athanor/pipeline"
)

var crfsuiteType = &lang.Type{
	Name:   "crfsuite",
	Help:   "A CRF with CRFsuite's flags and files: empty, or from a model's or a tagger's file.",
	Params: "string path?",
	New: func(c *lang.Call) (any, error) {
		s := &suite{afterItem: "#", afterSequence: "$"}
		if len(c.Args) == 0 {
			return s, nil
		}
		path := c.DependOn(c.Args[0].String())
		return s, s.open(path, func() error { return s.load(c, []string{"-m", path}) })
	},
}

var crfsuiteMethods = []lang.Method{
	{
		Name: "close", Mutates: true, Help: "Lets the model go.",
		Fn: func(c *lang.Call) (lang.Value, error) {
			suiteOf(c).forget()
			return lang.Null(), nil
		},
	},
	{
		Name: "learn", Params: "svector args", Effects: true,
		Help: "Trains with the arguments of athanor crfsuite learn. The log goes to standard error.",
		Fn: func(c *lang.Call) (lang.Value, error) {
			return lang.Null(), run(c, crfsuite.Run, append([]string{"learn"}, texts(c, c.Args[0])...))
		},
	},
	{
		Name: "load", Params: "svector args", Mutates: true, Effects: true,
		Help: "Loads a model, with the flags of athanor crfsuite tag.",
		Fn: func(c *lang.Call) (lang.Value, error) {
			return lang.Null(), suiteOf(c).load(c, texts(c, c.Args[0]))
		},
	},
	{
		Name: "separators", Params: "string item, string sequence", Mutates: true,
		Help: `Sets what follows each item and each sequence in results: at first "#" and "$". An empty one is left out.`,
		Fn: func(c *lang.Call) (lang.Value, error) {
			s := suiteOf(c)
			s.afterItem, s.afterSequence = c.Args[0].String(), c.Args[1].String()
			return lang.Null(), nil
		},
	},
	{
		Name: "tag", Params: "svector lines", Result: "vector",
		Help: "Tags lines in CRFsuite's data format. Returns the labels, with the probabilities that load asked for and the separators.",
		Fn: func(c *lang.Call) (lang.Value, error) {
			return suiteOf(c).results(c, strings.NewReader(joinLines(texts(c, c.Args[0]))), "lines")
		},
	},
	{
		Name: "tagfile", Params: "string input, string output?", Result: "vector", Effects: true, Fn: tagFile,
		Help: "Tags a file. Returns what tag would, or writes the output of athanor crfsuite tag to another file.",
	},
}

type suite struct {
	holder
	loaded                   *crfsuite.Tagger
	afterItem, afterSequence string
}

func suiteOf(c *lang.Call) *suite { return c.Recv.Data().(*suite) }

func (s *suite) forget() { s.holder, s.loaded = holder{}, nil }

func (s *suite) load(c *lang.Call, args []string) error {
	loaded, err := crfsuite.NewTagger(withPackedModel(c, args))
	if err == nil {
		s.loaded = loaded
		path := c.DependOn(loaded.ModelFile())
		s.holder = holder{model: sync.OnceValues(func() (*crf.Model, error) { return crf.Load(path) })}
	}
	return err
}

// joinLines takes lines with or without their ends.
func joinLines(lines []string) string {
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, "\r\n")
	}
	return strings.Join(lines, "\n")
}

func (s *suite) results(c *lang.Call, data io.Reader, name string) (lang.Value, error) {
	if s.loaded == nil {
		return lang.Null(), s.lacking("load")
	}
	var output strings.Builder
	err := s.loaded.Tag(c.Context(), data, name, &output)
	var values []lang.Value
	for line := range strings.Lines(output.String()) {
		separator := s.afterSequence
		if line != "\n" {
			separator = s.afterItem
			for _, field := range s.loaded.Fields(strings.TrimSuffix(line, "\n")) {
				if number, ok := field.(float64); ok {
					values = append(values, lang.Float(number))
				} else {
					values = append(values, lang.String(field.(string)))
				}
			}
		}
		if separator != "" {
			values = append(values, lang.String(separator))
		}
	}
	return lang.VectorOf(values), err
}

func tagFile(c *lang.Call) (lang.Value, error) {
	s, name := suiteOf(c), c.DependOn(c.Args[0].String())
	input, err := os.Open(name)
	if err != nil {
		return lang.Null(), cmp.Or(textfile.Check(name), err)
	}
	defer input.Close()
	if len(c.Args) == 1 || s.loaded == nil {
		return s.results(c, input, name)
	}
	job := pipeline.Job{Output: c.Args[1].String()}
	if err := job.Spare(name, s.loaded.ModelFile()); err != nil {
		return lang.Null(), err
	}
	output, err := atomicfile.Create(job.Output)
	if err != nil {
		return lang.Null(), err
	}
	defer output.Discard()
	if err := s.loaded.Tag(c.Context(), input, name, output); err != nil {
		return lang.Null(), err
	}
	return lang.VectorOf([]lang.Value{}), output.Commit()
}
