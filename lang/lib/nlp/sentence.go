package nlp

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib/internal/synodes"
)

var sentenceType = &lang.Type{
	Name:       "sentence",
	Help:       `A sentence from a pipeline. A loop, s[i] and s[i:j] give its words as synodes, counted from 0. s["key"] reads and writes the comment "# key = value".`,
	Concurrent: true,
}

type sentence struct{ *corpora.Sentence }

func sentenceValue(s *corpora.Sentence) lang.Value { return sentenceType.Wrap(sentence{s}) }

var sentenceMethods = []lang.Method{
	getter("text", "string", "Returns the text on one line: each run of white space is one space.",
		func(s sentence) lang.Value { return lang.String(s.String()) }),
	getter("source", "string", "Returns the text exactly as it stands in the input.",
		func(s sentence) lang.Value { return lang.String(s.Text) }),
	getter("size", "int", "Returns the number of words.",
		func(s sentence) lang.Value { return lang.Int(len(s.Words)) }),
	getter("words", "vector", "Returns the words, as synodes.",
		func(s sentence) lang.Value { return s.words(0, len(s.Words)) }),
	getter("root", "synode", "Returns the word at the top of the tree, or null if the sentence is not parsed.", sentence.root),
	{
		Name: "tree", Result: "synode", Fn: func(c *lang.Call) (lang.Value, error) { return synodes.Tree(receiver(c).Sentence) },
		Help: `Builds the constituent tree of a sentence that was read from Penn brackets, and returns its top, or null. Every node has a "label"; a leaf also has a "form" and its word's "id".`,
	},
	getter("document", "string", "Returns the name of the input that the sentence is from.", sentence.document),
	getter("line", "int", "Returns the line of the input on which the sentence starts.",
		func(s sentence) lang.Value { return lang.Int(s.Line) }),
	getter("vector", "fvector", "Returns the embedding that a stage has given the sentence, or an empty vector.", sentence.vector),
	{
		Name: "spans", Params: "string label?", Result: "vector", Fn: spans,
		Help: `Returns the spans, or those with a label. Each is a map of "label", "text", "from" and "to"; s[from:to] are its words.`,
	},
	{
		Name: "mark", Params: "int from, int to, string label", Mutates: true, Fn: mark,
		Help: "Adds a span with a label over the words s[from:to].",
	},
	{
		Name: "dependencies", Params: "string name?", Result: "vector",
		Help: "Returns the arcs of the parse and the dependencies that rules have made, or those of one name.",
		Fn: func(c *lang.Call) (lang.Value, error) {
			return synodes.Of(receiver(c).Sentence, optional(c, 0)), nil
		},
	},
	{
		Name: "conllu", Result: "string", Help: "Returns the sentence as CoNLL-U, with its closing blank line.",
		Fn: func(c *lang.Call) (lang.Value, error) {
			text, err := receiver(c).encode(corpora.CoNLLU)
			return lang.String(string(text)), err
		},
	},
}

func receiver(c *lang.Call) sentence { return c.Recv.Data().(sentence) }

func optional(c *lang.Call, i int) string {
	if i >= len(c.Args) {
		return ""
	}
	return c.Args[i].String()
}

func getter(name, result, help string, get func(sentence) lang.Value) lang.Method {
	return lang.Method{Name: name, Result: result, Help: help, Fn: func(c *lang.Call) (lang.Value, error) {
		return get(receiver(c)), nil
	}}
}

func (s sentence) String() string { return oneLine(s.Text) }

func oneLine(text string) string { return strings.Join(strings.FieldsFunc(text, corpora.IsSpace), " ") }

func (s sentence) MarshalJSON() ([]byte, error) {
	text, err := s.encode(corpora.JSONL)
	return bytes.TrimSpace(text), err
}

func (s sentence) encode(format corpora.Format) ([]byte, error) {
	var b bytes.Buffer
	w, err := corpora.NewWriter(&b, format)
	if err == nil {
		err = cmp.Or(w.Write(s.Sentence), w.Flush())
	}
	return b.Bytes(), err
}

