// Package segment learns to cut text into tokens and sentences, and tokens into words.
//
// Three linear models read the text from left to right. The first is asked,
// between two characters, whether a token ends; the second, after each token,
// whether a sentence ends; the third, whether a token stands for several words.
// None knows any language.
package segment

import (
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

func (w *Worker) addToken(from, to int) {
	chars := w.chars[from:to]
	spelling := feature.Spelling(chars)
	kind, whole := w.lexicon.find(spelling)
	w.tokens = append(w.tokens, token{from, to, spelling, feature.Outline(chars), kind, whole, w.isSpace(to)})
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
	w.cutTokens(func(g gap) bool {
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
		t := w.tokens[i]
		word := corpora.Word{Form: w.source(t), Head: corpora.NoHead, Start: w.offset(t.from), End: w.offset(t.to)}
		if w.hasSpace(t) {
			word.Form = strings.Map(plainSpace, strings.ReplaceAll(word.Form, "\r\n", " "))
		} else if f, ok := w.bestFit(i); ok {
			first, whole := len(s.Words), word.Form
			w.expand(t, f, func(form string) {
				word.Form = form
				s.Words = append(s.Words, word)
			})
			s.Multiwords = append(s.Multiwords, corpora.Multiword{From: first, To: len(s.Words), Form: whole})
			continue
		}
		s.Words = append(s.Words, word)
	}
	return s
}

func (w *Worker) hasSpace(t token) bool {
	for i := t.from; i < t.to; i++ {
		if w.isSpace(i) {
			return true
		}
	}
	return false
}

// plainSpace keeps line breaks and tabs out of forms.
func plainSpace(r rune) rune {
	if corpora.IsSpace(r) && !unicode.Is(unicode.Zs, r) {
		return ' '
	}
	return r
}
