package segment

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// An expansion turns a token into words. The token is front, a stem and back;
// its words are before, the stem and after. So "cat's" has the back "'s", and
// French "du" has no stem and the front "du". All of it is folded.
//
// With inner set, the back may stand anywhere inside the stem instead, as the
// Armenian question mark does.
type expansion struct {
	front, back   string
	before, after []string
	hasStem       bool
	inner         bool
}

func (e *expansion) hash() feature.Hash {
	h := feature.Of(feature.If(e.hasStem), feature.If(e.inner)).WithString(e.front).WithString(e.back)
	return h.WithString(strings.Join(e.before, "\t")).WithString(strings.Join(e.after, "\t"))
}

func fold(s string) string { return strings.Map(feature.Fold, s) }

// expansionOf takes the longest word that stands unchanged in the token as the stem.
func expansionOf(token string, words []string) expansion {
	token, words = fold(token), slices.Clone(words)
	stem := -1
	for i := range words {
		words[i] = fold(words[i])
		if words[i] != token && strings.Contains(token, words[i]) && (stem < 0 || len(words[i]) > len(words[stem])) {
			stem = i
		}
	}
	if len(words) == 2 && words[0]+words[1] != token && strings.Replace(token, words[1], "", 1) == words[0] {
		return expansion{back: words[1], after: words[1:], hasStem: true, inner: true}
	}
	if stem >= 0 {
		front, back, _ := strings.Cut(token, words[stem])
		if stem == len(words)-1 && strings.HasSuffix(token, words[stem]) {
			front, back = strings.TrimSuffix(token, words[stem]), ""
		}
		if (front != "") == (stem > 0) && (back != "") == (stem < len(words)-1) {
			return expansion{front: front, back: back, before: words[:stem], after: words[stem+1:], hasStem: true}
		}
	}
	return expansion{front: token, before: words}
}

// expansions finds the expansions that fit a token.
type expansions struct {
	list     []expansion
	hashes   []feature.Hash
	keys     [][2][]rune // of each one's front and back
	byEdge   map[edge][]int
	anyInner bool
}

// An edge is the one character by which an expansion is looked up.
type edge struct {
	key   rune
	where int32
}

const (
	atFront = iota
	atBack
	inside
)

func newExpansions(list []expansion) expansions {
	x := expansions{list: list, byEdge: map[edge][]int{}}
	keysOf := func(s string) (keys []rune) {
		for _, c := range feature.AppendChars(nil, s) {
			keys = append(keys, c.Key)
		}
		return keys
	}
	for id, e := range list {
		front, back := keysOf(e.front), keysOf(e.back)
		x.hashes, x.keys = append(x.hashes, e.hash()), append(x.keys, [2][]rune{front, back})
		var at edge
		switch {
		case len(back) > 0 && e.inner:
			at, x.anyInner = edge{back[0], inside}, true
		case len(back) > 0:
			at = edge{back[len(back)-1], atBack}
		case len(front) > 0:
			at = edge{front[0], atFront}
		default:
			continue
		}
		x.byEdge[at] = append(x.byEdge[at], id)
	}
	return x
}

// A fit is an expansion whose front is chars[token.from:stem] and whose back is
// chars[back:backEnd].
type fit struct{ id, stem, back, backEnd int }

func (w *Worker) fits(i int) []fit {
	if w.tokens[i].whole {
		return nil
	}
	return w.findFits(w.tokens[i])
}

func (w *Worker) findFits(t token) []fit {
	w.fitting = w.fitting[:0]
	x := &w.expansions
	matches := func(at int, keys []rune) bool {
		return at >= t.from && at+len(keys) <= t.to &&
			slices.EqualFunc(w.chars[at:at+len(keys)], keys, func(c feature.Char, key rune) bool { return c.Key == key })
	}
	try := func(at int, where int32) {
		for _, id := range x.byEdge[edge{w.chars[at].Key, where}] {
			front, back := x.keys[id][0], x.keys[id][1]
			f := fit{id, t.from + len(front), t.to - len(back), t.to}
			if where == inside {
				f.back, f.backEnd = at, at+len(back)
			}
			if (f.stem < f.back) == x.list[id].hasStem && f.stem <= f.back && matches(t.from, front) && matches(f.back, back) {
				w.fitting = append(w.fitting, f)
			}
		}
	}
	try(t.from, atFront)
	try(t.to-1, atBack)
	for at := t.from + 1; x.anyInner && at < min(t.to-1, t.from+2*reach); at++ {
		try(at, inside)
	}
	return w.fitting
}

