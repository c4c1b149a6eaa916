package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/ml/onnx"
)

// ONNX returns a stage that applies a model to each sentence. The model must stay
// open while the stage is in use. What it writes depends on the model's task:
//
//   - One that tags writes the feature that target names, or marks spans for
//     "ner". By default it marks spans if its labels are those of spans, and
//     writes upos if they are universal tags. Its spans yield to those of the
//     input, lexicons and grammars. They replace those of earlier models that
//     they overlap, and all that have one of its labels.
//   - One that classifies writes its best label into the comment that target
//     names, by default "label", and the score into that name with "_score".
//   - One that embeds sets the sentence's Vector, and takes no target.
func ONNX(model *onnx.Model, target string) (Stage, error) {
	task, err := model.Task()
	if err != nil {
		return nil, err
	}
	var stage onnxStage
	switch task {
	case onnx.Tagging:
		stage, err = onnxTagger(model, target)
	case onnx.Classification:
		stage, err = onnxClassifier(model, cmp.Or(target, "label"))
	default:
		stage, err = onnxEmbedder(model, target)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", model, err)
	}
	return stage, nil
}

type onnxStage struct {
	writes   string
	gives    Layers
	annotate func(context.Context, []*corpora.Sentence) error
}

func (o onnxStage) Describe() Description {
	return Description{Name: "onnx " + o.writes, Needs: Words, Gives: o.gives}
}

func (o onnxStage) NewWorker() Worker {
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		err := o.annotate(ctx, batch)
		if err == nil || ctx.Err() != nil {
			return batch, err
		}
		// Find the sentences at fault.
		kept := batch[:0]
		for _, s := range batch {
			if err := o.annotate(ctx, []*corpora.Sentence{s}); err == nil {
				kept = append(kept, s)
			} else if err := Reject(ctx, s, fmt.Errorf("%s: %w", s.Place(), err)); err != nil {
				return nil, err
			}
		}
		return kept, nil
	}
}

func onnxTagger(model *onnx.Model, target string) (onnxStage, error) {
	labels := model.Labels()
	if target = cmp.Or(target, usualTarget(labels)); target == "" {
		return onnxStage{}, fmt.Errorf("its labels, such as %s, are neither universal tags nor tags of spans; say where they go: "+
			"xpos, a feature of your own, or ner for spans", labels[0])
	}
	// A Tagger without a CRF still knows which labels can be written, and how.
	writer := &Tagger{label: target, spans: target == spanFeature}
	if err := writer.adopt(labels); err != nil {
		return onnxStage{}, err
	}
	return onnxStage{target, writer.Describe().Gives, func(ctx context.Context, batch []*corpora.Sentence) error {
		forms := make([][]string, len(batch))
		for i, s := range batch {
			forms[i] = make([]string, len(s.Words))
			for j := range s.Words {
				forms[i][j] = s.Words[j].Form
			}
		}
		tags, err := model.Tag(ctx, forms...)
		for i := 0; i < len(tags) && err == nil; i++ {
			names := forms[i]
			for j, tag := range tags[i] {
				names[j] = tag.Name
			}
			if writer.spans {
				guessAgain(batch[i], decodeSpans(names), writer.table.hidden)
			} else {
				err = writer.write(batch[i], names)
			}
		}
		return err
	}}, nil
}

// usualTarget returns "" if the labels do not show what they are for.
func usualTarget(labels []string) string {
	if (&Tagger{label: "upos"}).adopt(labels) == nil {
		return "upos"
	}
	notOfSpans := func(label string) bool { return spanTag(label) != label }
	// Some taggers have O for padding, but no span is called "," or ".".
	isPunctuation := func(label string) bool { return label != noValue && !strings.ContainsFunc(label, isAlphanumeric) }
	if slices.Contains(labels, "O") && !slices.ContainsFunc(labels, isPunctuation) || !slices.ContainsFunc(labels, notOfSpans) {
		return spanFeature
	}
	return ""
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// guessAgain puts a model's spans in the place of what earlier models made of the
// same words or labels.
func guessAgain(s *corpora.Sentence, spans []corpora.Span, labels []string) {
	s.Spans = slices.DeleteFunc(s.Spans, func(old corpora.Span) bool {
		overlaps := func(span corpora.Span) bool { return old.From < span.To && span.From < old.To }
		return old.Guessed && (slices.Contains(labels, old.Label) || slices.ContainsFunc(spans, overlaps))
	})
	for _, span := range spans {
		span.Guessed = true
		s.AddSpan(span)
	}
}

func onnxClassifier(model *onnx.Model, key string) (onnxStage, error) {
	return onnxStage{key, 0, func(ctx context.Context, batch []*corpora.Sentence) error {
		ranked, err := model.Classify(ctx, unwrapped(batch)...)
		for i := 0; i < len(ranked) && err == nil; i++ {
			best, s := ranked[i][0], batch[i]
			err = cmp.Or(s.SetComment(key, best.Name), s.SetComment(key+"_score", strconv.FormatFloat(float64(best.Score), 'f', 4, 32)))
		}
		return err
	}}, checkLabelKey(key)
}

func onnxEmbedder(model *onnx.Model, target string) (onnxStage, error) {
	if target != "" {
		return onnxStage{}, fmt.Errorf("it gives each sentence a vector, and has no labels to write into %q", target)
	}
	return onnxStage{"vectors", 0, func(ctx context.Context, batch []*corpora.Sentence) error {
		vectors, err := model.Embed(ctx, unwrapped(batch)...)
		for i, vector := range vectors {
			batch[i].Vector = vector
		}
		return err
	}}, nil
}

// unwrapped returns each text on one line, since some tokenisers would see where a file's lines end.
func unwrapped(batch []*corpora.Sentence) []string {
	texts := make([]string, len(batch))
	for i, s := range batch {
		texts[i] = strings.Join(strings.FieldsFunc(s.Text, corpora.IsSpace), " ")
	}
	return texts
}