func (s sentence) Iterate(*lang.Call) iter.Seq[lang.Value] {
	return func(yield func(lang.Value) bool) {
		for i := range s.Words {
			if !yield(synodes.Word(s.Sentence, i)) {
				return
			}
		}
	}
}

// Contains finds a word, or a form, among the words.
func (s sentence) Contains(c *lang.Call, v lang.Value) (lang.Value, error) {
	if owner, _ := synodes.NodeOf(v).Word(); owner != nil {
		return lang.Bool(owner == s.Sentence), nil
	}
	form := c.Text(v)
	return lang.Bool(slices.ContainsFunc(s.Words, func(w corpora.Word) bool { return w.Form == form })), nil
}

// Index gives null beyond either end, so that a script can look at a word's neighbours.
func (s sentence) Index(_ *lang.Call, key lang.Value) (lang.Value, error) {
	if key.Kind() == lang.StringKind {
		value, _ := s.Comment(key.String())
		return lang.String(value), nil
	}
	if i := s.position(key); 0 <= i && i < len(s.Words) {
		return synodes.Word(s.Sentence, i), nil
	}
	return lang.Null(), nil
}

func (s sentence) SetIndex(c *lang.Call, key, v lang.Value) error {
	if key.Kind() != lang.StringKind {
		return errors.New(`a word cannot be replaced; set its features, as in s[0]["lemma"] = "be"`)
	}
	return s.SetComment(key.String(), c.Text(v))
}

func (s sentence) Slice(_ *lang.Call, from, to lang.Value) (lang.Value, error) {
	end := len(s.Words)
	if !to.IsNull() {
		end = min(end, s.position(to))
	}
	return s.words(max(0, s.position(from)), end), nil
}

// position counts a negative index from the end, as vectors do.
func (s sentence) position(index lang.Value) int {
	i := int(index.Int())
	if i < 0 {
		i += len(s.Words)
	}
	return i
}

func (s sentence) words(from, to int) lang.Value {
	var words []lang.Value
	for i := from; i < to; i++ {
		words = append(words, synodes.Word(s.Sentence, i))
	}
	return lang.VectorOf(words)
}

func (s sentence) root() lang.Value {
	if i := slices.IndexFunc(s.Words, func(w corpora.Word) bool { return w.Head == 0 }); i >= 0 {
		return synodes.Word(s.Sentence, i)
	}
	return lang.Null()
}

func (s sentence) document() lang.Value {
	if s.Doc == nil {
		return lang.String("")
	}
	return lang.String(s.Doc.Name)
}

func (s sentence) vector() lang.Value {
	numbers := make([]float64, len(s.Vector))
	for i, x := range s.Vector {
		numbers[i] = float64(x)
	}
	return lang.VectorOf(numbers)
}

var spanType = lang.TypeNamed("primemap")

func spans(c *lang.Call) (lang.Value, error) {
	s, label := receiver(c), optional(c, 0)
	var found []lang.Value
	for _, span := range s.Spans {
		if label == "" || label == span.Label {
			m := lang.NewMap(spanType)
			m.Set(c.Thread, lang.String("label"), lang.String(span.Label))
			m.Set(c.Thread, lang.String("text"), lang.String(oneLine(s.TextOf(span.From, span.To))))
			m.Set(c.Thread, lang.String("from"), lang.Int(span.From))
			m.Set(c.Thread, lang.String("to"), lang.Int(span.To))
			found = append(found, m.Value())
		}
	}
	return lang.VectorOf(found), nil
}

func mark(c *lang.Call) (lang.Value, error) {
	s, from, to, label := receiver(c), c.Args[0].Int(), c.Args[1].Int(), c.Args[2].String()
	switch {
	case from < 0 || from >= to || to > int64(len(s.Words)):
		return lang.Null(), fmt.Errorf("[%d:%d] is no span in a sentence of %d words", from, to, len(s.Words))
	case label == "":
		return lang.Null(), errors.New("a span needs a label")
	}
	s.AddSpan(corpora.Span{From: int(from), To: int(to), Label: label})
	return lang.Null(), nil
}
