package randomlib

import (
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/lru"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// The limits of one text, which stop templates that call each other without end.
const (
	maxDepth = 1000
	maxSteps = 10_000_000
)

type expansion struct {
	*vm.Call
	values       vm.Map
	parsed       *lru.Cache[sequence]
	out          strings.Builder
	depth, steps int
}

type cacheKey struct{}

func expand(c *vm.Call) (vm.Value, error) {
	e := expansion{Call: c, values: c.Arg(1).Map()}
	if e.values == nil && !c.Arg(1).IsNull() {
		return vm.Null(), fmt.Errorf("the values of a template are a map, not %s", vm.Describe(c.Args[1]))
	}
	e.parsed = c.State(cacheKey{}, func() any { return new(lru.Cache[sequence]) }).(*lru.Cache[sequence])
	e.template(c.Args[0].String())
	return vm.String(e.out.String()), nil
}

func (e *expansion) template(source string) {
	parsed, err := e.parsed.Get(source, parseTemplate)
	if err != nil {
		e.Fail(err)
	}
	e.sequence(parsed)
}

func (e *expansion) write(text string) {
	e.CheckSize(int64(e.out.Len()+len(text)), 1)
	e.out.WriteString(text)
}

// between draws nothing if there is no choice, so that plain text leaves the rng as it is.
func (e *expansion) between(least, most int) int {
	if least == most {
		return least
	}
	return least + rngOf(e.Call).index(most-least+1)
}

func (e *expansion) sequence(pieces sequence) {
	if e.depth++; e.depth > maxDepth {
		e.Failf("templates call each other more than %d deep", maxDepth)
	}
	for i := range pieces {
		part := &pieces[i]
		e.step()
		for n := range e.between(part.least, part.most) {
			if n > 0 {
				e.step()
				e.write(part.separator)
			}
			e.piece(part)
		}
	}
	e.depth--
}

func (e *expansion) step() {
	if e.steps++; e.steps > maxSteps {
		e.Failf("a template expands to more than ten million pieces")
	}
	e.Poll()
}

func (e *expansion) piece(part *piece) {
	switch part.kind {
	case textPiece:
		e.write(part.text)
	case choicePiece:
		e.sequence(part.choices[e.between(0, len(part.choices)-1)])
	case valuePiece:
		e.write(e.value(part.text))
	case templatePiece:
		e.template(e.value(part.text))
	}
}

// value returns the text under a name: of a vector, one element at random.
func (e *expansion) value(name string) string {
	v, found := vm.Null(), false
	if e.values != nil {
		v, found = e.values.Get(e.Thread, vm.String(name))
	}
	if vec := v.Vector(); vec != nil && vec.Len() > 0 {
		v = vec.At(e.between(0, vec.Len()-1))
	} else if vec != nil || !found {
		e.Failf("the template has no value for %.40q", name)
	}
	return e.Text(v)
}
