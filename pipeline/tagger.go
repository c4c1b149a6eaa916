package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/ml/metrics"
)

// A Tagger is a stage that labels words with a CRF. It writes the labels into
// one feature of each word, or marks spans with them. In that case it replaces
// the spans that have one of its labels, and leaves the others.
type Tagger struct {
	model *crf.Model
	label string // the feature that holds the right answers
	spans bool
	table wordTable

	lexiconFiles [][]byte
	attributes   *crf.Templates // for a model that has no templates of its own
}

// spanFeature names a sentence's spans where a feature of words is expected.
const spanFeature = "ner"

// NewTagger makes a stage of a model that CRFsuite or Wapiti could have trained.
// It writes the feature that label names, or spans for "ner".
//
// For a model with templates, features names the columns of its data, such as
// form and upos. For one without, each is a template of an attribute, such as
// "w[-1]=%x[-1,form]"; __BOS__ and __EOS__ are added at a sentence's ends.
func NewTagger(model *crf.Model, label string, features ...string) (*Tagger, error) {
	t := &Tagger{model: model, label: label, spans: label == spanFeature}
	needed, rows := model.Columns()
	switch {
	case !rows && len(features) == 0:
		return nil, errors.New(`a model of CRFsuite does not say how its attributes are made; give templates such as "w[0]=%x[0,form]"`)
	case !rows:
		var err error
		if t.attributes, err = crf.ParseNamedTemplates("templates", "u"+strings.Join(features, "\nu")); err != nil {
			return nil, err
		}
		features = t.attributes.Columns()
	case len(features) == 0 && needed <= 1:
		features = []string{"form"}
	case len(features) < needed:
		return nil, fmt.Errorf("the model reads %d columns; name the feature in each, such as form and upos", needed)
	}
	t.table.setColumns(features)
	return t, t.adopt(model.Labels())
}

// adopt checks that the tagger can write its labels.
func (t *Tagger) adopt(labels []string) error {
	if t.label == "" || t.label == "form" || t.label == "head" || t.label == "id" {
		return fmt.Errorf("a tagger cannot write %q; choose upos, xpos, another feature, or ner for spans", t.label)
	}
	for _, label := range labels {
		if t.spans {
			for _, span := range corpora.SpansFromTags([]string{spanTag(label)}) {
				t.table.hidden = append(t.table.hidden, span.Label)
			}
		} else if err := t.write(&corpora.Sentence{Words: []corpora.Word{{Form: "a"}}}, []string{label}); err != nil {
			return err
		}
	}
	slices.Sort(t.table.hidden)
	t.table.hidden = slices.Compact(t.table.hidden)
	return nil
}

// Describe says what the tagger's features read, and what it writes.
func (t *Tagger) Describe() Description {
	d := Description{Name: "tagger " + t.label, Needs: Words, Gives: layerOf(t.label) &^ Tree}
	if t.spans {
		d.Gives = Spans
	}
	for _, column := range t.table.names {
		d.Needs |= layerOf(column)
	}
	return d
}

func layerOf(feature string) Layers {
	switch feature {
	case "upos", "xpos", "feats":
		return Tags
	case "lemma":
		return Lemmas
	case "deprel", "head":
		return Tree
	case spanFeature, spanColumn:
		return Spans
	}
	return 0
}

// NewWorker returns a worker that labels sentences.
func (t *Tagger) NewWorker() Worker {
	var scratch tableScratch
	return func(_ context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		for _, s := range batch {
			labels, err := t.predict(s, &scratch)
			if err == nil {
				err = t.write(s, labels)
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", s.Place(), err)
			}
		}
		return batch, nil
	}
}

func (t *Tagger) predict(s *corpora.Sentence, scratch *tableScratch) ([]string, error) {
	rows, err := t.table.rows(s, scratch)
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	if t.attributes == nil {
		return t.model.Tag(rows)
	}
	items, err := t.attributes.Items(rows)
	if err != nil {
		return nil, err
	}
	items[0] = append(items[0], crf.Attribute{Name: "__BOS__", Value: 1})
	items[len(items)-1] = append(items[len(items)-1], crf.Attribute{Name: "__EOS__", Value: 1})
	return t.model.Tag(items)
}

