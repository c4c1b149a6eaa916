package strlib

import (
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/lang/internal/emoji"
	"github.com/athanor-nlp/athanor/lang/internal/hangul"
	"github.com/athanor-nlp/athanor/lang/internal/text"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var classMethods = []vm.Method{
	{Name: "isalpha", Result: "bool", Fn: all(unicode.IsLetter),
		Help: `Tells whether it is all letters, of any script. Like the other tests, it is false for "".`},
	{Name: "isdigit", Result: "bool", Fn: all(unicode.IsDigit),
		Help: "Tells whether it is all digits."},
	{Name: "islower", Result: "bool", Fn: all(unicode.IsLower),
		Help: "Tells whether it is all small letters."},
	{Name: "isupper", Result: "bool", Fn: all(unicode.IsUpper),
		Help: "Tells whether it is all capitals."},
	{Name: "ispunctuation", Result: "bool", Fn: all(text.IsPunctuation),
		Help: "Tells whether it is all punctuation and signs such as + or €."},
	{Name: "isvowel", Result: "bool", Fn: all(text.IsVowel),
		Help: "Tells whether it is all Latin, Greek or Cyrillic vowels; y is one."},
	{Name: "isconsonant", Result: "bool", Fn: all(text.IsConsonant),
		Help: "Tells whether it is all Latin, Greek or Cyrillic consonants."},
}

var hangulMethods = []vm.Method{
	{Name: "ishangul", Result: "bool", Fn: all(hangul.Is),
		Help: "Tells whether it is all Korean syllables and jamo."},
	{Name: "isjamo", Result: "bool", Fn: all(hangul.IsJamo),
		Help: "Tells whether it is all jamo, the letters that make up Korean syllables."},
	{Name: "jamo", Params: "bool combine?", Result: "self", Fn: jamo,
		Help: "Returns the conjoining jamo of each syllable, as a vector unless a string receives them. With combine, joins jamo into syllables."},
	{Name: "normalizehangul", Result: "string", Fn: rewrite(hangul.Normalize),
		Help: "Returns a copy in which Korean has one spelling: composed syllables, and conjoining jamo for keyboard and half-width ones."},
	{Name: "romanization", Result: "self", Fn: romanization,
		Help: "Returns a copy with Korean in the Revised Romanization. A vector receives each character's, taken alone."},
}

var emojiMethods = []vm.Method{
	{Name: "isemoji", Result: "bool", Fn: isEmoji,
		Help: "Tells whether it is all emoji."},
	{Name: "emoji", Result: "self", Fn: emojiNames,
		Help: "Returns the English names of its emoji, with commas between them. A vector receives them one by one."},
}

var emojiFunctions = []vm.Method{
	{Name: "emojis", Result: "treemapis", Fn: emojis,
		Help: "Returns the English name of every emoji that is one character, by its code."},
}

func jamo(c *vm.Call) (vm.Value, error) {
	s, combine := c.Recv.String(), c.Arg(0).Bool()
	if combine {
		s = hangul.Combine(s)
	} else {
		s = hangul.Split(s)
	}
	if wantsVector(c) || !combine && c.Want.Kind() != vm.StringKind {
		return vm.VectorFrom(text.Chars.Ngrams(s, 1)), nil
	}
	return like(c, s), nil
}

func romanization(c *vm.Call) (vm.Value, error) { return byCharacter(c, hangul.Romanize), nil }

// byCharacter rewrites the receiver whole or, for a vector, one character at a time.
func byCharacter(c *vm.Call, f func(string) string) vm.Value {
	if !wantsVector(c) {
		return like(c, f(c.Recv.String()))
	}
	checkPieces(c, length(c))
	chars := text.Chars.Ngrams(c.Recv.String(), 1)
	for i, char := range chars {
		chars[i] = f(char)
	}
	return vm.VectorFrom(chars)
}

func isEmoji(c *vm.Call) (vm.Value, error) {
	_, only := emoji.Names(c.Recv.String())
	return vm.Bool(only), nil
}

func emojiNames(c *vm.Call) (vm.Value, error) {
	names, _ := emoji.Names(c.Recv.String())
	if wantsVector(c) {
		return vm.VectorFrom(names), nil
	}
	return vm.String(strings.Join(names, ", ")), nil
}

func emojis(c *vm.Call) (vm.Value, error) {
	m := vm.NewMap(vm.MapOf(vm.Sorted, vm.IntType, vm.StringType))
	for code, name := range emoji.Single() {
		m.Set(c.Thread, vm.Int(code), vm.String(name))
	}
	return m.Value(), nil
}
