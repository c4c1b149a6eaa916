// Package taggers gives scripts the types crfsuite and wapiti. Each runs its
// tool's command lines, trains on labelled sentences, and is a stage.
// docs/crf.md describes them.
package taggers

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/pipeline"
)

// Library returns the library, which has the types crfsuite and wapiti.
func Library() *lang.Library { return library }

var library = &lang.Library{
	Names: []string{"crfsuite", "wapiti"},
	Types: []*lang.Type{crfsuiteType, wapitiType},
	Tables: []lang.Table{
		{On: crfsuiteType, Methods: slices.Concat(crfsuiteMethods, taggerMethods)},
		{On: wapitiType, Methods: slices.Concat(wapitiMethods, taggerMethods)},
	},
}

var taggerMethods = []lang.Method{
	{
		Name: "evaluate", Params: "string labelled", Result: "self", Effects: true, Fn: evaluate,
		Help: "Scores the tagger on a CoNLL-U or IOB file. Returns the precision, recall and F1 of each label: as a table, or for a map, by label.",
	},
	{
		Name: "fit", Params: "self labelled, map options?", Mutates: true, Effects: true, Fn: fit,
		Help: "Becomes a tagger of sentences, trained on a CoNLL-U or IOB file or a vector of them. The options are those of " +
			"athanor tagger train: label, spans, templates, lexicon, algorithm, l1, l2, iterations and jobs.",
	},
	{
		Name: "save", Params: "string path", Effects: true, Fn: save,
		Help: "Writes the tagger that fit made, for a declaration or for athanor annotate --tagger to load.",
	},
}

// A holder is what both types have: a tagger of sentences, or a tool's model.
type holder struct {
	tagger *pipeline.Tagger
	model  func() (*crf.Model, error) // nil if there is none
}

func (h *holder) held() *holder { return h }

func holderOf(c *lang.Call) *holder { return c.Recv.Data().(interface{ held() *holder }).held() }

// open loads a tagger's file, or else leaves the file to loadModel.
func (h *holder) open(path string, loadModel func() error) error {
	tagger, err := pipeline.LoadTagger(path)
	switch {
	case errors.Is(err, envelope.ErrForeign):
		return loadModel()
	case err == nil:
		*h = holder{tagger: tagger}
	}
	return err
}

// lacking explains why a method finds no model of its tool.
func (h *holder) lacking(loader string) error {
	if h.tagger != nil {
		return errors.New("this is a tagger of sentences: add it to a pipeline to apply it")
	}
	return fmt.Errorf("no model is loaded; call %s first", loader)
}

// Stage gives a tagger of sentences as it is. A tool's model needs to be told
// what it writes and what it reads.
func (h *holder) Stage(c *lang.Call, label string) (pipeline.Stage, error) {
	switch {
	case h.tagger != nil && len(c.Args) > 1:
		return nil, errors.New("this tagger knows what it reads and writes, so add takes nothing more")
	case h.tagger != nil:
		return h.tagger, nil
	case h.model == nil:
		return nil, errors.New("the tagger is empty; call fit, or load a model")
	case label == "":
		return nil, errors.New(`say what the model writes and reads, as in add(model, "ner", ["form", "upos"])`)
	}
	model, err := h.model()
	if err != nil {
		return nil, err
	}
	return pipeline.NewTagger(model, label, texts(c, c.Args[2:]...)...)
}

// texts returns the strings in some values, each a string or a vector of them.
func texts(c *lang.Call, values ...lang.Value) []string {
	var list []string
	for _, value := range values {
		if value.Kind() != lang.VectorKind {
			list = append(list, c.Text(value))
			continue
		}
		for item := range c.Values(value, lang.Any) {
			list = append(list, c.Text(item))
		}
	}
	return list
}

// inputs is texts for the names of files that are about to be read.
func inputs(c *lang.Call, value lang.Value) []string {
	paths := texts(c, value)
	for _, path := range paths {
		c.DependOn(path)
	}
	return paths
}

