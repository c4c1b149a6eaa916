package synodes

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/pipeline"
)

// A loadedRule is a rule with what its calls to the script need in one run.
type loadedRule struct {
	*depparse.Rule
	host   *host
	values []lang.Value
}

func compileStatement(site *lang.RuleSite) (func(*lang.Thread, []lang.Value) error, error) {
	compile := compileRule
	if site.Text[strings.IndexAny(site.Text, "([")] == '[' {
		compile = compileFact
	}
	run, err := compile(site)
	if fault, ok := errors.AsType[*depparse.SyntaxError](err); ok {
		err = site.Errorf(fault.Offset, "%s", fault.Message)
	}
	return run, err
}

func compileRule(site *lang.RuleSite) (func(*lang.Thread, []lang.Value) error, error) {
	h := &host{site: site}
	rules, err := depparse.CompileRules(site.Text, h)
	h.site = nil // which holds the whole compiler
	return func(t *lang.Thread, values []lang.Value) error {
		if s := stateOf(t); !slices.ContainsFunc(s.rules, func(r loadedRule) bool { return r.host == h }) {
			s.rules = append(s.rules, loadedRule{rules[0], h, values})
		}
		return nil
	}, err
}

// compileFact reads "name[features](a, b).", whose arguments are the script's.
func compileFact(site *lang.RuleSite) (func(*lang.Thread, []lang.Value) error, error) {
	name, features, rest, err := depparse.CutFact(site.Text)
	if err != nil {
		return nil, err
	}
	list, err := site.Expression(len(site.Text)-len(rest), "["+rest[1:strings.LastIndexByte(rest, ')')]+"]")
	return func(t *lang.Thread, values []lang.Value) error {
		args, err := nodesOf(values[list].Vector())
		if err = errors.Join(err, stateOf(t).check(features...)); err != nil {
			return err
		}
		return facts{t}.Update(nil, []*depparse.Dependency{{Name: name, Features: features, Args: args}})
	}, err
}

// A ruleSet is the rules that a script has at one time.
type ruleSet struct {
	rules  depparse.Rules
	values map[*host][]lang.Value
}

func currentRules(t *lang.Thread) (ruleSet, error) {
	s, set := stateOf(t), ruleSet{values: map[*host][]lang.Value{}}
	for _, r := range s.rules {
		if err := s.check(r.Features()...); err != nil {
			return set, fmt.Errorf("%w, in the rule %s", err, r.Rule)
		}
		set.rules, set.values[r.host] = append(set.rules, r.Rule), r.values
	}
	return set, nil
}

// on returns a context in which the rules call the script on a thread.
func (set ruleSet) on(ctx context.Context, t *lang.Thread) context.Context {
	return context.WithValue(ctx, callerKey{}, caller{t, set.values})
}

func applyToFacts(c *lang.Call) (lang.Value, error) {
	set, err := currentRules(c.Thread)
	if err != nil {
		return lang.Null(), err
	}
	return lang.Null(), set.rules.Apply(set.on(c.Context(), c.Thread), facts{c.Thread})
}

// Stage returns the stage that applies the script's rules to each sentence.
func Stage(c *lang.Call) (pipeline.Stage, error) {
	set, err := currentRules(c.Thread)
	if err == nil && set.rules == nil {
		err = errors.New("the script has no If rules for " + ApplyName + " to apply")
	}
	s := &stage{Stage: pipeline.Rewrite(set.rules), set: set, thread: c.Thread}
	for _, values := range set.values {
		for _, v := range values {
			s.serial = s.serial || !v.Function().Pure()
			s.readsGlobals = s.readsGlobals || v.Function().ReadsGlobals()
			s.writesGlobals = s.writesGlobals || v.Function().WritesGlobals()
		}
	}
	return s, err
}

type stage struct {
	pipeline.Stage
	set    ruleSet
	thread *lang.Thread

	serial, readsGlobals, writesGlobals bool
}

func (s *stage) ReadsGlobals() bool  { return s.readsGlobals }
func (s *stage) WritesGlobals() bool { return s.writesGlobals }

func (s *stage) Describe() pipeline.Description {
	d := s.Stage.Describe()
	d.Name, d.Serial = ApplyName, s.serial
	return d
}

func (s *stage) NewWorker() pipeline.Worker {
	worker, fork := s.Stage.NewWorker(), s.thread.ForkParallel
	if s.serial {
		fork = s.thread.Fork
	}
	thread := fork()
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		return worker(s.set.on(ctx, thread), batch)
	}
}
