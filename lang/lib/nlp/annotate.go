package nlp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/pipeline"
)

// Annotate streams a job through the pipeline of a script that has run, and then
// calls the script's function _end, if it has one. Of several pipelines it takes
// the one called nlp.
//
// If choose is set, it is given the model that the pipeline starts with, or nil,
// and returns the one to use. If the job has a recipe, that model and all that
// the script loads are added to it.
func Annotate(ctx context.Context, script *lang.Script, choose func(*pipeline.Model) (*pipeline.Model, error), job *pipeline.Job) error {
	t := script.Thread()
	own, err := mainChain(t)
	if err != nil {
		return err
	}
	ch := *own
	if choose != nil {
		if ch.model, err = choose(ch.model); err != nil {
			return err
		}
	}
	p, err := assemble(t, ch.stages())
	if err != nil {
		return err
	}
	if job.Recipe != nil {
		job.Recipe.Model, job.Recipe.Loaded = ch.model, t.Dependencies
	}
	if err := stateOf(t).outcome(job.Run(ctx, p)); err != nil {
		return err
	}
	if end, ok := script.Lookup("_end"); ok && end.Function() != nil {
		_, err = t.Call(end)
	}
	return err
}

// ErrNoPipeline says that it is not clear which pipeline of a script to use.
var ErrNoPipeline = errors.New("the script must declare one pipeline")

func mainChain(t *lang.Thread) (*chain, error) {
	var chains []*chain
	var names []string
	for _, name := range t.Globals() {
		v, _ := t.Lookup(name)
		if ch, ok := v.Data().(*chain); ok && name == "nlp" {
			return ch, nil
		} else if ok && !slices.Contains(chains, ch) {
			chains, names = append(chains, ch), append(names, name)
		}
	}
	switch len(chains) {
	case 0:
		return nil, fmt.Errorf(`%w, and add its stages to it: pipeline nlp("en"); nlp.add(myfunction);`, ErrNoPipeline)
	case 1:
		return chains[0], nil
	}
	return nil, fmt.Errorf("%w, or name one of them nlp; it has %s", ErrNoPipeline, strings.Join(names, " and "))
}
