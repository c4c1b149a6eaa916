// Package segment learns to cut text into tokens and sentences, and tokens into words.
//
// Three linear models read the text from left to right. The first is asked,
// between two characters, whether a token ends; the second, after each token,
// whether a sentence ends; the third, whether a token stands for several words.
// None knows any language.
package segment

import (
	"slices"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/choice"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// A Model is a trained segmenter. It does not change while it is used.
type Model struct {
	lexicon    lexicon
	doubts     []byte // for each gapKind, which of the first two models are asked
	expansions expansions

	tokenEnds, sentenceEnds, multiwords *choice.Model
}

const (
	askToken = 1 << iota
	askSentence
)

// Write saves the model.
func (m *Model) Write(w *wire.Writer) {
	m.lexicon.write(w)
	w.Bytes(m.doubts)
	m.expansions.write(w)
	m.tokenEnds.Write(w)
	m.sentenceEnds.Write(w)
	m.multiwords.Write(w)
}

// Read loads a model.
func Read(r *wire.Reader) *Model {
	m := &Model{readLexicon(r), r.Bytes(), readExpansions(r), choice.Read(r), choice.Read(r), choice.Read(r)}
	r.Require(len(m.doubts) == gapKinds)
	return m
}

// A Worker segments text on one goroutine.
type Worker struct {
	*Model
	text     string
	chars    []feature.Char // of the text, between margins of spaces
	tokens   []token        // likewise between margins of empty tokens
	features []feature.Hash
	fitting  []fit
}

// margin lets features look this far to either side without a bounds test.
const margin = 4

// NewWorker returns a worker with scratch space of its own.
func (m *Model) NewWorker() *Worker { return &Worker{Model: m} }

// A token is chars[from:to], with the facts that features use.
type token struct {
	from, to          int
	spelling, outline feature.Hash
	kind              wordKind
	whole             bool // training never saw it stand for several words
	spaced            bool // white space follows
	hasSpace          bool
}

func (w *Worker) setText(text string) {
	w.text, w.chars = text, w.chars[:0]
	w.pad(0)
	w.chars = feature.AppendChars(w.chars, text)
	w.pad(len(text))
	w.tokens = append(w.tokens[:0], make([]token, margin)...)
}

func (w *Worker) pad(offset int) {
	for range margin {
		w.chars = append(w.chars, feature.Char{Start: int32(offset), Key: ' ', Class: feature.Space})
	}
}

// addToken ends a token at the gap.
func (w *Worker) addToken(g *gap) {
	kind, whole := w.lexicon.find(g.spelling)
	outline := feature.Outline(w.chars[g.start:g.at])
	w.tokens = append(w.tokens, token{g.start, g.at, g.spelling, outline, kind, whole, w.isSpace(g.at), g.hasSpace})
}

// closeTokens returns the index after the last token.
func (w *Worker) closeTokens() int {
	w.tokens = append(w.tokens, make([]token, margin)...)
	return len(w.tokens) - margin
}

func (w *Worker) isSpace(i int) bool { return w.chars[i].Class == feature.Space }
func (w *Worker) offset(i int) int   { return int(w.chars[i].Start) }

func (w *Worker) source(t token) string { return w.text[w.offset(t.from):w.offset(t.to)] }

// A Sentence is a run of words. All its offsets count from the start of the text.
type Sentence struct {
	End        int
	Words      []corpora.Word
	Multiwords []corpora.Multiword
	Forced     bool // it was ended for its length
}

// Passage calls yield with each sentence of text. It ends a sentence that
// reaches maxTokens. Forms are parts of text wherever they can be.
func (w *Worker) Passage(text string, maxTokens int, yield func(Sentence)) {
	end := w.tokenise(text)
	state := sentenceSoFar{first: margin}
	for i := margin; i < end; i++ {
		w.read(&state, i)
		ends := i+1 == end || w.endsSentence(&state, i)
		if ends || i+1-state.first >= maxTokens {
			s := w.sentence(state.first, i+1)
			s.Forced = !ends
			yield(s)
			state = sentenceSoFar{first: i + 1}
		}
	}
}

// Whole returns all of text as one sentence, which has no words if text is blank.
func (w *Worker) Whole(text string) Sentence {
	if end := w.tokenise(text); end > margin {
		return w.sentence(margin, end)
	}
	return Sentence{}
}

func (w *Worker) tokenise(text string) (end int) {
	w.setText(text)
	w.cutTokens(func(g *gap) bool {
		if w.doubts[g.kind]&askToken == 0 {
			return g.kind.prior() > 0
		}
		return w.tokenEnds.Score(w.tokenFeatures(g))+g.kind.prior() > 0
	})
	return w.closeTokens()
}

func (w *Worker) sentence(from, to int) Sentence {
	// The spare room is for the words of a few multiword tokens.
	s := Sentence{End: w.offset(w.tokens[to-1].to), Words: make([]corpora.Word, 0, to-from+(to-from)/16+1)}
	for i := from; i < to; i++ {
		t := &w.tokens[i]
		start, end := w.offset(t.from), w.offset(t.to)
		add := func(form string) {
			// A word is large, so it is filled in where it lies.
			s.Words = slices.Grow(s.Words, 1)[:len(s.Words)+1]
			word := &s.Words[len(s.Words)-1]
			word.Form, word.Head, word.Start, word.End = form, corpora.NoHead, start, end
		}
		if form := w.text[start:end]; t.hasSpace {
			add(strings.Map(plainSpace, strings.ReplaceAll(form, "\r\n", " ")))
		} else if f, ok := w.bestFit(i); ok {
			first := len(s.Words)
			w.expand(*t, f, add)
			s.Multiwords = append(s.Multiwords, corpora.Multiword{From: first, To: len(s.Words), Form: form})
		} else {
			add(form)
		}
	}
	return s
}

// plainSpace keeps line breaks and tabs out of forms.
func plainSpace(r rune) rune {
	if corpora.IsSpace(r) && !unicode.Is(unicode.Zs, r) {
		return ' '
	}
	return r
}
