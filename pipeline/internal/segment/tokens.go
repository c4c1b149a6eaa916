package segment

import (
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// A gap is a place where a token might end: before chars[at], which may be a space.
type gap struct {
	start, at int // the token so far is chars[start:at]
	kind      gapKind
	spelling  feature.Hash // of the token so far
	hasSpace  bool         // likewise
	address   bool         // it lies in something like a URL or an e-mail address
}

// A gapKind is the classes on either side of a gap, and whether a space lies
// between them. Most gaps are settled by their kind alone.
type gapKind int

const gapKinds = 2 * int(feature.Classes) * int(feature.Classes)

func kindOf(left, right feature.Class, spaced bool) gapKind {
	return gapKind(2*(int(left)*int(feature.Classes)+int(right)) + int(feature.If(spaced)))
}

func (k gapKind) spaced() bool { return k%2 == 1 }

func (k gapKind) insideWord() bool {
	left, right := feature.Class(k/2/gapKind(feature.Classes)), feature.Class(k/2%gapKind(feature.Classes))
	return !k.spaced() && left.Wordy() && right.Wordy()
}

// prior is the log-odds of a token end before anything is learnt, so that a
// small treebank still gives a fair tokeniser.
func (k gapKind) prior() float32 {
	if k.insideWord() {
		return -1
	}
	return 1
}

// cutTokens asks ends about each gap in turn, and collects the tokens.
func (w *Worker) cutTokens(ends func(*gap) bool) {
	last := len(w.chars) - margin
	if last > margin && w.isSpace(last-1) {
		last--
	}
	g := gap{start: margin}
	if w.isSpace(margin) {
		g.start++
	}
	for i := g.start; i < last; i++ {
		if w.isSpace(i - 1) {
			g.address = w.isAddress(i)
		}
		c := w.chars[i]
		g.at, g.spelling = i+1, g.spelling.With(feature.Hash(c.Key))
		if c.Class == feature.Space {
			g.hasSpace = true
			continue
		}
		next := g.at + int(feature.If(w.isSpace(g.at)))
		g.kind = kindOf(c.Class, w.chars[next].Class, next > g.at)
		if g.at == last || next > g.at && !w.isOneSpace(g.at) || ends(&g) {
			w.addToken(&g)
			g.start, g.spelling, g.hasSpace, i = next, 0, false, next-1
		}
	}
}

// isOneSpace reports whether a token may reach across the space at i.
func (w *Worker) isOneSpace(i int) bool {
	space := w.text[w.offset(i):w.offset(i+1)]
	return len(space) == 1 || space == "\r\n" || utf8.RuneCountInString(space) == 1
}

// isAddress reports whether the text from i to the next space has the marks of
// a URL or an e-mail address. They are the same in every language.
func (w *Worker) isAddress(i int) bool {
	for ; !w.isSpace(i); i++ {
		switch c := w.chars; c[i].Key {
		case '@':
			if c[i-1].Class.Wordy() && c[i+1].Class.Wordy() {
				return true
			}
		case ':':
			if c[i+1].Key == '/' && c[i+2].Key == '/' {
				return true
			}
		case '.':
			if c[i-1].Key == 'w' && c[i-2].Key == 'w' && c[i-3].Key == 'w' {
				return true
			}
		}
	}
	return false
}

// reach bounds how far features read, which keeps the time linear in any text.
const reach = 24

// run returns the word or the one sign that starts at i.
func (w *Worker) run(i int) []feature.Char {
	end := i + 1
	for end < i+reach && w.chars[end-1].Class.Wordy() && w.chars[end].Class.Wordy() {
		end++
	}
	return w.chars[i:end]
}

// knownLengths returns a bit for each n up to 6 for which the text hashed as
// prefix, followed by chars[i:i+n], is a known token. Scripts without spaces
// rely on it.
func (w *Worker) knownLengths(prefix feature.Hash, i int) (lengths feature.Hash) {
	for n := 0; n < 6 && !w.isSpace(i+n); n++ {
		if prefix = prefix.With(feature.Hash(w.chars[i+n].Key)); w.lexicon.spellings.Has(prefix) {
			lengths |= 1 << n
		}
	}
	return lengths
}

func (w *Worker) tokenFeatures(g *gap) []feature.Hash {
	var k, s [6]feature.Hash // keys and shapes, three on either side of the gap
	for j, c := range w.chars[g.at-3 : g.at+3] {
		k[j], s[j] = feature.Hash(c.Key), c.Shape()
	}
	next := g.at + int(feature.If(g.kind.spaced()))
	run := w.run(next)
	stop, onlySigns := next, true
	for ; stop < next+reach && !w.isSpace(stop); stop++ {
		onlySigns = onlySigns && !w.chars[stop].Class.Wordy()
	}
	var following, followingClass feature.Hash // the word after the next space
	if w.isSpace(stop) {
		following = w.lexicon.kind(feature.Spelling(w.run(stop + 1))).brief()
		followingClass = w.chars[stop+1].Shape()
	}
	var (
		left, right = g.spelling, feature.Spelling(run)
		leftKind    = w.lexicon.kind(left)
		rightKind   = w.lexicon.kind(right)
		leftOutline = feature.Outline(w.chars[max(g.start, g.at-reach):g.at])
		rest        = feature.Outline(w.chars[next:stop])
		length      = feature.Hash(min(g.at-g.start, 8))
		runLength   = feature.Hash(min(len(run), 6))
		longer      = w.knownLengths(left, g.at)
		starting    = w.knownLengths(0, next)
		previous    = w.tokens[len(w.tokens)-1]
		clipped     = of4(feature.If(w.lexicon.beginnings.Has(left)), leftKind.brief(), leftOutline, s[3])
		pair        = of2(s[2], s[3])
	)
	w.features = append(w.features[:0],
		of2(1, feature.Hash(g.kind)), of2(2, pair), of3(3, k[2], s[3]), of3(4, s[2], k[3]), of3(5, k[2], k[3]),
		of4(6, k[1], k[2], s[3]), of4(7, s[2], k[3], k[4]), of4(8, k[1], k[2], k[3]), of4(9, k[2], k[3], k[4]),
		of5(10, k[0], k[1], k[2], k[3]), of5(11, k[1], k[2], k[3], k[4]), of5(12, k[2], k[3], k[4], k[5]),
		of3(13, s[1], pair), of3(14, pair, s[4]), of4(15, s[1], pair, s[4]), of6(16, s[0], s[1], pair, s[4], s[5]),
		of3(17, feature.If(k[2] == k[3]), feature.Hash(g.kind)),
		of3(18, left, s[3]), of3(19, left, k[3]), of3(20, left, right), of3(21, s[2], right),
		of4(22, s[2], k[3], feature.Spelling(w.run(next+1))),
		of3(23, leftOutline, s[3]), of3(24, leftOutline, rest), of3(25, s[2], rest), of5(26, leftOutline, length, s[3], s[4]),
		of6(27, leftOutline, length, runLength, s[3], feature.Hash(min(stop-next, 8))),
		of3(28, feature.If(g.address), feature.If(onlySigns)), of4(29, feature.If(g.address), feature.If(onlySigns), s[3]),
		of3(30, feature.Hash(leftKind), pair), of5(31, leftKind.brief(), rightKind.brief(), pair, runLength),
		of3(32, longer, feature.Hash(g.kind)), of5(33, feature.If(longer != 0), leftKind.brief(), starting, feature.Hash(g.kind)),
		of5(34, length, leftKind.brief(), longer, feature.Hash(g.kind)),
		of4(35, rest, followingClass, following), of6(36, leftOutline, leftKind.brief(), rest, followingClass, following),
		of4(37, previous.spelling, feature.If(previous.spaced), pair), of5(38, previous.outline, feature.If(previous.spaced), leftOutline, s[3]),
		of2(39, clipped), of3(40, clipped, length), of4(41, clipped, rest, followingClass), of5(42, clipped, rest, followingClass, following),
		of4(43, leftOutline, s[3], feature.If(previous.to == 0 || w.endsLikeSentence(len(w.tokens)-1))),
	)
	return w.features
}
