// Package word2vec gives scripts the types word2vec, a vocabulary with vectors,
// and w2vector, one of those vectors. docs/vectors.md describes them.
package word2vec

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/word2vec"
	"github.com/athanor-nlp/athanor/pipeline"
)

var spaceType = &lang.Type{
	Name:       "word2vec",
	Help:       `Word vectors: none yet, or those in a file. v["word"] is a w2vector, and v["word":0.5] one with a threshold.`,
	Params:     "string path?",
	Concurrent: true,
	New: func(c *lang.Call) (_ any, err error) {
		s := &space{job: word2vec.Job{Options: word2vec.DefaultOptions()}}
		if len(c.Args) > 0 {
			s.model, err = word2vec.Load(c.DependOn(c.Args[0].String()))
		}
		return s, err
	},
}

// Library returns the library, which has the types word2vec and w2vector.
func Library() *lang.Library { return library }

var library = &lang.Library{
	Names: []string{"word2vec", "libword2vec"},
	Types: []*lang.Type{spaceType, vectorType},
	Tables: []lang.Table{vectorMethods, {On: spaceType, Methods: []lang.Method{
		{
			Name: "accuracy", Params: "vector words, int limit?", Result: "self", Fn: trained(accuracy),
			Help: "Scores analogies, each four words in a row or a vector of four, among the first 30,000 words or the limit. " +
				"Returns a map of accuracy (in percent), correct, asked and total.",
		},
		{
			Name: "analogy", Params: "svector words, int count?", Result: "self", Fn: trained(analogy),
			Help: "Returns the 40 words, or count, that are to the third word as the second is to the first, with their cosines, best first.",
		},
		{
			Name: "classes", Params: "int count", Result: "self", Fn: trained(classes),
			Help: "Sorts the words into classes, and returns a map from each to its class.",
		},
		{
			Name: "distance", Params: "self query, int count?", Result: "self", Fn: trained(distance),
			Help: "Returns the 40 words, or count, nearest to a vector of words, a w2vector or an expression " +
				`such as "king - man + woman", with their cosines, best first.`,
		},
		{
			Name: "embed", Params: "svector words", Result: "fvector", Fn: trained(embed),
			Help: "Returns a vector of length 1 for a text, as the pipeline stage does.",
		},
		{Name: "features", Result: "map", Fn: trained(features), Help: "Returns a map from each word to its fvector."},
		{
			Name: "initialization", Params: "map options", Mutates: true, Fn: initialization,
			Help: "Sets options for training, by the names of word2vec's flags. The others keep their values.",
		},
		{
			Name: "loadmodel", Params: "string path, bool normalize?", Mutates: true, Effects: true, Fn: loadModel,
			Help: "Loads a binary, text or GloVe file. With normalize, all vectors get length 1.",
		},
		{
			Name: "savemodel", Params: "string path, string format?", Effects: true, Fn: trained(saveModel),
			Help: `Writes the vectors to a file: "binary" (the default), "text" or "glove".`,
		},
		{
			Name: "trainmodel", Params: "vector text?", Mutates: true, Effects: true, Fn: trainModel,
			Help: "Trains on the file in the option train, or on a vector of words, of sentences, or of vectors of words. " +
				"Writes the file in the option output, if there is one.",
		},
		{Name: "vocabulary", Result: "self", Fn: trained(vocabulary), Help: "Returns a map from each word to its rank, from 0."},
	}}},
}

type space struct {
	job   word2vec.Job
	train string // the file of the job's corpus
	quiet bool
	model *word2vec.Model
}

var errUntrained = errors.New("there are no vectors yet; call trainmodel or loadmodel")

func receiver(c *lang.Call) *space { return c.Recv.Data().(*space) }

// trained makes a method of one that needs the vectors.
func trained(method func(*lang.Call, *word2vec.Model) (lang.Value, error)) func(*lang.Call) (lang.Value, error) {
	return func(c *lang.Call) (lang.Value, error) {
		if receiver(c).model == nil {
			return lang.Null(), errUntrained
		}
		return method(c, receiver(c).model)
	}
}

// Index gives null for a word that has no vector.
func (s *space) Index(c *lang.Call, word lang.Value) (lang.Value, error) {
	return s.Slice(c, word, lang.Null())
}

