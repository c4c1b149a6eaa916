package synodes

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
)

var dependencyType = &lang.Type{
	Name:       "dependency",
	Help:       "A named relation between synodes, made from [name, features, synode…]; the features may be left out. A number indexes its synodes, and a string its features.",
	Params:     "vector parts?",
	Concurrent: true,
	New: func(c *lang.Call) (any, error) {
		if len(c.Args) == 0 {
			return dependency{new(depparse.Dependency)}, nil
		}
		return newDependency(c, c.Args[0])
	},
	From: newDependency,
}

type dependency struct{ *depparse.Dependency }

func dependencyValue(d *depparse.Dependency) lang.Value { return dependencyType.Wrap(dependency{d}) }

// Of returns the dependencies of a sentence as a vector: those with a name, or
// all if that is "".
func Of(s *corpora.Sentence, name string) lang.Value {
	unwanted := func(d *depparse.Dependency) bool { return name != "" && d.Name != name }
	return lang.VectorOf(dependencyValues(slices.DeleteFunc(depparse.Dependencies(s), unwanted)))
}

func dependencyValues(all []*depparse.Dependency) []lang.Value {
	values := make([]lang.Value, len(all))
	for i, d := range all {
		values[i] = dependencyValue(d)
	}
	return values
}

var errParts = errors.New("a dependency is made from [name, features, synode…]")

func newDependency(c *lang.Call, v lang.Value) (any, error) {
	parts := v.Vector()
	if parts == nil || parts.Len() < 2 || c.Text(parts.At(0)) == "" {
		return nil, errParts
	}
	d, first := &depparse.Dependency{Name: c.Text(parts.At(0))}, 1
	var err error
	if NodeOf(parts.At(1)).IsZero() {
		if d.Features, err = featuresOf(c, parts.At(1)); err != nil {
			return nil, err
		}
		first++
	}
	d.Args, err = nodesOf(parts.Slice(first, parts.Len()))
	return dependency{d}, err
}

func nodesOf(args lang.Vector) ([]depparse.Node, error) {
	if args.Len() == 0 {
		return nil, errors.New("a dependency needs at least one synode")
	}
	nodes := make([]depparse.Node, args.Len())
	for i := range nodes {
		if nodes[i] = NodeOf(args.At(i)); nodes[i].IsZero() {
			return nil, fmt.Errorf("a dependency joins synodes, and its argument %d is of type %s", i+1, args.At(i).Type())
		}
	}
	return nodes, nil
}

func (d dependency) arguments() string {
	args := make([]string, len(d.Args))
	for i, n := range d.Args {
		args[i] = jsonObject(n.Features())
	}
	return strings.Join(args, ",")
}

func (d dependency) String() string {
	return d.Name + bracketed(d.Features) + "(" + d.arguments() + ")"
}

func (d dependency) MarshalJSON() ([]byte, error) {
	return []byte(strings.TrimSuffix("["+jsonString(d.Name)+","+jsonObject(d.Features)+","+d.arguments(), ",") + "]"), nil
}

func (d dependency) Index(c *lang.Call, key lang.Value) (lang.Value, error) {
	if key.Kind() != lang.StringKind {
		return c.Index(nodeVector(d.Args), key), nil
	}
	return c.Index(featureMap(c.Thread, d.Features), key), nil
}

func (d dependency) Iterate(c *lang.Call) iter.Seq[lang.Value] {
	return c.Values(nodeVector(d.Args), c.Want)
}

// Compare is 0 for the same relation between the same nodes, and else goes by the text.
func (d dependency) Compare(c *lang.Call, other lang.Value) (int, error) {
	e, ok := other.Data().(dependency)
	switch {
	case !ok:
		return strings.Compare(d.String(), c.Text(other)), nil
	case d.Equal(e.Dependency):
		return 0, nil
	}
	return cmp.Or(strings.Compare(d.String(), e.String()), 1), nil
}

func dependencyMethods() []lang.Method {
	getter := func(name, result, help string, get func(*lang.Thread, dependency) lang.Value) lang.Method {
		return lang.Method{Name: name, Result: result, Help: help, Fn: func(c *lang.Call) (lang.Value, error) {
			return get(c.Thread, c.Recv.Data().(dependency)), nil
		}}
	}
	return []lang.Method{
		getter("name", "string", "Returns the name.", func(_ *lang.Thread, d dependency) lang.Value { return lang.String(d.Name) }),
		getter("features", "mapss", "Returns a copy of the features.", func(t *lang.Thread, d dependency) lang.Value { return featureMap(t, d.Features) }),
		getter("size", "int", "Returns the number of synodes.", func(_ *lang.Thread, d dependency) lang.Value { return lang.Int(len(d.Args)) }),
		getter("rule", "int", "Returns the number, from 1, of the rule that made it, or else 0.", func(_ *lang.Thread, d dependency) lang.Value { return lang.Int(d.Rule) }),
	}
}