func (w *Worker) fitFeatures(i int, f fit) []feature.Hash {
	before, t, after := w.tokens[i-1], w.tokens[i], w.tokens[i+1]
	e, stem := w.expansions.hashes[f.id], w.chars[f.stem:f.back]
	stemKind := feature.Hash(w.lexicon.kind(feature.Spelling(stem)))
	w.features = append(w.features[:0],
		of2(1, e), of3(2, e, t.spelling), of3(3, e, t.outline), of3(4, e, feature.Hash(t.kind)), of3(5, e, stemKind),
		of3(6, feature.If(t.kind == 0), feature.If(stemKind == 0)), of3(7, e, feature.Hash(w.chars[f.back-1].Key)),
		of3(8, e, before.spelling), of3(9, e, after.spelling), of3(10, e, feature.Hash(before.kind)), of3(11, e, feature.Hash(after.kind)),
		of3(12, t.spelling, before.spelling), of3(13, t.spelling, after.spelling),
		of3(14, t.spelling, feature.Hash(before.kind)), of3(15, t.spelling, feature.Hash(after.kind)),
		of4(16, t.spelling, feature.Hash(w.tokens[i-2].kind), feature.Hash(before.kind)),
		of4(17, e, feature.Hash(w.chars[max(before.to-1, 0)].Key), feature.Hash(w.chars[max(before.to-2, 0)].Key)),
		of5(18, e, t.outline, feature.If(t.kind == 0), feature.If(stemKind == 0)),
	)
	return w.features
}

// bestFit returns the expansion of token i, unless it is one word.
func (w *Worker) bestFit(i int) (best fit, ok bool) {
	var top float32
	for _, f := range w.fits(i) {
		if score := w.multiwords.Score(w.fitFeatures(i, f)); score > top {
			best, top = f, score
		}
	}
	return best, top > 0
}

// expand calls yield with each word of a token.
func (w *Worker) expand(t token, f fit, yield func(form string)) {
	e := &w.expansions.list[f.id]
	part := func(from, to int) string { return w.text[w.offset(from):w.offset(to)] }
	whole := w.source(t)
	shouted := t.to-t.from > 1 && w.chars[t.from].Class == feature.Upper && strings.IndexFunc(whole, unicode.IsLower) < 0
	respell(part(t.from, f.stem), e.before, shouted, yield)
	if e.hasStem {
		yield(part(f.stem, f.back) + part(f.backEnd, t.to))
	}
	respell(part(f.back, f.backEnd), e.after, shouted, yield)
}

// respell yields folded words as surface writes them: cut from it if they add
// up to it, and otherwise in its case.
func respell(surface string, words []string, shouted bool, yield func(string)) {
	rest, addsUp := surface, true
	for _, word := range words {
		if _, rest, addsUp = cutFolded(rest, word); !addsUp {
			break
		}
	}
	addsUp = addsUp && rest == ""
	capital := strings.IndexFunc(surface, unicode.IsUpper) == 0
	for i, word := range words {
		switch {
		case addsUp:
			word, surface, _ = cutFolded(surface, word)
		case shouted:
			word = strings.ToUpper(word)
		case capital && i == 0:
			word = feature.Capitalise(word)
		}
		yield(word)
	}
}

// cutFolded splits s after the prefix that folds to word.
func cutFolded(s, word string) (prefix, rest string, ok bool) {
	rest = s
	for _, want := range word {
		r, size := utf8.DecodeRuneInString(rest)
		if size == 0 || feature.Fold(r) != want {
			return "", s, false
		}
		rest = rest[size:]
	}
	return s[:len(s)-len(rest)], rest, true
}

func (x *expansions) write(w *wire.Writer) {
	wire.WriteList(w, x.list, func(e expansion) {
		w.String(e.front)
		w.String(e.back)
		w.Strings(e.before)
		w.Strings(e.after)
		w.Bool(e.hasStem)
		w.Bool(e.inner)
	})
}

func readExpansions(r *wire.Reader) expansions {
	return newExpansions(wire.ReadList(r, func() expansion {
		return expansion{r.String(), r.String(), r.Strings(), r.Strings(), r.Bool(), r.Bool()}
	}))
}
