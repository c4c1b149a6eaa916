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
	m.doubts = w.findDoubts(passages)

	var tokenEnds, sentenceEnds, multiwords choice.Examples
	for _, p := range passages {
		gold := w.replay(p, func(g *gap, ends bool) {
			if m.doubts[g.kind]&askToken != 0 {
				tokenEnds.AddQuestion(w.tokenFeatures(g), g.kind.prior(), ends)
			}
		})
		state := sentenceSoFar{first: margin}
		for n, t := range gold {
			i := margin + n
			w.addMultiwordExample(&multiwords, i, t.words)
			w.read(&state, i)
			if n+1 < len(gold) && m.doubts[w.gapAfter(i)]&askSentence != 0 {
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
func (w *Worker) replay(p passage, visit func(g *gap, ends bool)) []goldToken {
	w.setText(p.text)
	next := 0
	reaching := func(offset int) goldToken {
		for next+1 < len(p.tokens) && p.tokens[next].end < offset {
			next++
		}
		return p.tokens[next]
	}
	w.cutTokens(func(g *gap) bool {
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

// findDoubts marks the kinds of gap where a prior is wrong often enough to be
// worth a question. Leaving the others to the priors saves most of the time.
func (w *Worker) findDoubts(passages []passage) []byte {
	var tokens, sentences [gapKinds]record
	for _, p := range passages {
		gold := w.replay(p, func(g *gap, ends bool) { tokens[g.kind].add(g.kind.prior(), ends) })
		for n := 0; n+1 < len(gold); n++ {
			sentences[w.gapAfter(margin+n)].add(w.sentencePrior(margin+n), gold[n].endsSentence)
		}
	}
	doubts := make([]byte, gapKinds)
	for k := range gapKind(gapKinds) {
		const enough = 5 // examples to learn from
		if besideSign := !k.spaced() && !k.insideWord(); tokens[k].seen >= enough && (besideSign || tokens[k].poor()) {
			doubts[k] |= askToken
		}
		if sentences[k].poor() {
			doubts[k] |= askSentence
		}
	}
	return doubts
}

// A record counts how a prior fares.
type record struct{ seen, wrong int }

func (r *record) add(prior float32, ends bool) {
	r.seen++
	r.wrong += int(feature.If(ends != (prior > 0)))
}

func (r *record) poor() bool { return 400*r.wrong > r.seen }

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
	fits := w.fits(i)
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
