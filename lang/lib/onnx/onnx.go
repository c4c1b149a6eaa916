// Package onnx gives scripts the type onnx, a model that ONNX Runtime runs.
// docs/onnx.md describes it.
package onnx

import (
	"fmt"

	"github.com/athanor-nlp/athanor/internal/archive"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/onnx"
	"github.com/athanor-nlp/athanor/pipeline"
)

var modelType = &lang.Type{
	Name: "onnx",
	Help: `A model in a folder as Hugging Face's exporters write it, or in an .onnx file. ` +
		`The options are "pooling" (mean, first or last) and "max_length", the most tokens in a window.`,
	Params:     "string path, map options?",
	Concurrent: true,
	New:        open,
}

// Library returns the library, which has the type onnx.
func Library() *lang.Library { return library }

var library = &lang.Library{
	Names: []string{"onnx"},
	Types: []*lang.Type{modelType},
	Tables: []lang.Table{{On: modelType, Methods: []lang.Method{
		{
			Name: "classify", Params: "self text", Result: "self", Fn: classify,
			Help: "Returns the best label for a text or, for a map, each label's score, best first. For a vector of texts, returns the best label of each.",
		},
		{
			Name: "close", Mutates: true, Effects: true, Help: "Frees the model's memory before the script ends.",
			Fn: func(c *lang.Call) (_ lang.Value, err error) {
				m := receiver(c)
				c.Blocking(func() { err = m.Close() })
				return lang.Null(), err
			},
		},
		{
			Name: "embed", Params: "self text", Result: "self", Fn: embed,
			Help: "Returns an fvector for a text, or for a vector of texts, one for each.",
		},
		{
			Name: "inputs", Result: "self", Help: `Returns a map from the name of each input to its type and shape, as in "int64[?,?]".`,
			Fn: func(c *lang.Call) (lang.Value, error) { return ports(c, receiver(c).Inputs()), nil },
		},
		{
			Name: "labels", Result: "svector", Help: "Returns the labels of a model that tags or classifies.",
			Fn: func(c *lang.Call) (lang.Value, error) { return lang.VectorOf(receiver(c).Labels()), nil },
		},
		{
			Name: "outputs", Result: "self", Help: "Returns a map from the name of each output to its type and shape.",
			Fn: func(c *lang.Call) (lang.Value, error) { return ports(c, receiver(c).Outputs()), nil },
		},
		{
			Name: "run", Params: "self inputs", Result: "self", Fn: run,
			Help: "Takes a map from the name of each input to a tensor, and returns such a map of the outputs. A tensor is a single value, a vector, or nested vectors of equal sizes.",
		},
		{
			Name: "spans", Params: "self words", Result: "vector", Fn: spans,
			Help: `Returns the spans that the model finds among words, given as for tag. Each is a map of "label", "text", "from" and "to", the index after its last word.`,
		},
		{
			Name: "tag", Params: "self words", Result: "vector", Fn: tag,
			Help: `Returns a map of "word", "label" and "score" for each word of a sentence, of a vector, or of a string, which is cut by Unicode's rules.`,
		},
		{
			Name: "task", Result: "string", Help: `Returns "token classification", "text classification" or "sentence embedding", or "" for a model that serves only run.`,
			Fn: func(c *lang.Call) (lang.Value, error) {
				task, _ := receiver(c).Task() // the other methods say why there is none
				return lang.String(string(task)), nil
			},
		},
	}}},
}

type model struct{ *onnx.Model }

func receiver(c *lang.Call) *onnx.Model { return c.Recv.Data().(model).Model }

func open(c *lang.Call) (any, error) {
	var options onnx.Options
	if len(c.Args) > 1 {
		for key, value := range c.Items(c.Args[1]) {
			switch name := c.Text(key); name {
			case "pooling":
				options.Pooling = c.Text(value)
			case "max_length":
				if options.MaxLength = int(value.Int()); options.MaxLength < 1 {
					return nil, fmt.Errorf("max_length must be a number of tokens, not %q", c.Text(value))
				}
			default:
				return nil, fmt.Errorf(`the options of onnx are "pooling" and "max_length", not %q`, name)
			}
		}
	}
	path, _ := archive.Locate(c.Context(), c.Args[0].String())
	m, err := onnx.Open(path, options)
	if err != nil {
		return nil, err
	}
	c.OnClose(m.Close)
	for _, name := range m.Files() {
		c.DependOn(name)
	}
	return model{m}, nil
}

// Stage writes the model's labels where nlp.add says.
func (m model) Stage(_ *lang.Call, target string) (pipeline.Stage, error) {
	return pipeline.ONNX(m.Model, target)
}
