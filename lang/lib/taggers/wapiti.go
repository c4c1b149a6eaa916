package taggers

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/ml/crf/wapiti"
)

var wapitiType = &lang.Type{
	Name:   "wapiti",
	Help:   "A CRF with Wapiti's flags, templates and files: empty, or from a model's or a tagger's file.",
	Params: "string path?",
	New: func(c *lang.Call) (any, error) {
		w := new(labeller)
		if len(c.Args) == 0 {
			return w, nil
		}
		return w, w.load(c, c.Args[0].String())
	},
}

var wapitiMethods = []lang.Method{
	{
		Name: "label", Params: "svector lines", Result: "svector", Fn: label,
		Help: "Returns a label for each line of columns. An empty line ends a sequence, and gets an empty label.",
	},
	{
		Name: "loadmodel", Params: "string path", Mutates: true, Effects: true, Help: "Loads a model, or a tagger's file.",
		Fn: func(c *lang.Call) (lang.Value, error) { return lang.Null(), labellerOf(c).load(c, c.Args[0].String()) },
	},
	{
		Name: "options", Params: "svector args", Mutates: true, Fn: options,
		Help: `Sets the arguments of athanor wapiti for train. If they start with "label", loads the model that -m names, and label follows -p and --force.`,
	},
	{
		Name: "train", Effects: true, Fn: train,
		Help: "Runs the command line that options gave. The log goes to standard error.",
	},
}

type labeller struct {
	holder
	loaded *wapiti.Labeller
	args   []string
}

func labellerOf(c *lang.Call) *labeller { return c.Recv.Data().(*labeller) }

func (w *labeller) forget() { w.holder, w.loaded = holder{}, nil }

func (w *labeller) load(c *lang.Call, path string) error {
	err := w.open(c.DependOn(path), func() error { return w.loadWith(c, []string{"-m", path}) })
	if w.tagger != nil {
		w.loaded = nil
	}
	return err
}

func (w *labeller) loadWith(c *lang.Call, args []string) error {
	loaded, err := wapiti.NewLabeller(withPackedModel(c, args))
	if err == nil {
		w.loaded = loaded
		path := c.DependOn(loaded.ModelFile())
		w.holder = holder{model: sync.OnceValues(func() (*crf.Model, error) { return crf.Load(path) })}
	}
	return err
}

func options(c *lang.Call) (lang.Value, error) {
	w, args := labellerOf(c), texts(c, c.Args[0])
	if len(args) == 0 || strings.HasPrefix(args[0], "-") {
		args = slices.Insert(args, 0, "train")
	}
	if w.args = args; args[0] == "label" {
		return lang.Null(), w.loadWith(c, args[1:])
	}
	return lang.Null(), nil
}

func train(c *lang.Call) (lang.Value, error) {
	args := labellerOf(c).args
	if args == nil {
		return lang.Null(), errors.New("there is nothing to train on; call options first")
	}
	return lang.Null(), run(c, wapiti.Run, args)
}

func label(c *lang.Call) (lang.Value, error) {
	w := labellerOf(c)
	if w.loaded == nil {
		return lang.Null(), w.lacking("loadmodel")
	}
	labels, err := w.loaded.Label(texts(c, c.Args[0]))
	return lang.VectorOf(labels), err
}
