package liblinear

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/linear"
)

// Options are kept as they were given, since their defaults depend on what is trained.
type setting struct{ name, value string }

// A plan is what the settings come to.
type plan struct {
	linear.Options
	format linear.Format
	folds  int
	quiet  bool
}

// The language's manual numbers the regressions without a gap, and has a slip in one name.
var solverAliases = map[string]string{"8": "11", "9": "12", "10": "13", "L2R_L2LOSS_SVR = 11": "11"}

func (p *plan) set(name, value string) (err error) {
	switch name {
	case "v":
		if p.folds, err = strconv.Atoi(value); err != nil || p.folds < 0 || p.folds == 1 {
			return fmt.Errorf("option v needs at least 2 folds, or 0 for none, not %q", value)
		}
	case "q":
		p.quiet, err = strconv.ParseBool(value)
	case "zero-based":
		p.format.ZeroBased, err = strconv.ParseBool(value)
	case "s":
		value = strings.Trim(value, `'"`)
		return p.Set(name, cmp.Or(solverAliases[value], value))
	default:
		return p.Set(name, value)
	}
	if err != nil {
		return fmt.Errorf("option %s needs 0 or 1, not %q", name, value)
	}
	return nil
}

// configure takes all of a map of options, or none.
func (l *learner) configure(c *lang.Call, options lang.Value) error {
	if options.IsNull() {
		return nil
	}
	settings := slices.Clone(l.settings)
	for key, value := range c.Items(options) {
		s := setting{c.Text(key), c.Text(value)}
		if value.Kind() == lang.FloatKind {
			s.value = strconv.FormatFloat(value.Float(), 'f', -1, 64) // Text would round it
		}
		if err := new(plan).set(s.name, s.value); err != nil {
			return err
		}
		settings = append(slices.DeleteFunc(settings, func(old setting) bool { return old.name == s.name }), s)
	}
	l.settings = settings
	return nil
}

func (l *learner) over(defaults linear.Options) plan {
	p := plan{Options: defaults}
	for _, s := range l.settings {
		_ = p.set(s.name, s.value) // configure has checked it
	}
	return p
}

func (l *learner) format() linear.Format { return l.over(linear.Options{}).format }

// plan also connects progress and warnings to the script's standard error.
func (l *learner) plan(c *lang.Call, defaults linear.Options) plan {
	p, stderr := l.over(defaults), c.Stderr()
	if !p.quiet {
		p.Log = stderr
	}
	p.Warn = func(message string) { fmt.Fprintln(stderr, "warning:", message) }
	return p
}

var errNoData = errors.New("there is no training set; call train with a file, or trainingset")

func train(c *lang.Call) (lang.Value, error) {
	l := receiver(c)
	if err := l.configure(c, c.Arg(1)); err != nil {
		return lang.Null(), err
	}
	if len(c.Args) > 2 {
		if err := spare.Inputs(c.Args[2].String(), c.Args[0].String()); err != nil {
			return lang.Null(), err
		}
	}
	data := l.data
	if len(c.Args) > 0 {
		var err error
		if data, err = l.format().ReadFile(c.Context(), c.DependOn(c.Args[0].String())); err != nil {
			return lang.Null(), err
		}
	}
	scores, err := l.train(c, data)
	if err == nil && len(c.Args) > 2 {
		err = l.model.Save(c.Args[2].String())
	}
	return scores, err
}

func trainingSet(c *lang.Call) (lang.Value, error) {
	l, labels, examples := receiver(c), c.Args[0].Vector(), c.Args[1].Vector()
	if labels.Len() != examples.Len() {
		return lang.Null(), fmt.Errorf("there are %d labels for %d examples", labels.Len(), examples.Len())
	}
	data, format := new(linear.Data), l.format()
	for i := range examples.Len() {
		features, err := featuresOf(c, format, examples.At(i))
		if err != nil {
			return lang.Null(), fmt.Errorf("example %d: %w", i+1, err)
		}
		if err := data.Add(labels.At(i).Float(), features); err != nil {
			return lang.Null(), err
		}
	}
	return l.train(c, data)
}

