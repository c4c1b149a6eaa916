// Package lexicon gives scripts the type transducer, which is a lexicon that
// can grow. docs/lexicons.md describes it.
package lexicon

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/pipeline"
	"github.com/athanor-nlp/athanor/transducer"
)

var transducerType = &lang.Type{
	Name:       "transducer",
	Help:       `A lexicon of forms with their lemmas and tags: empty, from a file, or "en" for the built-in English.`,
	Params:     "string path?",
	Concurrent: true,
	New: func(c *lang.Call) (any, error) {
		l := new(lexicon)
		if len(c.Args) == 0 {
			l.set(new(transducer.Lexicon))
			return l, nil
		}
		return l, l.load(c)
	},
}

// Library returns the library, which has the type transducer and the constants for its edits.
func Library() *lang.Library { return library }

var library = &lang.Library{
	Names: []string{"transducer"},
	Types: []*lang.Type{transducerType},
	Variables: []lang.Variable{
		edit("a_first", transducer.First, "Lets a fuzzy look-up find forms with another first character."),
		edit("a_change", transducer.Change, "Lets a fuzzy look-up replace a character."),
		edit("a_delete", transducer.Delete, "Lets a fuzzy look-up drop a character from the word."),
		edit("a_insert", transducer.Insert, "Lets a fuzzy look-up add a character to the word."),
		edit("a_switch", transducer.Switch, "Lets a fuzzy look-up exchange two neighbouring characters."),
		edit("a_nocase", transducer.Recase, "Lets a fuzzy look-up change the case of a letter, at a cost of 0.1."),
	},
	Tables: []lang.Table{{On: transducerType, Methods: []lang.Method{
		{
			Name: "add", Params: "self entries, bool norm?, int encoding?", Mutates: true, Fn: add,
			Help: "Adds a map from forms to analyses, or a vector of forms each followed by its analysis. " +
				"With norm the lexicon ignores case; text that is not UTF-8 is read as ISO 8859-encoding.",
		},
		{
			Name: "build", Params: "string source, string output, bool norm?, int encoding?", Mutates: true, Effects: true, Fn: build,
			Help: "Builds a lexicon file from a source in any format that athanor lexicon build detects, and becomes that lexicon.",
		},
		patternMethod("compile", "The same as compilergx."),
		patternMethod("compileRgx", "The same as compilergx."),
		patternMethod("compilergx", "Adds the strings that a pattern matches; its !n gives them the nth features. "+
			"With an output, stores the lexicon there too."),
		{
			Name: "load", Params: "string path", Mutates: true, Effects: true,
			Fn:   func(c *lang.Call) (lang.Value, error) { return lang.Null(), receiver(c).load(c) },
			Help: `Becomes the lexicon in a file, or the built-in English for "en".`,
		},
		{
			Name: "lookdown", Params: "string analysis", Result: "self", Fn: lookdown,
			Help: "Returns the forms that have a lemma and tags: all for a vector, otherwise the first.",
		},
		{
			Name: "lookup", Params: "string word, float threshold?, int edits?", Result: "self", Fn: lookup,
			Help: "Returns the readings of a word, each a lemma, a tab and tags: all for a vector, otherwise the first. " +
				"With a threshold, also those of the forms that the a_ edits reach at no greater cost, nearest first.",
		},
		{Name: "parse", Params: "string text", Result: "vector", Fn: process, Help: "The same as process."},
		{
			Name: "process", Params: "string text", Result: "vector", Fn: process,
			Help: "Divides text into its longest entries and other tokens. Returns a vector for each: its text, then its readings, " +
				"whose tags begin with its start and end in bytes and in characters.",
		},
		{
			Name: "store", Params: "string output, bool norm?, int encoding?", Effects: true, Fn: store,
			Help: "Writes the lexicon to a file, with other settings if they are given.",
		},
	}}},
}

func edit(name string, edit transducer.Edits, help string) lang.Variable {
	return lang.Variable{
		Name: name, Help: help, Type: lang.TypeNamed("int"),
		Init: func(*lang.Thread) lang.Value { return lang.Int(int(edit)) },
	}
}

func patternMethod(name, help string) lang.Method {
	return lang.Method{
		Name: name, Params: "string pattern, svector features, string output?", Help: help,
		Mutates: true, Effects: true, Fn: compilePattern,
	}
}

// A lexicon is built when it is first searched after a change, so that adding
// entries one at a time is cheap. That search may run beside others.
type lexicon struct {
	mutex   sync.Mutex
	builder *transducer.Builder
	built   atomic.Pointer[transducer.Lexicon] // nil after a change
}

func receiver(c *lang.Call) *lexicon { return c.Recv.Data().(*lexicon) }

