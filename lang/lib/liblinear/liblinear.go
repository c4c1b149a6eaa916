// Package liblinear gives scripts the type liblinear, which trains and applies
// linear models and text classifiers. docs/classifiers.md describes it.
package liblinear

import (
	"cmp"
	"errors"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/linear"
	"github.com/athanor-nlp/athanor/pipeline"
)

var learnerType = &lang.Type{
	Name:       "liblinear",
	Help:       "A linear classifier or regression on numbered features, or a text classifier: untrained, or from a file.",
	Params:     "string path?",
	Concurrent: true,
	New: func(c *lang.Call) (any, error) {
		l := new(learner)
		if len(c.Args) == 0 {
			return l, nil
		}
		return l, l.load(c.DependOn(c.Args[0].String()))
	},
}

// Library returns the library, which has the type liblinear.
func Library() *lang.Library { return library }

var library = &lang.Library{
	Names: []string{"liblinear"},
	Types: []*lang.Type{learnerType},
	Tables: []lang.Table{{On: learnerType, Methods: []lang.Method{
		{
			Name: "classify", Params: "string text", Result: "self", Fn: classify,
			Help: "Returns the label that a text classifier gives a text or, for a map, each label's probability.",
		},
		{
			Name: "cleandata", Mutates: true, Help: "Forgets the training set, and keeps the model.",
			Fn: func(c *lang.Call) (lang.Value, error) {
				receiver(c).data = nil
				return lang.Null(), nil
			},
		},
		{
			Name: "crossvalidation", Params: "map options?", Result: "self", Mutates: true, Effects: true, Fn: crossValidation,
			Help: "Cross-validates on the training set, in as many folds as the option v says, or else 5, and returns a map of scores.",
		},
		{
			Name: "evaluate", Params: "svector labels, svector texts", Result: "self", Fn: evaluate,
			Help: "Tests a text classifier. Returns a table of precision and recall by label or, for a number, the accuracy in percent.",
		},
		{Name: "labels", Result: "self", Fn: labels, Help: "Returns the model's labels, in the order of their probabilities."},
		trainMethod("load", "The same as train."),
		{
			Name: "loadmodel", Params: "string path", Mutates: true, Effects: true,
			Fn: func(c *lang.Call) (lang.Value, error) {
				return lang.Null(), receiver(c).load(c.DependOn(c.Args[0].String()))
			},
			Help: "Loads a LIBLINEAR model or a text classifier.",
		},
		{
			Name: "options", Params: "map options", Mutates: true,
			Fn:   func(c *lang.Call) (lang.Value, error) { return lang.Null(), receiver(c).configure(c, c.Args[0]) },
			Help: "Sets options for training, by the letters of LIBLINEAR's flags. The others keep their values.",
		},
		{
			Name: "predict", Params: "self labels, self examples?, bool probabilities?, bool info?", Result: "vector", Fn: predict,
			Help: "Returns a label for each example, a map from feature numbers to values; the true labels may be left out. " +
				"With probabilities each is a map from the label to those of all classes. With info, a map of scores comes first.",
		},
		{
			Name: "predictfromfile", Params: "string path, bool probabilities?, bool info?", Result: "vector", Effects: true, Fn: predictFromFile,
			Help: "The same as predict, for a file in the LIBSVM format.",
		},
		{Name: "savemodel", Params: "string path", Effects: true, Fn: saveModel, Help: "Writes the model or the text classifier to a file."},
		trainMethod("train", "Trains on a file in the LIBSVM format, or else again on the last training set, and saves the model "+
			"if there is an output. With the option v it also returns what crossvalidation does."),
		{
			Name: "trainingset", Params: "fvector labels, vector examples", Result: "self", Mutates: true, Effects: true, Fn: trainingSet,
			Help: "The same as train, on examples that are maps from feature numbers to values.",
		},
		{
			Name: "traintext", Params: "svector labels, svector texts, map options?", Mutates: true, Effects: true, Fn: trainText,
			Help: "Becomes a text classifier, trained on texts with their labels.",
		},
		{
			Name: "traintext", Params: "string path", Mutates: true, Effects: true, Fn: trainText,
			Help: "Becomes a text classifier, trained on a file with a label, a tab and a text on each line.",
		},
	}}},
}

func trainMethod(name, help string) lang.Method {
	return lang.Method{
		Name: name, Params: "string path?, map options?, string output?", Result: "self", Help: help,
		Mutates: true, Effects: true, Fn: train,
	}
}

// A learner has at most one of model and classifier.
type learner struct {
	settings   []setting
	data       *linear.Data
	model      *linear.Model
	classifier *linear.TextClassifier
}

func receiver(c *lang.Call) *learner { return c.Recv.Data().(*learner) }

var errUntrained = errors.New("there is no model yet; train one, or call loadmodel")

func (l *learner) numbered() (*linear.Model, error) {
	switch {
	case l.classifier != nil:
		return nil, errors.New("a text classifier takes strings; call classify")
	case l.model == nil:
		return nil, errUntrained
	}
	return l.model, nil
}

func (l *learner) textual() (*linear.TextClassifier, error) {
	switch {
	case l.model != nil:
		return nil, errors.New("this model takes numbered features, not text; call predict, or train it with traintext")
	case l.classifier == nil:
		return nil, errUntrained
	}
	return l.classifier, nil
}

func (l *learner) load(path string) (err error) {
	loaded := *l
	if loaded.model, loaded.classifier = nil, nil; linear.IsTextClassifier(path) {
		loaded.classifier, err = linear.LoadText(path)
	} else {
		loaded.model, err = linear.Load(path)
	}
	if err == nil {
		*l = loaded
	}
	return err
}

func saveModel(c *lang.Call) (lang.Value, error) {
	switch l, path := receiver(c), c.Args[0].String(); {
	case l.model != nil:
		return lang.Null(), l.model.Save(path)
	case l.classifier != nil:
		return lang.Null(), l.classifier.Save(path)
	}
	return lang.Null(), errUntrained
}

// Stage labels sentences, under the key "label" unless nlp.add gives another.
func (l *learner) Stage(_ *lang.Call, key string) (pipeline.Stage, error) {
	classifier, err := l.textual()
	if err != nil {
		return nil, err
	}
	return pipeline.Classify(classifier, cmp.Or(key, "label"))
}
