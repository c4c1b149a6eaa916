package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/crf"
)

// TaggerOptions steer TrainTagger.
type TaggerOptions struct {
	// Label is the feature to learn, such as xpos, or "ner" for the sentences'
	// spans. By default it is "ner" if there are spans, and else upos.
	Label string
	// Spans says that the feature holds tags such as B-PER, to be given as spans.
	Spans bool
	// Templates name their columns; see [DefaultTaggerTemplates] for the default.
	Templates *crf.Templates
	// Lexicons are files whose entries fill the column "mark". The tagger keeps a copy.
	Lexicons []string
	// Training is by default what [DefaultTaggerTraining] returns.
	Training *crf.Options
}

// DefaultTaggerTraining returns options that suit both tags and entities.
func DefaultTaggerTraining() *crf.Options {
	return &crf.Options{Algorithm: crf.LBFGS, L1: 0.02, L2: 0.05, Iterations: 100}
}

const wordTemplates = `b
u:bias
u:form=%x[0,form]
u:word=%x[0,lower]
u:shape=%x[0,shape]
u:prefix1=%x[0,prefix1]
u:prefix2=%x[0,prefix2]
u:prefix3=%x[0,prefix3]
u:prefix4=%x[0,prefix4]
u:suffix1=%x[0,suffix1]
u:suffix2=%x[0,suffix2]
u:suffix3=%x[0,suffix3]
u:suffix4=%x[0,suffix4]
u:word-2=%x[-2,lower]
u:word-1=%x[-1,lower]
u:word+1=%x[1,lower]
u:word+2=%x[2,lower]
u:suffix-1=%x[-1,suffix3]
u:suffix+1=%x[1,suffix3]
u:shapes-1=%x[-1,shape] %x[0,shape]
u:shapes+1=%x[0,shape] %x[1,shape]
u:words-1=%x[-1,lower] %x[0,lower]
u:words+1=%x[0,lower] %x[1,lower]
`

// contextTemplates look at one more COLUMN.
const contextTemplates = `u:COLUMN=%x[0,COLUMN]
u:COLUMN-1=%x[-1,COLUMN]
u:COLUMN+1=%x[1,COLUMN]
u:COLUMN+shape=%x[0,COLUMN] %x[0,shape]
`

// DefaultTaggerTemplates returns the templates for a word's form, affixes and
// shape and those of its neighbours, and for some more columns. TrainTagger adds
// mark if there are lexicons, and for spans, lemma and upos or xpos if every
// sentence has them.
func DefaultTaggerTemplates(more ...string) string {
	text := wordTemplates
	for _, column := range more {
		text += strings.ReplaceAll(contextTemplates, "COLUMN", column)
	}
	return text
}

// ReadTaggerTemplates reads a file of templates that name their columns.
func ReadTaggerTemplates(name string) (*crf.Templates, error) {
	text, err := textfile.ReadFile(name)
	if err != nil {
		return nil, err
	}
	return crf.ParseNamedTemplates(name, text)
}

// ReadLabelled reads files of labelled sentences. Each is CoNLL-U if its first
// word has ten columns, and otherwise IOB.
func ReadLabelled(names ...string) ([]*corpora.Sentence, error) {
	var all []*corpora.Sentence
	for _, name := range names {
		text, err := textfile.ReadFile(name)
		if err != nil {
			return nil, err
		}
		format := corpora.IOB
		for line := range strings.Lines(text) {
			if line = strings.TrimFunc(line, corpora.IsSpace); line != "" && line[0] != '#' {
				if line[0] == '1' && strings.Count(line, "\t") == 9 || strings.Contains(strings.ToLower(name), ".conllu") {
					format = corpora.CoNLLU
				}
				break
			}
		}
		sentences, err := corpora.ReadAll(corpora.NewReader(strings.NewReader(text), name, format))
		if err != nil {
			return nil, err
		}
		if len(sentences) == 0 {
			return nil, fmt.Errorf("%s: the file has no sentences", name)
		}
		all = append(all, sentences...)
	}
	return all, nil
}

