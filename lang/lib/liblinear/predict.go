package liblinear

import (
	"errors"
	"fmt"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/linear"
	"github.com/athanor-nlp/athanor/ml/metrics"
)

// results collects what the predicting methods return.
type results struct {
	*lang.Call
	model  *linear.Model
	values []lang.Value
}

func (r *results) add(p linear.Prediction) error {
	value := lang.Int(int64(p.Label))
	if r.model.Solver().Regresses() {
		value = lang.Float(p.Label)
	}
	if p.Probabilities != nil {
		byLabel := lang.NewMap(lang.TypeNamed("map"))
		byLabel.Set(r.Thread, value, lang.VectorOf(p.Probabilities))
		value = byLabel.Value()
	}
	r.values = append(r.values, value)
	return nil
}

func (r *results) vector(info bool, score linear.Score) lang.Value {
	if !info {
		return lang.VectorOf(r.values)
	}
	scores := scoreMap(r.Call, "treemap", r.model.Solver(), score)
	if labels := numberedLabels(r.model); labels.Vector().Len() > 0 {
		scores.Set(r.Thread, lang.String("labels"), labels)
	}
	return lang.VectorOf(append([]lang.Value{scores.Value()}, r.values...))
}

func predict(c *lang.Call) (lang.Value, error) {
	l := receiver(c)
	model, err := l.numbered()
	if err != nil {
		return lang.Null(), err
	}
	var labels lang.Vector
	args := append(c.Args[:len(c.Args):len(c.Args)], lang.Null(), lang.Null())
	if args[1].Kind() == lang.VectorKind {
		labels, args = args[0].Vector(), args[1:]
	}
	examples := args[0].Vector()
	if examples == nil {
		return lang.Null(), fmt.Errorf("predict takes a vector of examples, not a value of type %s", args[0].Type())
	}
	labelled := labels != nil && labels.Len() > 0
	if labelled && labels.Len() != examples.Len() {
		return lang.Null(), fmt.Errorf("there are %d labels for %d examples", labels.Len(), examples.Len())
	}

	r, format := results{Call: c, model: model}, l.format()
	var score linear.Score
	for i := range examples.Len() {
		var p linear.Prediction
		features, err := featuresOf(c, format, examples.At(i))
		if err == nil {
			p, err = model.Predict(features, args[1].Bool())
		}
		if err == nil {
			err = r.add(p)
		}
		if err != nil {
			return lang.Null(), fmt.Errorf("example %d: %w", i+1, err)
		}
		if labelled {
			score.Add(labels.At(i).Float(), p.Label)
		}
	}
	return r.vector(args[2].Bool(), score), nil
}

func predictFromFile(c *lang.Call) (lang.Value, error) {
	model, err := receiver(c).numbered()
	if err != nil {
		return lang.Null(), err
	}
	r := results{Call: c, model: model}
	score, err := model.PredictFile(c.Context(), receiver(c).format(), c.DependOn(c.Args[0].String()), c.Arg(1).Bool(), r.add)
	return r.vector(c.Arg(2).Bool(), score), err
}

func numberedLabels(model *linear.Model) lang.Value {
	var labels []int64
	for _, label := range model.Labels() {
		labels = append(labels, int64(label))
	}
	return lang.VectorOf(labels)
}

func labels(c *lang.Call) (lang.Value, error) {
	switch l := receiver(c); {
	case l.classifier != nil:
		return lang.VectorOf(l.classifier.Labels()), nil
	case l.model != nil:
		return numberedLabels(l.model), nil
	}
	return lang.Null(), errUntrained
}

func classify(c *lang.Call) (lang.Value, error) {
	classifier, err := receiver(c).textual()
	if err != nil {
		return lang.Null(), err
	}
	label, probabilities := classifier.Classify(c.Args[0].String())
	if c.Want.Kind() != lang.MapKind {
		return lang.String(label), nil
	}
	if probabilities == nil {
		return lang.Null(), errors.New("only a classifier trained with solver 0, 6 or 7 gives probabilities")
	}
	byLabel := lang.NewMap(lang.TypeNamed("treemapsf"))
	for i, label := range classifier.Labels() {
		byLabel.Set(c.Thread, lang.String(label), lang.Float(probabilities[i]))
	}
	return byLabel.Value(), nil
}

func evaluate(c *lang.Call) (lang.Value, error) {
	classifier, err := receiver(c).textual()
	if err != nil {
		return lang.Null(), err
	}
	texts, err := labelledTexts(c)
	if err != nil {
		return lang.Null(), err
	}
	report := metrics.Report{}
	for _, t := range texts {
		c.Poll()
		label, _ := classifier.Classify(t.Text)
		report.Add(t.Label, label)
	}
	if c.Want.Is(lang.Numbers) {
		return lang.Float(100 * report.Total().Recall()), nil
	}
	return lang.String(report.String()), nil
}
