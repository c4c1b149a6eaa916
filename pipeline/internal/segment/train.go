package segment

import (
	"math/rand/v2"
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline/internal/choice"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// Train learns from the tokens, sentences and multiword tokens of a treebank.
func Train(sentences []*corpora.Sentence, random *rand.Rand) *Model {
	passages := passagesOf(sentences, lacksStop)
	m := &Model{lexicon: learnLexicon(passages), expansions: learnExpansions(passages)}
	w := m.NewWorker()
	m.doubtful = w.doubtfulGaps(passages)

	var tokenEnds, sentenceEnds, multiwords choice.Examples
	for _, p := range passages {
		gold := w.replay(p, func(g gap, ends bool) {
			if m.doubtful[g.kind] != 0 {
				tokenEnds.AddQuestion(w.tokenFeatures(g), g.kind.prior(), ends)
			}
		})
		state := sentenceSoFar{first: margin}
		for n, t := range gold {
			i := margin + n
			w.addMultiwordExample(&multiwords, i, t.words)
			w.read(&state, i)
			if n+1 < len(gold) {
				sentenceEnds.AddQuestion(w.sentenceFeatures(&state, i), w.sentencePrior(i), t.endsSentence)
			}
			if t.endsSentence {
				state = sentenceSoFar{first: i + 1}
			}
		}
	}
	m.tokenEnds, m.sentenceEnds = choice.Train(&tokenEnds, random), choice.Train(&sentenceEnds, random)
	m.multiwords = choice.Train(&multiwords, random)
	return m
}

// replay cuts a passage where the treebank does, showing each gap to visit. It
// returns the treebank's token for each of the worker's. They can differ, since
// no token ends inside a character or reaches across several spaces.
func (w *Worker) replay(p passage, visit func(g gap, ends bool)) []goldToken {
	w.setText(p.text)
	next := 0
	reaching := func(offset int) goldToken {
		for next+1 < len(p.tokens) && p.tokens[next].end < offset {
			next++
		}
		return p.tokens[next]
	}
	w.cutTokens(func(g gap) bool {
		ends := reaching(w.offset(g.at)).end == w.offset(g.at)
		visit(g, ends)
		return ends
	})
	next = 0
	var gold []goldToken
	for _, t := range w.tokens[margin:w.closeTokens()] {
		if g := reaching(w.offset(t.to)); g.end == w.offset(t.to) {
			gold = append(gold, g)
		} else {
			gold = append(gold, goldToken{})
		}
	}
	return gold
}

// doubtfulGaps marks the gaps beside signs, and those where the prior is wrong
// often enough to be worth a question.
func (w *Worker) doubtfulGaps(passages []passage) []byte {
	const (
		tolerated = 400 // one mistake in so many
		enough    = 5   // examples to learn from
	)
	var seen, wrong [gapKinds]int
	for _, p := range passages {
		w.replay(p, func(g gap, ends bool) {
			seen[g.kind]++
			wrong[g.kind] += int(feature.If(ends != (g.kind.prior() > 0)))
		})
	}
	doubtful := make([]byte, gapKinds)
	for k := range gapKind(gapKinds) {
		doubtful[k] = byte(feature.If(seen[k] >= enough && (!k.spaced() && !k.insideWord() || wrong[k]*tolerated > seen[k])))
	}
	return doubtful
}

func learnExpansions(passages []passage) expansions {
	var list []expansion
	seen := map[feature.Hash]bool{}
	for _, p := range passages {
		for _, t := range p.tokens {
			if len(t.words) < 2 {
				continue
			}
			if e := expansionOf(p.text[t.start:t.end], t.words); !seen[e.hash()] {
				seen[e.hash()], list = true, append(list, e)
			}
		}
	}
	return newExpansions(list)
}

func (w *Worker) addMultiwordExample(examples *choice.Examples, i int, words []string) {
	fits := w.fits(w.tokens[i])
	if len(fits) == 0 {
		return
	}
	examples.AddOption(nil, 0, len(words) < 2)
	for _, f := range fits {
		var got []string
		w.expand(w.tokens[i], f, func(form string) { got = append(got, form) })
		right := slices.EqualFunc(got, words, func(a, b string) bool { return fold(a) == fold(b) })
		examples.AddOption(w.fitFeatures(i, f), 0, right)
	}
	examples.EndChoice()
}