func (s *space) Slice(c *lang.Call, word, threshold lang.Value) (lang.Value, error) {
	if s.model == nil {
		return lang.Null(), errUntrained
	}
	v, err := lookUp(s.model, c.Text(word))
	if err != nil {
		return lang.Null(), nil
	}
	v.threshold = threshold.Float()
	return vectorType.Wrap(v), nil
}

func (s *space) Contains(c *lang.Call, word lang.Value) (lang.Value, error) {
	v, err := s.Index(c, word)
	return lang.Bool(!v.IsNull()), err
}

// Stage embeds sentences by their forms, or by their lemmas if nlp.add says "lemma".
func (s *space) Stage(_ *lang.Call, column string) (pipeline.Stage, error) {
	switch {
	case s.model == nil:
		return nil, errUntrained
	case column != "" && column != "form" && column != "lemma":
		return nil, fmt.Errorf(`vectors embed a sentence by "form" or by "lemma", not by %q`, column)
	}
	return pipeline.Embed(s.model, column == "lemma"), nil
}

func initialization(c *lang.Call) (lang.Value, error) {
	s := *receiver(c)
	for key, value := range c.Items(c.Args[0]) {
		text := c.Text(value)
		if value.Kind() == lang.FloatKind {
			text = strconv.FormatFloat(value.Float(), 'f', -1, 64) // Text would round it
		}
		if name := c.Text(key); name == "debug" {
			s.quiet = value.Int() < 2
		} else if err := s.job.Set(name, text); err != nil {
			return lang.Null(), err
		} else if name == "train" {
			s.train = text
		}
	}
	*receiver(c) = s
	return lang.Null(), nil
}

func trainModel(c *lang.Call) (lang.Value, error) {
	s := receiver(c)
	job, tenths := s.job, int64(0)
	if len(c.Args) > 0 {
		job.Corpus = word2vec.Lines(sentences(c, c.Args[0]))
	} else if s.train != "" {
		c.DependOn(s.train)
	}
	if job.ReadVocabulary != "" {
		c.DependOn(job.ReadVocabulary)
	}
	job.Progress = func(p word2vec.Progress) {
		const worthShowing = 1_000_000 // words
		if now := min(10*p.Done/p.Total, 10); now > tenths && !s.quiet && p.Total >= worthShowing {
			tenths = now
			fmt.Fprintf(c.Stderr(), "word2vec: %d%%\n", 10*now)
		}
	}
	model, err := job.Run(c.Context())
	if model != nil && err == nil {
		s.model = model
	}
	return lang.Null(), err
}

// sentences takes a vector of nothing but single words as one running text.
func sentences(c *lang.Call, text lang.Value) (lines []string) {
	running := true
	for _, item := range c.Items(text) {
		line := strings.Join(words(c, item), " ")
		lines, running = append(lines, line), running && item.Kind() != lang.VectorKind && !strings.ContainsAny(line, " \t")
	}
	if running {
		return []string{strings.Join(lines, " ")}
	}
	return lines
}

// words returns the items of a vector, or a single value, as strings.
func words(c *lang.Call, v lang.Value) (all []string) {
	if v.Kind() != lang.VectorKind {
		return []string{c.Text(v)}
	}
	for _, item := range c.Items(v) {
		all = append(all, c.Text(item))
	}
	return all
}

func loadModel(c *lang.Call) (lang.Value, error) {
	model, err := word2vec.Load(c.DependOn(c.Args[0].String()))
	if err != nil {
		return lang.Null(), err
	}
	if c.Arg(1).Bool() {
		model = model.Normalized()
	}
	receiver(c).model = model
	return lang.Null(), nil
}

func saveModel(c *lang.Call, m *word2vec.Model) (lang.Value, error) {
	format := word2vec.Binary
	if len(c.Args) > 1 {
		format = word2vec.Format(c.Args[1].String())
	}
	return lang.Null(), m.Save(c.Args[0].String(), format)
}

// intArg returns the second argument, if it is there.
func intArg(c *lang.Call, otherwise int) int {
	if len(c.Args) > 1 {
		return int(c.Args[1].Int())
	}
	return otherwise
}

const usualNeighbours = 40