// noValue is the label of a word that lacks the feature.
const noValue = "_"

func (t *Tagger) write(s *corpora.Sentence, labels []string) error {
	if t.spans {
		s.Spans = slices.DeleteFunc(s.Spans, func(span corpora.Span) bool { return slices.Contains(t.table.hidden, span.Label) })
		for _, span := range decodeSpans(labels) {
			s.AddSpan(span)
		}
		return nil
	}
	for i, label := range labels {
		if label == noValue {
			label = ""
		}
		if label == "" && (t.label == "upos" || t.label == "deprel") {
			continue // these cannot be taken away
		}
		if err := s.SetFeature(i, t.label, label); err != nil {
			return err
		}
	}
	return nil
}

// spanTag rewrites as B-PER the other ways in which models label spans: PER_b,
// and a bare PER for each word of one.
func spanTag(label string) string {
	n := len(label)
	switch {
	case label == "O" || label == "null" || label == noValue || label == "":
		return "O"
	case len(corpora.SpansFromTags([]string{label})) > 0:
		return label
	case n > 2 && strings.IndexByte("_-", label[n-2]) >= 0 && strings.IndexByte("bBiI", label[n-1]) >= 0:
		return strings.ToUpper(label[n-1:]) + "-" + label[:n-2]
	}
	return "I-" + label
}

// decodeSpans spoils the labels.
func decodeSpans(labels []string) []corpora.Span {
	for i, label := range labels {
		labels[i] = spanTag(label)
	}
	return corpora.SpansFromTags(labels)
}

// goldLabels returns the right label of each word. Spans become BIOES tags, and
// of those that overlap, the first is kept.
func (t *Tagger) goldLabels(s *corpora.Sentence) []string {
	labels := make([]string, len(s.Words))
	for i := range labels {
		if labels[i] = s.Feature(i, t.label); labels[i] == "" {
			labels[i] = noValue
		}
	}
	if !t.spans {
		return labels
	}
	spans := s.Spans
	if t.label != spanFeature {
		spans = decodeSpans(labels)
	}
	for i := range labels {
		labels[i] = "O"
	}
	end := 0
	for _, span := range spans {
		if span.From < end || span.From >= span.To || span.To > len(labels) {
			continue
		}
		for i := span.From + 1; i < span.To; i++ {
			labels[i] = "I-" + span.Label
		}
		labels[span.From], labels[span.To-1], end = "B-"+span.Label, "E-"+span.Label, span.To
		if span.From+1 == span.To {
			labels[span.From] = "S-" + span.Label
		}
	}
	return labels
}

// Evaluate tags labelled sentences without changing them, and scores each label.
// A span is right only if both its ends are.
func (t *Tagger) Evaluate(gold []*corpora.Sentence) (metrics.Report, error) {
	report, needs := metrics.Report{}, t.Describe().Needs
	var scratch tableScratch
	for _, s := range gold {
		predicted, err := t.predict(s, &scratch)
		if lacking := needs.lackedBy(s); lacking != 0 {
			err = fmt.Errorf("the tagger needs %s, which this sentence lacks", lacking)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.Place(), err)
		}
		right := t.goldLabels(s)
		if t.spans {
			scoreSpans(report, decodeSpans(right), decodeSpans(predicted))
			continue
		}
		for i, label := range right {
			report.Add(label, predicted[i])
		}
	}
	delete(report, noValue)
	if report.Total().Gold == 0 {
		return nil, fmt.Errorf("%sno word has %s, so there is nothing to score against", sourceOf(gold), t.label)
	}
	return report, nil
}

func scoreSpans(report metrics.Report, gold, predicted []corpora.Span) {
	missed := make(map[corpora.Span]bool, len(gold))
	for _, span := range gold {
		missed[span] = true
	}
	for _, span := range predicted {
		if missed[span] {
			report.Add(span.Label, span.Label)
			delete(missed, span)
		} else {
			report.Add("", span.Label)
		}
	}
	for span := range missed {
		report.Add(span.Label, "")
	}
}

// sourceOf starts a message about some sentences with the name of their file.
func sourceOf(sentences []*corpora.Sentence) string {
	if len(sentences) == 0 || sentences[0].Doc == nil {
		return ""
	}
	return sentences[0].Doc.Name + ": "
}
