package corpora

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

// A Score counts how far a system agrees with the gold standard on one measure.
type Score struct {
	Correct, Gold, System int
	Aligned               int // words that both have; 0 for tokens, sentences and words themselves
}

// Precision is the share of the system's answers that are right, from 0 to 1.
func (s Score) Precision() float64 { return ratio(s.Correct, s.System) }

// Recall is the share of the right answers that the system gave.
func (s Score) Recall() float64 { return ratio(s.Correct, s.Gold) }

// F1 is the harmonic mean of precision and recall.
func (s Score) F1() float64 { return ratio(2*s.Correct, s.Gold+s.System) }

// AlignedAccuracy is the share right among the words that both have.
func (s Score) AlignedAccuracy() float64 { return ratio(s.Correct, s.Aligned) }

func ratio(part, whole int) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

func (s *Score) count(right bool) {
	s.Aligned++
	if right {
		s.Correct++
	}
}

// Scores are the measures of the CoNLL 2018 shared task, and one for spans.
type Scores struct {
	Tokens, Sentences, Words            Score
	UPOS, XPOS, UFeats, AllTags, Lemmas Score
	UAS, LAS, CLAS, MLAS, BLEX          Score

	// Spans are right if they have the same label and cover the same characters.
	Spans Score

	onlySpans bool // the gold standard has neither UPOS nor a tree
}

// All gives each score with its name, in the shared task's order. Spans come
// last, if the gold standard has any; if it has no UPOS and no trees beside them,
// the scores from UPOS to BLEX are left out.
func (s *Scores) All() iter.Seq2[string, Score] {
	return func(yield func(string, Score) bool) {
		_ = yield("Tokens", s.Tokens) && yield("Sentences", s.Sentences) && yield("Words", s.Words) &&
			(s.onlySpans || yield("UPOS", s.UPOS) && yield("XPOS", s.XPOS) && yield("UFeats", s.UFeats) &&
				yield("AllTags", s.AllTags) && yield("Lemmas", s.Lemmas) && yield("UAS", s.UAS) && yield("LAS", s.LAS) &&
				yield("CLAS", s.CLAS) && yield("MLAS", s.MLAS) && yield("BLEX", s.BLEX)) &&
			s.Spans.Gold > 0 && yield("Spans", s.Spans)
	}
}

// Evaluate scores a system's sentences against the gold ones. The two may divide
// the text differently, but apart from spaces it must be the same text.
//
// A sentence must be one tree or have no heads at all. The official scorer
// refuses the latter; here its words count as wrongly attached.
func Evaluate(gold, system []*Sentence) (*Scores, error) {
	g, err := layOut(gold)
	if err != nil {
		return nil, err
	}
	y, err := layOut(system)
	if err != nil {
		return nil, err
	}
	if err := checkSameText(g, y); err != nil {
		return nil, err
	}
	all := Score{Gold: len(g.words), System: len(y.words)}
	content := Score{Gold: g.contentWords, System: y.contentWords}
	scores := &Scores{
		Tokens: scoreExtents(g.tokens, y.tokens), Sentences: scoreExtents(g.sentences, y.sentences), Words: all,
		UPOS: all, XPOS: all, UFeats: all, AllTags: all, Lemmas: all, UAS: all, LAS: all,
		CLAS: content, MLAS: content, BLEX: content,
	}
	scores.Spans = Score{Gold: len(g.spans), System: len(y.spans)}
	for span := range y.spans {
		if g.spans[span] {
			scores.Spans.Correct++
		}
	}
	scores.onlySpans = len(g.spans) > 0 && !slices.ContainsFunc(g.words, func(w scoredWord) bool { return w.UPOS != "" || w.Head != NoHead })
	align(g.words, y.words)
	for i := range y.words {
		if w := &y.words[i]; w.gold != nil {
			scores.add(w.gold, w)
		}
	}
	return scores, nil
}

// add counts a gold word and the system word that is aligned with it.
func (s *Scores) add(gold, w *scoredWord) {
	upos, xpos, feats := w.UPOS == gold.UPOS, w.XPOS == gold.XPOS, sameFeatures(w.Feats, gold.Feats)
	lemma := gold.Lemma == "" || gold.Lemma == "_" || w.Lemma == gold.Lemma
	head := w.Head == 0 && gold.Head == 0 || w.parent != nil && gold.parent != nil && w.parent.gold == gold.parent
	arc := head && w.relation == gold.relation

	s.Words.Correct++
	s.UPOS.count(upos)
	s.XPOS.count(xpos)
	s.UFeats.count(feats)
	s.AllTags.count(upos && xpos && feats)
	s.Lemmas.count(lemma)
	s.UAS.count(head)
	s.LAS.count(arc)
	if relationKinds[gold.relation] == contentRelation {
		s.CLAS.count(arc)
		s.BLEX.count(arc && lemma)
		s.MLAS.count(arc && upos && feats && slices.EqualFunc(gold.functionWords, w.functionWords, func(gold, w *scoredWord) bool {
			return w.gold == gold && w.relation == gold.relation && w.UPOS == gold.UPOS && sameFeatures(w.Feats, gold.Feats)
		}))
	}
}

// sameFeatures compares the features that the shared task took for universal.
func sameFeatures(a, b string) bool {
	universal := func(feats string) []string {
		return slices.DeleteFunc(slices.Sorted(strings.SplitSeq(feats, "|")), func(feature string) bool {
			name, _, _ := strings.Cut(feature, "=")
			return !slices.Contains(scoredFeatures, name)
		})
	}
	return a == b || slices.Equal(universal(a), universal(b))
}

func scoreExtents(gold, system []extent) Score {
	score := Score{Gold: len(gold), System: len(system)}
	for len(gold) > 0 && len(system) > 0 {
		g, y := gold[0], system[0]
		if g == y {
			score.Correct++
		}
		if g.start <= y.start {
			gold = gold[1:]
		}
		if y.start <= g.start {
			system = system[1:]
		}
	}
	return score
}

func checkSameText(gold, system *layout) error {
	at := 0
	for at < len(gold.text) && at < len(system.text) && gold.text[at] == system.text[at] {
		at++
	}
	if at == len(gold.text) && at == len(system.text) {
		return nil
	}
	return fmt.Errorf("the texts differ, so they cannot be scored: %s, but %s",
		gold.describe("the gold file", at), system.describe("the system's file", at))
}