func distance(c *lang.Call, m *word2vec.Model) (lang.Value, error) {
	query, n := c.Args[0], intArg(c, usualNeighbours)
	if query.Kind() == lang.StringKind {
		found, err := m.Neighbours(query.String(), n)
		return cosines(c, found), err
	}
	var terms []word2vec.Term
	if v, ok := query.Data().(*vector); ok && v.model == m {
		terms = v.terms
	} else if ok {
		return lang.Null(), errors.New("the w2vector is not from these vectors")
	} else {
		for _, word := range words(c, query) {
			terms = append(terms, word2vec.Term{Word: word, Weight: 1})
		}
	}
	found, err := m.Nearest(terms, n)
	return cosines(c, found), err
}

func analogy(c *lang.Call, m *word2vec.Model) (lang.Value, error) {
	w := words(c, c.Args[0])
	if len(w) != 3 {
		return lang.Null(), fmt.Errorf("an analogy needs three words, not %d", len(w))
	}
	terms := []word2vec.Term{{Word: w[0], Weight: -1}, {Word: w[1], Weight: 1}, {Word: w[2], Weight: 1}}
	found, err := m.Nearest(terms, intArg(c, usualNeighbours))
	return cosines(c, found), err
}

func cosines(c *lang.Call, found []word2vec.Neighbour) lang.Value {
	byWord := lang.NewMap(lang.TypeNamed("primemapsf"))
	for _, n := range found {
		byWord.Set(c.Thread, lang.String(n.Word), lang.Float(float64(n.Cosine)))
	}
	return byWord.Value()
}

func accuracy(c *lang.Call, m *word2vec.Model) (lang.Value, error) {
	var all []string
	for _, item := range c.Items(c.Args[0]) {
		w := strings.Fields(strings.Join(words(c, item), " "))
		if len(w) > 1 && (len(w) != 4 || len(all)%4 != 0) {
			return lang.Null(), fmt.Errorf("analogy %d does not have four words", len(all)/4+1)
		}
		all = append(all, w...)
	}
	if len(all)%4 != 0 {
		return lang.Null(), fmt.Errorf("analogy %d does not have four words", len(all)/4+1)
	}
	var section word2vec.Section
	for four := range slices.Chunk(all, 4) {
		section.Analogies = append(section.Analogies, word2vec.Analogy(four))
	}
	scores, err := m.Accuracy(c.Context(), []word2vec.Section{section}, intArg(c, 30000))
	if err != nil {
		return lang.Null(), err
	}
	s, result := scores[0], lang.NewMap(lang.TypeNamed("treemapsf"))
	result.Set(c.Thread, lang.String("accuracy"), lang.Float(100*float64(s.Correct)/float64(max(s.Asked, 1))))
	result.Set(c.Thread, lang.String("asked"), lang.Int(s.Asked))
	result.Set(c.Thread, lang.String("correct"), lang.Int(s.Correct))
	result.Set(c.Thread, lang.String("total"), lang.Int(s.Total))
	return result.Value(), nil
}

// byWord returns a map with a value for each word. Of a word that is there
// twice, the first counts.
func byWord(c *lang.Call, m *word2vec.Model, typ string, value func(i int, word string) lang.Value) lang.Value {
	result := lang.NewMap(lang.TypeNamed(typ))
	for i, word := range m.Words() {
		if _, known := result.Get(c.Thread, lang.String(word)); !known {
			result.Set(c.Thread, lang.String(word), value(i, word))
		}
	}
	return result.Value()
}

func vocabulary(c *lang.Call, m *word2vec.Model) (lang.Value, error) {
	return byWord(c, m, "treemapsi", func(i int, _ string) lang.Value { return lang.Int(i) }), nil
}

func features(c *lang.Call, m *word2vec.Model) (lang.Value, error) {
	return byWord(c, m, "map", func(_ int, word string) lang.Value {
		values, _ := m.Vector(word) // the word is the model's own
		return fvector(values)
	}), nil
}

func classes(c *lang.Call, m *word2vec.Model) (lang.Value, error) {
	all, err := m.Classes(c.Context(), int(c.Args[0].Int()))
	if err != nil {
		return lang.Null(), err
	}
	return byWord(c, m, "treemapsi", func(i int, _ string) lang.Value { return lang.Int(all[i]) }), nil
}

func embed(c *lang.Call, m *word2vec.Model) (lang.Value, error) {
	return fvector(m.Embed(words(c, c.Args[0]))), nil
}