func fit(c *lang.Call) (lang.Value, error) {
	options, err := fitOptions(c)
	if err != nil {
		return lang.Null(), err
	}
	train, err := pipeline.ReadLabelled(inputs(c, c.Args[0])...)
	if err != nil {
		return lang.Null(), err
	}
	tagger, err := pipeline.TrainTagger(c.Context(), train, options)
	if err == nil {
		c.Recv.Data().(interface{ forget() }).forget()
		holderOf(c).tagger = tagger
	}
	return lang.Null(), err
}

func fitOptions(c *lang.Call) (o pipeline.TaggerOptions, err error) {
	o.Training = pipeline.DefaultTaggerTraining()
	setters := map[string]func(lang.Value){
		"label":      func(v lang.Value) { o.Label = c.Text(v) },
		"spans":      func(v lang.Value) { o.Spans = v.Bool() },
		"templates":  func(v lang.Value) { o.Templates, err = templatesOf(c, v) },
		"lexicon":    func(v lang.Value) { o.Lexicons = inputs(c, v) },
		"algorithm":  func(v lang.Value) { o.Training.Algorithm = crf.Algorithm(c.Text(v)) },
		"l1":         func(v lang.Value) { o.Training.L1 = v.Float() },
		"l2":         func(v lang.Value) { o.Training.L2 = v.Float() },
		"iterations": func(v lang.Value) { o.Training.Iterations = int(v.Int()) },
		"jobs":       func(v lang.Value) { o.Training.Workers = int(v.Int()) },
	}
	if len(c.Args) < 2 {
		return o, nil
	}
	for key, value := range c.Items(c.Args[1]) {
		set, ok := setters[key.String()]
		if !ok {
			return o, fmt.Errorf("fit has no option %q%s", key.String(), lang.Suggest(key.String(), slices.Sorted(maps.Keys(setters))))
		}
		if set(value); err != nil {
			return o, err
		}
	}
	return o, o.Training.Check()
}

// templatesOf takes a vector of templates, or the name of a file of them.
func templatesOf(c *lang.Call, v lang.Value) (*crf.Templates, error) {
	if v.Kind() == lang.VectorKind {
		return crf.ParseNamedTemplates("templates", strings.Join(texts(c, v), "\n"))
	}
	return pipeline.ReadTaggerTemplates(c.DependOn(c.Text(v)))
}

var errNoTagger = errors.New("there is no tagger of sentences; call fit, or declare the variable with a tagger's file")

func evaluate(c *lang.Call) (lang.Value, error) {
	tagger := holderOf(c).tagger
	if tagger == nil {
		return lang.Null(), errNoTagger
	}
	gold, err := pipeline.ReadLabelled(inputs(c, c.Args[0])...)
	if err != nil {
		return lang.Null(), err
	}
	report, err := tagger.Evaluate(gold)
	if err != nil || c.Want.Kind() != lang.MapKind {
		return lang.String(report.String()), err
	}
	byLabel := lang.NewMap(lang.TypeNamed("treemap"))
	for label, counts := range report {
		scores := lang.NewMap(lang.TypeNamed("treemapsf"))
		scores.Set(c.Thread, lang.String("precision"), lang.Float(counts.Precision()))
		scores.Set(c.Thread, lang.String("recall"), lang.Float(counts.Recall()))
		scores.Set(c.Thread, lang.String("f1"), lang.Float(counts.F1()))
		byLabel.Set(c.Thread, lang.String(label), scores.Value())
	}
	return byLabel.Value(), nil
}

func save(c *lang.Call) (lang.Value, error) {
	tagger := holderOf(c).tagger
	if tagger == nil {
		return lang.Null(), errNoTagger
	}
	var file bytes.Buffer
	if _, err := tagger.WriteTo(&file); err != nil {
		return lang.Null(), err
	}
	return lang.Null(), atomicfile.WriteFile(c.Args[0].String(), file.Bytes())
}

// A tool runs command lines.
type tool = func(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error

// flushing shows a log as it grows.
type flushing struct {
	thread *lang.Thread
	w      io.Writer
}

func (f flushing) Write(p []byte) (int, error) {
	n, err := f.w.Write(p)
	return n, errors.Join(err, f.thread.Flush())
}

// run runs a command line, with all its output on standard error.
func run(c *lang.Call, command tool, args []string) error {
	log := flushing{c.Thread, c.Stderr()}
	return command(c.Context(), args, c.Stdin(), log, log)
}