// TrainTagger learns a tagger from labelled sentences. The same sentences and
// options give the same tagger, whatever the number of cores.
func TrainTagger(ctx context.Context, train []*corpora.Sentence, o TaggerOptions) (*Tagger, error) {
	t := &Tagger{label: cmp.Or(o.Label, "upos")}
	if o.Label == "" && slices.ContainsFunc(train, func(s *corpora.Sentence) bool { return len(s.Spans) > 0 }) {
		t.label = spanFeature
	}
	t.spans = o.Spans || t.label == spanFeature
	for _, name := range o.Lexicons {
		if err := t.readLexicon(name); err != nil {
			return nil, err
		}
	}
	templates, err := t.chooseTemplates(train, o.Templates)
	if err != nil {
		return nil, err
	}
	data, err := t.dataset(train, templates)
	if err != nil {
		return nil, err
	}
	if t.model, err = crf.Train(ctx, data, *cmp.Or(o.Training, DefaultTaggerTraining())); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Tagger) chooseTemplates(train []*corpora.Sentence, templates *crf.Templates) (_ *crf.Templates, err error) {
	if templates == nil {
		everywhere := func(feature string) bool {
			return t.spans && !slices.ContainsFunc(train, func(s *corpora.Sentence) bool {
				return len(s.Words) > 0 && s.Words[0].Form != noValue && s.Feature(0, feature) == ""
			})
		}
		var more []string
		if len(t.table.lexicons) > 0 {
			more = append(more, markColumn)
		}
		for _, feature := range []string{"lemma", "upos", "xpos"} {
			if feature != t.label && everywhere(feature) && !slices.Contains(more, "upos") {
				more = append(more, feature)
			}
		}
		if templates, err = crf.ParseNamedTemplates("default templates", DefaultTaggerTemplates(more...)); err != nil {
			return nil, err
		}
	}
	switch t.table.setColumns(templates.Columns()); {
	case len(t.table.names) == 0:
		return nil, errors.New("the templates name no column; write them like u:word=%x[0,form]")
	case slices.Contains(t.table.names, t.label):
		return nil, fmt.Errorf("the templates read %s, which is what the tagger is to find", t.label)
	case len(t.table.lexicons) > 0 && !slices.Contains(t.table.names, markColumn):
		return nil, errors.New("no template reads the lexicons; add one like u:mark=%x[0,mark]")
	}
	return templates, nil
}

func (t *Tagger) dataset(train []*corpora.Sentence, templates *crf.Templates) (*crf.Dataset, error) {
	gold := make([][]string, len(train))
	var known []string
	for i, s := range train {
		gold[i] = t.goldLabels(s)
		if layerOf(t.label)&^Spans != 0 && t.label != "feats" && !slices.ContainsFunc(gold[i], isLabel) {
			gold[i] = nil // it was never annotated
		}
		known = append(known, gold[i]...)
	}
	slices.Sort(known)
	if known = slices.Compact(known); !slices.ContainsFunc(known, isLabel) {
		return nil, fmt.Errorf("%sno word has %s; name the feature to learn, such as upos, xpos or ner", sourceOf(train), t.label)
	}
	if err := t.adopt(known); err != nil {
		return nil, fmt.Errorf("%s%w", sourceOf(train), err)
	}

	data, unseen := crf.NewDataset(templates), slices.Clone(t.table.names)
	var scratch tableScratch
	for i, s := range train {
		if gold[i] == nil {
			continue
		}
		rows, err := t.table.rows(s, &scratch)
		if err == nil {
			err = data.Add(rows, gold[i])
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.Place(), err)
		}
		unseen = slices.DeleteFunc(unseen, func(name string) bool {
			column := slices.Index(t.table.names, name)
			return slices.ContainsFunc(rows, func(row []string) bool { return row[column] != noValue })
		})
	}
	if len(unseen) > 0 {
		return nil, fmt.Errorf("%sthe templates read the column %s, which is empty for every word", sourceOf(train), unseen[0])
	}
	return data, nil
}

func isLabel(label string) bool { return label != noValue && label != "O" }