func featuresOf(c *lang.Call, format linear.Format, example lang.Value) (features []linear.Feature, err error) {
	if example.Kind() != lang.MapKind {
		return nil, fmt.Errorf("an example is a map from feature numbers to values, not a value of type %s", example.Type())
	}
	for key, value := range c.Items(example) {
		f := linear.Feature{Index: int(key.Int()), Value: value.Float()}
		if key.Kind() != lang.IntKind {
			if f.Index, err = strconv.Atoi(c.Text(key)); err != nil {
				return nil, fmt.Errorf("the feature %.40q is not a whole number", c.Text(key))
			}
		}
		if value.Kind() > lang.FloatKind {
			if f.Value, err = strconv.ParseFloat(c.Text(value), 64); err != nil {
				return nil, fmt.Errorf("the value of feature %d is not a number", f.Index)
			}
		}
		if format.ZeroBased {
			f.Index++
		}
		features = append(features, f)
	}
	return features, nil
}

// train returns the scores of a cross-validation, if the options ask for one.
func (l *learner) train(c *lang.Call, data *linear.Data) (lang.Value, error) {
	if data == nil {
		return lang.Null(), errNoData
	}
	p := l.plan(c, linear.DefaultOptions())
	model, err := linear.Train(c.Context(), data, p.Options)
	if err != nil {
		return lang.Null(), err
	}
	if l.data, l.model, l.classifier = data, model, nil; p.folds == 0 {
		return lang.Null(), nil
	}
	return l.validate(c)
}

func crossValidation(c *lang.Call) (lang.Value, error) {
	if err := receiver(c).configure(c, c.Arg(0)); err != nil {
		return lang.Null(), err
	}
	return receiver(c).validate(c)
}

func (l *learner) validate(c *lang.Call) (lang.Value, error) {
	if l.data == nil {
		return lang.Null(), errNoData
	}
	p := l.plan(c, linear.DefaultOptions())
	score, err := linear.CrossValidate(c.Context(), l.data, p.Options, cmp.Or(p.folds, 5))
	if err != nil {
		return lang.Null(), err
	}
	return scoreMap(c, "treemapsf", p.Solver, score).Value(), nil
}

func scoreMap(c *lang.Call, typ string, solver linear.Solver, score linear.Score) lang.Map {
	scores := lang.NewMap(lang.TypeNamed(typ))
	set := func(name string, v lang.Value) { scores.Set(c.Thread, lang.String(name), v) }
	switch {
	case score.Total == 0:
		return scores
	case solver.Regresses():
		set("mean squared error", lang.Float(score.MeanSquaredError()))
		set("squared correlation", lang.Float(score.SquaredCorrelation()))
	default:
		set("accuracy", lang.Float(100*score.Accuracy()))
		set("correct", lang.Int(score.Correct))
	}
	set("total", lang.Int(score.Total))
	return scores
}

func trainText(c *lang.Call) (_ lang.Value, err error) {
	l := receiver(c)
	var texts []linear.Text
	if len(c.Args) == 1 {
		texts, err = linear.ReadTexts(c.DependOn(c.Args[0].String()))
	} else if texts, err = labelledTexts(c); err == nil {
		err = l.configure(c, c.Arg(2))
	}
	if err != nil {
		return lang.Null(), err
	}
	classifier, err := linear.TrainText(c.Context(), texts, l.plan(c, linear.TextOptions()).Options)
	if err == nil {
		l.data, l.model, l.classifier = nil, nil, classifier
	}
	return lang.Null(), err
}

// labelledTexts pairs the first two arguments.
func labelledTexts(c *lang.Call) ([]linear.Text, error) {
	labels, given := c.Args[0].Vector(), c.Args[1].Vector()
	if labels.Len() != given.Len() {
		return nil, fmt.Errorf("there are %d labels for %d texts", labels.Len(), given.Len())
	}
	texts := make([]linear.Text, labels.Len())
	for i := range texts {
		texts[i] = linear.Text{Label: labels.At(i).String(), Text: given.At(i).String()}
	}
	return texts, nil
}
