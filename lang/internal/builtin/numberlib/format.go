package numberlib

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// maxWidth bounds the width and the precision of a directive.
const maxWidth = 10_000

// A directive is one % of a printf pattern. Go's fmt does the writing, but
// differs from C in ways that apply makes up for.
type directive struct {
	flags            string
	width, precision int // the precision is -1 if there is none
	verb             byte
}

// format writes the number for each directive of the pattern.
func format(c *vm.Call) (vm.Value, error) {
	var out strings.Builder
	for pattern := c.Args[0].String(); ; {
		text, rest, found := strings.Cut(pattern, "%")
		if out.WriteString(text); !found {
			return vm.String(out.String()), nil
		}
		d, rest, err := parseDirective(rest)
		if err != nil {
			return vm.Null(), fmt.Errorf("in the pattern %.80q: %w", c.Args[0].String(), err)
		}
		c.CheckSize(int64(out.Len()), 1)
		out.WriteString(d.apply(c.Recv))
		pattern = rest
	}
}

// parseDirective reads what follows a %.
func parseDirective(s string) (d directive, rest string, err error) {
	take := func(chars string) string {
		taken := s[:len(s)-len(strings.TrimLeft(s, chars))]
		s = s[len(taken):]
		return taken
	}
	number := func() int {
		n, _ := strconv.Atoi("0" + take("0123456789")) // an overflow gives the largest int
		return n
	}
	d = directive{flags: take("-+ #0"), precision: -1}
	if d.width = number(); take(".") != "" {
		d.precision = number()
	}
	take("hlLqjzt") // sizes, which mean nothing here
	const verbs = "diuoxXbeEfFgGaAcs%"
	switch {
	case max(d.width, d.precision) > maxWidth:
		return d, "", fmt.Errorf("a width or precision is at most %d", maxWidth)
	case s == "" || strings.IndexByte(verbs, s[0]) < 0:
		return d, "", fmt.Errorf("a %% must end in one of %s", verbs)
	}
	d.verb = s[0]
	return d, s[1:], nil
}

func (d directive) apply(v vm.Value) string {
	switch d.verb {
	case '%':
		return "%"
	case 's':
		return d.without("0#").write('s', v.String())
	case 'c':
		return d.without("0#").write('c', v.Int())
	case 'd', 'i':
		return d.write('d', v.Int())
	case 'u':
		return d.without("+ ").write('d', uint64(v.Int()))
	case 'o', 'x', 'X', 'b':
		if v.Int() == 0 {
			d = d.without("#")
		} else if d.verb != 'o' && d.precision < 0 && d.has("#") && d.has("0") && !d.has("-") {
			d.width = max(d.width-len("0x"), 0)
		}
		return d.without("+ ").write(d.verb, uint64(v.Int()))
	}
	return d.float(v.Float())
}

func (d directive) float(x float64) string {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		text := vm.Float(x).String()
		if x > 0 && d.has("+") {
			text = "+" + text
		}
		if d.verb < 'a' {
			text = strings.ToUpper(text)
		}
		d.precision = -1
		return d.without("0#").write('s', text)
	case d.verb == 'a' || d.verb == 'A':
		return d.write(d.verb+'x'-'a', x)
	case d.precision < 0:
		d.precision = 6
	}
	return d.write(d.verb, x)
}

func (d directive) has(flag string) bool { return strings.Contains(d.flags, flag) }

func (d directive) without(flags string) directive {
	for _, flag := range flags {
		d.flags = strings.ReplaceAll(d.flags, string(flag), "")
	}
	return d
}

func (d directive) write(verb byte, x any) string {
	if d.precision < 0 {
		return fmt.Sprintf("%"+d.flags+"*"+string(verb), d.width, x)
	}
	return fmt.Sprintf("%"+d.flags+"*.*"+string(verb), d.width, d.precision, x)
}
