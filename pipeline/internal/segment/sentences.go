package segment

import (
	"math/bits"
	"unicode"

	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// sentenceSoFar sums up the tokens of an unfinished sentence.
type sentenceSoFar struct {
	first    int
	notesEnd int  // the last token of the marks after a full stop
	brackets int  // open ones
	quoted   bool // a double quote is open
	hasLower bool // some token starts in lower case
}

func (w *Worker) read(s *sentenceSoFar, i int) {
	switch c := w.chars[w.tokens[i].from]; {
	case c.Class == feature.Opening:
		s.brackets++
	case c.Class == feature.Closing:
		s.brackets = max(s.brackets-1, 0)
	case c.Class == feature.Quote && c.Key != '\'':
		s.quoted = !s.quoted
	case c.Class == feature.Lower:
		s.hasLower = true
	}
}

// endsLikeSentence reports whether a token ends in a full stop of any script, or an ellipsis.
func (w *Worker) endsLikeSentence(i int) bool {
	t := w.tokens[i]
	if t.to == 0 {
		return false
	}
	c := w.chars[t.to-1]
	return c.Class == feature.Punctuation && (c.Key == '…' || unicode.Is(unicode.Sentence_Terminal, c.Key))
}

// gapAfter returns the kind of the gap between token i and the next.
func (w *Worker) gapAfter(i int) gapKind {
	t := &w.tokens[i]
	return kindOf(w.chars[t.to-1].Class, w.chars[w.tokens[i+1].from].Class, t.spaced)
}

func (w *Worker) endsSentence(s *sentenceSoFar, i int) bool {
	if ends, settled := w.byConvention(s, i); settled {
		return ends
	}
	if w.doubts[w.gapAfter(i)]&askSentence == 0 {
		return w.sentencePrior(i) > 0
	}
	return w.sentenceEnds.Score(w.sentenceFeatures(s, i))+w.sentencePrior(i) > 0
}

// byConvention settles two habits of edited prose, of which a treebank of other
// text has too few examples: the words that report a quotation continue its
// sentence, and marks such as [2] stay with the full stop before them.
func (w *Worker) byConvention(s *sentenceSoFar, i int) (ends, settled bool) {
	lowerNext := w.classOf(i+1) == feature.Lower
	switch {
	case i < s.notesEnd:
		return false, true
	case i == s.notesEnd:
		return !lowerNext && !w.clings(i+1), true
	case lowerNext && w.classOf(i) == feature.Quote && !w.tokens[i-1].spaced && w.isStop(i-1):
		return false, true
	case w.isStop(i) || w.clings(i) && w.isStop(i-1):
		for at := i; w.noteFollows(at); at += 3 {
			s.notesEnd = at + 3
		}
	}
	return false, i < s.notesEnd
}

// noteFollows reports whether a number in square brackets touches token i.
func (w *Worker) noteFollows(i int) bool {
	return !w.tokens[i].spaced && w.source(w.tokens[i+1]) == "[" && w.classOf(i+2) == feature.Digit && w.source(w.tokens[i+3]) == "]"
}

func (w *Worker) classOf(i int) feature.Class { return w.chars[w.tokens[i].from].Class }

func (w *Worker) isStop(i int) bool { return !w.classOf(i).Wordy() && w.endsLikeSentence(i) }

// clings reports whether token i is a sign that belongs to the token before it.
func (w *Worker) clings(i int) bool {
	class := w.classOf(i)
	return !w.tokens[i-1].spaced && (class == feature.Closing || class == feature.Quote || class == feature.Punctuation)
}

// sentencePrior is the log-odds of a sentence end before anything is learnt: it
// comes after a full stop and the signs that cling to it.
func (w *Worker) sentencePrior(i int) float32 {
	if (w.isStop(i) || w.isStop(i-1) && w.clings(i)) && !w.clings(i+1) {
		return 1
	}
	return -2
}

// sentenceFeatures describes the gap after token i.
func (w *Worker) sentenceFeatures(s *sentenceSoFar, i int) []feature.Hash {
	var word, shape, kind, both [6]feature.Hash // three tokens on either side
	for j, t := range w.tokens[i-2 : i+4] {
		word[j], kind[j] = t.spelling, feature.Hash(t.kind)
		shape[j] = t.outline.With(t.kind.brief()<<1 | feature.If(t.spaced))
		both[j] = t.outline.With(kind[j])
	}
	var (
		last, next = w.tokens[i], w.tokens[i+1]
		length     = feature.Hash(bits.Len(uint(i - s.first)))
		stop       = feature.If(w.endsLikeSentence(i)) | feature.If(w.endsLikeSentence(i-1))<<1
		open       = feature.If(s.brackets > 0) | feature.If(s.quoted)<<1
		gap        = of3(stop, feature.If(last.spaced), feature.Hash(w.chars[next.from].Class))
		opener     = w.tokens[s.first]
		nextWord   = word[3].With(next.outline)
	)
	w.features = append(w.features[:0],
		of2(1, gap), of3(2, word[2], gap), of3(3, nextWord, stop), of3(4, word[2], nextWord), of4(5, word[1], word[2], gap),
		of3(6, shape[2], shape[3]), of4(7, shape[1], shape[2], shape[3]), of4(8, shape[2], shape[3], shape[4]),
		of3(9, word[2], both[3]), of3(10, both[2], nextWord), of3(11, both[2], both[3]), of4(12, nextWord, word[4], stop),
		of4(13, both[1], both[2], gap), of4(14, both[3], both[4], stop), of4(15, nextWord, both[4], stop),
		of5(16, kind[0], kind[1], kind[2], gap), of5(17, both[3], kind[4], kind[5], stop), of5(18, kind[1], kind[2], both[3], kind[4]),
		of3(19, length, gap), of4(20, length, shape[2], shape[3]), of4(21, length, opener.spelling, gap),
		of5(22, length, feature.If(s.hasLower), shape[3], stop), of5(23, opener.outline, feature.Hash(opener.kind), word[2], gap),
		of3(24, open, gap), of4(25, open, shape[2], shape[3]), of4(26, word[4], shape[3], stop),
		of5(27, shape[0], shape[1], shape[2], gap), of5(28, shape[3], shape[4], shape[5], stop),
		of5(29, shape[1], feature.Hash(min(w.tokens[i-1].to-w.tokens[i-1].from, 6)), word[2], shape[3]),
		of4(30, feature.Hash(w.classOf(s.first)), feature.Hash(w.classOf(i)), gap),
		of4(31, feature.If(w.isStop(s.first-1)), feature.Hash(w.classOf(s.first)), gap),
	)
	return w.features
}
