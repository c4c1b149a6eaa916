package strlib

import (
	"sort"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/internal/radix"
	"github.com/athanor-nlp/athanor/lang/internal/text"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var codeMethods = []vm.Method{
	{Name: "ord", Result: "self", Fn: ord,
		Help: "Returns the code of a character, or the codes of several. A number receives the first code, and a vector always all."},
	{Name: "bytes", Result: "ivector", Fn: byteValues,
		Help: "Returns the bytes of the string."},
	{Name: "charposition", Params: "int byte", Result: "int", Fn: charPosition,
		Help: "Returns the position of the character that holds a byte."},
	{Name: "byteposition", Params: "int pos", Result: "int", Fn: bytePosition,
		Help: "Returns the byte at which a character starts."},
	{Name: "isutf8", Result: "bool", Fn: isUTF8,
		Help: "Tells whether it is valid UTF-8 with at least one character beyond ASCII."},
	{Name: "utf8", Result: "string", Fn: rewrite(text.Mend),
		Help: "Converts Latin-1 or Windows-1252 text to UTF-8. What is UTF-8 already stays."},
	{Name: "utf8", Params: "int part", Result: "string", Fn: recode(latinPart, text.Codepage.Decode),
		Help: "Converts from a part of ISO 8859 to UTF-8: 2 is Central European, 5 Cyrillic, 7 Greek, and so on."},
	{Name: "latin", Params: "int part?", Result: "string", Fn: recode(latinPart, text.Codepage.Encode),
		Help: "Converts to Latin-1, or another part of ISO 8859. A character that it lacks is an error."},
	{Name: "dos", Result: "string", Fn: recode(dosPage, text.Codepage.Encode),
		Help: "Converts to DOS code page 850. A character that it lacks is an error."},
	{Name: "dostoutf8", Result: "string", Fn: recode(dosPage, text.Codepage.Decode),
		Help: "Converts from DOS code page 850 to UTF-8."},
	{Name: "html", Result: "self", Fn: html,
		Help: `Returns a copy with &, <, >, " and all beyond ASCII as HTML entities. A vector receives each character's.`},
	{Name: "evaluate", Result: "string", Fn: rewrite(text.Evaluate),
		Help: `Returns a copy with HTML entities and the escapes \ddd (decimal), \xhh, \uhhhh, \n, \r, \t and \\ turned into characters.`},
	{Name: "base", Params: "self base", Result: "self", Effects: true, Fn: base,
		Help: "Returns the number that the string spells in a base from 2 to 64, with the digits 0-9, A-Z, a-z, # and @. " +
			"Given a vector, makes its characters the digits from now on; [] brings back the usual ones."},
}

func ord(c *vm.Call) (vm.Value, error) {
	s := c.Recv.String()
	first := s[:Unit(c).Offset(s, 1)]
	if wantsVector(c) || first != s && !vm.IsScalar(c.Want) {
		return Ints(c, Unit(c).Codes(s)), nil
	}
	if len(first) == 1 {
		return vm.Int(int(first[0])), nil
	}
	for _, r := range first {
		return vm.Int(r), nil
	}
	return vm.Int(0), nil
}

func byteValues(c *vm.Call) (vm.Value, error) { return Ints(c, []byte(c.Recv.String())), nil }

func charPosition(c *vm.Call) (vm.Value, error) {
	s, at := c.Recv.String(), c.Args[0].Int()
	return vm.Int(sort.Search(c.CharCount(s), func(i int) bool { return int64(c.CharOffset(s, i+1)) > at })), nil
}

func bytePosition(c *vm.Call) (vm.Value, error) {
	return vm.Int(c.CharOffset(c.Recv.String(), int(c.Args[0].Int()))), nil
}

func isUTF8(c *vm.Call) (vm.Value, error) {
	return vm.Bool(!text.IsASCII(c.Recv.String()) && utf8.ValidString(c.Recv.String())), nil
}

func latinPart(c *vm.Call) (text.Codepage, error) {
	if len(c.Args) == 0 {
		return text.Latin(1)
	}
	return text.Latin(int(c.Args[0].Int()))
}

func dosPage(*vm.Call) (text.Codepage, error) { return text.DOS(), nil }

func recode(choose func(*vm.Call) (text.Codepage, error), convert func(text.Codepage, string) (string, error)) method {
	return func(c *vm.Call) (vm.Value, error) {
		page, err := choose(c)
		if err != nil {
			return vm.Null(), err
		}
		s, err := convert(page, c.Recv.String())
		return like(c, s), err
	}
}

func html(c *vm.Call) (vm.Value, error) { return byCharacter(c, text.HTML), nil }

type digitsKey struct{}

// Digits returns the digits in which the run's strings and numbers write other bases.
func Digits(t *vm.Thread) *radix.Digits {
	return t.State(digitsKey{}, func() any { return new(radix.Digits) }).(*radix.Digits)
}

// SetDigits makes the elements of a vector the run's digits.
func SetDigits(t *vm.Thread, vector vm.Value) error {
	var chars []string
	for v := range t.Values(vector, vm.StringType) {
		chars = append(chars, t.Text(v))
	}
	digits, err := radix.New(chars)
	if err == nil {
		*Digits(t) = digits
	}
	return err
}

func base(c *vm.Call) (vm.Value, error) {
	if c.Args[0].Kind() == vm.VectorKind {
		return vm.Bool(true), SetDigits(c.Thread, c.Args[0])
	}
	n, err := Digits(c.Thread).Parse(c.Recv.String(), int(c.Args[0].Int()))
	return vm.Int(n), err
}
