// Package nlp gives scripts the types pipeline and sentence.
//
// A script adds stages to a pipeline: its own functions, its rules, and any
// value whose Go type is a [Stager].
package nlp

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib/internal/synodes"
	"github.com/athanor-nlp/athanor/pipeline"
)

// A Stager is the Go value of a script type that can be a stage.
type Stager interface {
	// Stage answers nlp.add(x, label, more...); label is "" if it is left out,
	// and the further arguments are c.Args[2:].
	//
	// A stage that calls the script's functions must be Serial unless they are
	// pure, and should have the methods ReadsGlobals and WritesGlobals, as a
	// [lang.Function] does.
	Stage(c *lang.Call, label string) (pipeline.Stage, error)
}

// Library returns the library. Words are synodes, so it needs that of package dependency beside it.
func Library() *lang.Library {
	return &lang.Library{
		Types:  []*lang.Type{pipelineType, sentenceType},
		Tables: []lang.Table{{On: pipelineType, Methods: pipelineMethods}, {On: sentenceType, Methods: sentenceMethods}},
	}
}

var pipelineType = &lang.Type{
	Name:   "pipeline",
	Help:   `A chain of stages that annotate text. It starts with the built-in English model ("en"), with the model in a file, or empty.`,
	Params: "string model?",
	New:    newChain,
}

var pipelineMethods = []lang.Method{
	{
		Name: "add", Params: "self stage, string label?, self more...", Mutates: true, Fn: add,
		Help: "Appends a stage: a function of one sentence, which drops it by returning false; _dependencies, for the script's rules; or an engine such as a transducer or a grammar, with the label of the spans that it marks.",
	},
	{
		Name: "apply", Params: "string text", Result: "vector", Effects: true, Fn: apply,
		Help: "Annotates running text, and returns its sentences.",
	},
	{
		Name: "run", Params: "self inputs, string output?, mapss formats?", Effects: true, Fn: run,
		Help: `Streams a file, or a vector of files, through the stages to the output file, or else to standard output. Formats are chosen as for the annotate command, or given as in {"from": "lines", "to": "none"}; the keys text_field and encoding are as its flags.`,
	},
}

// A chain is the value of a script's pipeline.
type chain struct {
	model *pipeline.Model // nil if it starts empty
	added []pipeline.Stage
	built *pipeline.Pipeline
}

func newChain(c *lang.Call) (any, error) {
	ch := &chain{built: new(pipeline.Pipeline)}
	if len(c.Args) == 0 {
		return ch, nil
	}
	var model *pipeline.Model
	var err error
	switch name := c.Args[0].String(); name {
	case "":
		return ch, nil
	case "en":
		model, err = pipeline.English()
	default:
		if model, err = pipeline.LoadModel(c.DependOn(name)); err != nil && !strings.ContainsAny(name, `./\`) {
			err = fmt.Errorf(`%w (only "en" is built in; athanor train makes other models)`, err)
		}
	}
	if err != nil {
		return nil, err
	}
	ch.model = model
	ch.built, err = assemble(c.Thread, ch.stages())
	return ch, err
}

func (ch *chain) stages() []pipeline.Stage {
	if ch.model == nil {
		return slices.Clone(ch.added)
	}
	return append(ch.model.Stages(), ch.added...)
}

func (ch *chain) String() string {
	var names []string
	for _, stage := range ch.stages() {
		names = append(names, stage.Describe().Name)
	}
	return "pipeline(" + strings.Join(names, ", ") + ")"
}

func add(c *lang.Call) (lang.Value, error) {
	stage, err := stageOf(c)
	if err != nil {
		return lang.Null(), err
	}
	ch := c.Recv.Data().(*chain)
	built, err := assemble(c.Thread, append(ch.stages(), stage))
	if err == nil {
		ch.added, ch.built = append(ch.added, stage), built
	}
	return lang.Null(), err
}

func stageOf(c *lang.Call) (pipeline.Stage, error) {
	if stager, ok := c.Args[0].Data().(Stager); ok {
		label := ""
		if len(c.Args) > 1 {
			label = c.Args[1].String()
		}
		return stager.Stage(c, label)
	}
	switch fn := c.Args[0].Function(); {
	case fn == nil:
		return nil, fmt.Errorf("a value of type %s cannot be a stage; add a function, %s, or an engine such as a transducer or a grammar",
			c.Args[0].Type(), synodes.ApplyName)
	case len(c.Args) > 1:
		return nil, fmt.Errorf("%s takes no label; a function marks spans with s.mark(from, to, label)", fn.Name())
	case fn.Name() == synodes.ApplyName && fn.Params() == nil:
		return synodes.Stage(c)
	default:
		return newFunctionStage(c.Thread, fn)
	}
}

func apply(c *lang.Call) (lang.Value, error) {
	p, text, ctx := c.Recv.Data().(*chain).built, c.Args[0].String(), c.Context()
	var sentences []*corpora.Sentence
	var err error
	c.Blocking(func() { sentences, err = p.Apply(ctx, text) })
	values := make([]lang.Value, len(sentences))
	for i, s := range sentences {
		values[i] = sentenceValue(s)
	}
	return lang.VectorOf(values), stateOf(c.Thread).outcome(err)
}

func run(c *lang.Call) (lang.Value, error) {
	job, err := jobOf(c)
	if err != nil {
		return lang.Null(), err
	}
	p, ctx := c.Recv.Data().(*chain).built, c.Context()
	stderr := inTurn{c.Fork(), c.Stderr()}
	job.Warn = func(message string) { fmt.Fprintln(stderr, "warning:", message) }
	if job.UsesStdout() {
		stdout, giveBack := c.TakeStdout()
		defer giveBack()
		job.Stdout = inTurn{c.Fork(), stdout}
	}
	c.Blocking(func() { err = job.Run(ctx, p) })
	return lang.Null(), stateOf(c.Thread).outcome(err)
}

func jobOf(c *lang.Call) (*pipeline.Job, error) {
	job := &pipeline.Job{Stdout: io.Discard}
	switch inputs := c.Args[0]; inputs.Kind() {
	case lang.StringKind:
		job.Inputs = []string{inputs.String()}
	case lang.VectorKind:
		for name := range c.Values(inputs, lang.Any) {
			job.Inputs = append(job.Inputs, c.Text(name))
		}
	default:
		return nil, errors.New("run needs the name of a file, or a vector of names")
	}
	if len(c.Args) > 1 {
		job.Output = c.Args[1].String()
	}
	if len(c.Args) > 2 {
		for key, format := range c.Args[2].Map().All() {
			switch key.String() {
			case "from":
				job.Read.Format = corpora.Format(format.String())
			case "text_field":
				job.Read.TextField = format.String()
			case "encoding":
				job.Read.Encoding = format.String()
			case "to":
				job.To = corpora.Format(format.String())
			default:
				return nil, fmt.Errorf(`run takes "from", "to", "text_field" and "encoding", not %q`, key.String())
			}
		}
	}
	return job, nil
}

// An inTurn lets one of the pipeline's goroutines write to a stream of the script.
type inTurn struct {
	thread *lang.Thread
	w      io.Writer
}

func (w inTurn) Write(p []byte) (n int, err error) {
	stopped := w.thread.Do(func() {
		if n, err = w.w.Write(p); err == nil {
			err = w.thread.Flush()
		}
	})
	return n, cmp.Or(stopped, err)
}
