package wapiti

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/template"
)

const (
	dumpUsage = `Usage: athanor wapiti dump [flags] [MODEL [OUTPUT]]

Dump prints a weight a line: the observation, the label before or #, the label
and the value.`
	updateUsage = `Usage: athanor wapiti update -m MODEL [flags] [PATCH [OUTPUT]]

Update writes a copy of a model with the weights that PATCH gives, laid out as
dump prints them.`

	noLabel = "#"
)

func (c command) dump(args []string) error {
	flags := front.NewFlags(dumpUsage)
	var digits int
	flags.VarP(front.Number(&digits, 5, 0, 1000), "prec", "p", "print `N` decimal places")
	all := flags.Bool("all", false, "print the weights that are zero too")
	if err := c.read(flags, args); err != nil {
		return err
	}
	c.logf("* Load model\n")
	model, err := c.load(flags.Arg(0))
	if err != nil {
		return err
	}
	c.logf("* Dump model\n")
	return c.buffered(flags.Arg(1), func(w *bufio.Writer) {
		last := int32(chain.None)
		print := func(f chain.Feature) {
			if last != chain.None && f.Attribute != last {
				fmt.Fprintln(w)
			}
			before := noLabel
			if last = f.Attribute; f.From != chain.None {
				before = model.Labels.Name(f.From)
			}
			fmt.Fprintf(w, "%s\t%s\t%s\t%.*f\n", model.Attributes.Name(f.Attribute), before, model.Labels.Name(f.To), digits, f.Weight)
		}
		if numbering := model.Numbering(); *all {
			for number := range numbering.Len() {
				f := numbering.Feature(number)
				if i := model.Layout.Index(f); i != chain.None {
					f.Weight = model.Weights[i]
				}
				print(f)
			}
		} else {
			for _, f := range model.NonZero() {
				print(f)
			}
		}
		if last != chain.None {
			fmt.Fprintln(w)
		}
	})
}

func (c command) update(args []string) error {
	flags := front.NewFlags(updateUsage)
	modelFile := flags.StringP("model", "m", "", "read the model from `file`")
	compact := flags.BoolP("compact", "c", false, "leave out the observations that have no weight")
	if err := c.read(flags, args); err != nil {
		return err
	}
	if *modelFile == "" {
		return front.Usagef("name the model with -m")
	}
	c.logf("* Load model\n")
	model, err := c.load(*modelFile)
	if err != nil {
		return err
	}
	in, err := front.Open(flags.Arg(0), c.stdin)
	if err != nil {
		return err
	}
	defer in.Close()
	c.logf("* Update model\n")
	features := model.NonZero()
	err = front.Read(c.ctx, in, true, func(line *front.Lines) error {
		f, err := parseFeature(model, appendFields(nil, line.Text[0]))
		if features = append(features, f); err != nil {
			return line.At(0, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := model.SetFeatures(features); err != nil {
		return err
	}
	return c.done(c.output(flags.Arg(1), func(w io.Writer) error { return c.save(w, model, *compact) }))
}

func parseFeature(model *modelfile.Model, fields []string) (f chain.Feature, err error) {
	if len(fields) != 4 {
		return f, errors.New("a line gives an observation, the label before or #, a label and a weight")
	}
	f = chain.Feature{Attribute: model.Attributes.Find(fields[0]), From: chain.None, To: model.Labels.Find(fields[2])}
	states, pairs := template.Weights(fields[0])
	possible := states
	if fields[1] != noLabel || !states {
		f.From = model.Labels.Find(fields[1])
		possible = pairs && f.From != chain.None
	}
	if !possible || f.Attribute == chain.None || f.To == chain.None {
		return f, fmt.Errorf("the model has no weight for %.40q", fields[:3])
	}
	if f.Weight, err = parseNumber(fields[3]); err != nil {
		return f, err
	}
	return f, nil
}

func parseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.40q is not a finite number", text)
	}
	return x, nil
}