func (l *lexicon) set(lex *transducer.Lexicon) {
	l.builder = lex.Extend()
	l.built.Store(lex)
}

func (l *lexicon) change() *transducer.Builder {
	l.built.Store(nil)
	return l.builder
}

func (l *lexicon) current() (*transducer.Lexicon, error) {
	if lex := l.built.Load(); lex != nil {
		return lex, nil
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	lex, err := l.builder.Build()
	l.built.Store(lex)
	return lex, err
}

func (l *lexicon) load(c *lang.Call) error {
	path := c.Args[0].String()
	open := func() (*transducer.Lexicon, error) { return transducer.Open(c.DependOn(path)) }
	if path == "en" {
		open = transducer.English
	}
	lex, err := open()
	if err == nil {
		l.set(lex)
	}
	return err
}

// Stage marks the entries as spans or, without a label, gives words their
// lemmas. It overrides those they have unless nlp.add's third argument is false.
func (l *lexicon) Stage(c *lang.Call, label string) (pipeline.Stage, error) {
	lex, err := l.current()
	switch {
	case err != nil:
		return nil, err
	case len(c.Args) > 3 || len(c.Args) == 3 && label != "":
		return nil, errors.New(`a transducer is added as add(t, "LABEL") for spans, add(t) for lemmas, or add(t, "", false) for missing lemmas`)
	case label != "":
		return pipeline.LexiconSpans(lex, label), nil
	}
	return pipeline.LexiconLemmas(lex, len(c.Args) < 3 || c.Args[2].Bool()), nil
}

// configure applies the optional arguments norm and encoding.
func configure(b *transducer.Builder, args []lang.Value) error {
	if len(args) > 1 {
		latin := int(args[1].Int())
		if _, err := (&transducer.Builder{Latin: latin}).Build(); err != nil {
			return err
		}
		b.Latin = latin
	}
	if len(args) > 0 {
		b.FoldCase = args[0].Bool()
	}
	return nil
}

func add(c *lang.Call) (lang.Value, error) {
	var texts []string
	kind := c.Args[0].Kind()
	if kind != lang.MapKind && kind != lang.VectorKind {
		return lang.Null(), fmt.Errorf("add takes a map or a vector, not a value of type %s", c.Args[0].Type())
	}
	for key, value := range c.Items(c.Args[0]) {
		if kind == lang.MapKind {
			texts = append(texts, c.Text(key))
		}
		texts = append(texts, c.Text(value))
	}
	if len(texts)%2 != 0 {
		return lang.Null(), fmt.Errorf("the vector has an odd number of values, so the form %.40q has no analysis", texts[len(texts)-1])
	}
	// Work on a copy, so that a faulty entry leaves the lexicon as it was.
	draft := *receiver(c).builder
	err := configure(&draft, c.Args[1:])
	for i := 0; i < len(texts) && err == nil; i += 2 {
		err = draft.Add(texts[i], texts[i+1])
	}
	if err == nil {
		*receiver(c).change() = draft
	}
	return lang.Null(), err
}

func build(c *lang.Call) (lang.Value, error) {
	var b transducer.Builder
	if err := configure(&b, c.Args[2:]); err != nil {
		return lang.Null(), err
	}
	source, err := os.Open(c.DependOn(c.Args[0].String()))
	if err != nil {
		return lang.Null(), err
	}
	defer source.Close()
	if err := spare.Inputs(c.Args[1].String(), source.Name()); err != nil {
		return lang.Null(), err
	}
	if _, err := b.AddSource(source, source.Name(), ""); err != nil {
		return lang.Null(), err
	}
	lex, err := save(&b, c.Args[1])
	if err == nil {
		receiver(c).set(lex)
	}
	return lang.Null(), err
}

func save(b *transducer.Builder, output lang.Value) (*transducer.Lexicon, error) {
	lex, err := b.Build()
	if err != nil {
		return nil, err
	}
	return lex, lex.Save(output.String())
}

func compilePattern(c *lang.Call) (lang.Value, error) {
	var features []string
	for _, value := range c.Items(c.Args[1]) {
		features = append(features, value.String())
	}
	b := receiver(c).change()
	err := b.AddPattern(c.Args[0].String(), features...)
	if err == nil && len(c.Args) > 2 {
		_, err = save(b, c.Args[2])
	}
	return lang.Null(), err
}

func store(c *lang.Call) (lang.Value, error) {
	lex, err := receiver(c).current()
	if err != nil {
		return lang.Null(), err
	}
	b := lex.Extend()
	if err = configure(b, c.Args[1:]); err == nil {
		_, err = save(b, c.Args[0])
	}
	return lang.Null(), err
}
