package textfile

import (
	"bytes"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A code page is guessed by decoding a sample with each, and scoring how much
// the result looks like one language that the page was made for. The score uses
// single letters and their neighbours, so a few words are enough. Detectors that
// count trigrams need paragraphs, and take short English for Turkish.

// An alphabet lists small letters beyond ASCII. Those that are merely in its
// script count for less than the frequent ones.
type alphabet struct {
	frequent string
	script   *unicode.RangeTable
}

func latin(languages ...string) (alphabets []alphabet) {
	for _, letters := range languages {
		alphabets = append(alphabets, alphabet{letters, unicode.Latin})
	}
	return alphabets
}

type candidate struct {
	encoding  string
	alphabets []alphabet
}

// candidates has the likelier first; a tie goes to it.
func candidates() []candidate {
	western := latin("àâçéèêëîïôùûœ", "äöüßé", "áéíóúñüºª", "áàâãçéêíóôõúºª", "àèéìòù", "åæøé", "åäöé", "áðéíóúýþæö", "àçèéíïòóúü", "äöõüšž")
	central := latin("áčďéěíňóřšťúůýž", "ąćęłńóśźż", "áéíóöőúüű", "áäčďéíĺľňóôŕšťúýž", "čćđšž", "ăâîşţ")
	cyrillic := []alphabet{{"оеаинтсрвлкмдпуі", unicode.Cyrillic}}
	greek := []alphabet{{"αοιετσνηυρπκμλςάέίό", unicode.Greek}}
	arabic := []alphabet{{"اليمونرتبةعدهف", unicode.Arabic}}
	const hanzi = "，。、的一是不了在人有我他中大上到地也子和你年就那要下以生自去之得出可小好天多日文"
	japanese := []alphabet{{"、。のにはをたがでてとしれさいるもすなかこまうっりらくんきあーンスルトイ日本人年", unicode.Han}}
	return []candidate{
		{"windows-1252", western}, {"windows-1250", central}, {"iso-8859-2", central},
		{"windows-1254", latin("çğıİöşüâ")}, {"windows-1257", latin("ąčęėįšųūž", "āčēģīķļņšūž")},
		{"macintosh", western}, {"cp850", western},
		{"windows-1251", cyrillic}, {"koi8-r", cyrillic}, {"ibm866", cyrillic}, {"iso-8859-5", cyrillic},
		{"windows-1253", greek}, {"iso-8859-7", greek}, {"windows-1256", arabic}, {"iso-8859-6", arabic},
		{"windows-1255", []alphabet{{"יוהלרמאתבשנעם", unicode.Hebrew}}},
		{"gb18030", []alphabet{{hanzi + "这个们来为国说时会对学发", unicode.Han}}},
		{"big5", []alphabet{{hanzi + "這個們來為國說時會對學發", unicode.Han}}},
		{"shift_jis", japanese}, {"euc-jp", japanese},
		{"euc-kr", []alphabet{{"이다는의에을가하고지한를로기은서도사리자어수대인시나있그니습요", unicode.Hangul}}},
		{"windows-874", []alphabet{{"านรอกเงมยลวดท่้ัีิ", unicode.Thai}}},
	}
}

// guess returns the code page of a sample, or the zero charset if none can decode it.
func guess(sample []byte) (best charset) {
	const headStart = 4 // for the commonest page: one odd letter is no evidence against it
	top := math.MinInt
	for i, c := range candidates() {
		page, _ := lookUp(c.encoding)
		text, err := page.NewDecoder().Bytes(sample)
		if len(sample) >= headSize/2 { // it may end inside a character
			text = bytes.TrimRight(text, "\uFFFD0123456789")
		}
		if err != nil || bytes.ContainsFunc(text, func(c rune) bool { return c == utf8.RuneError || 0x80 <= c && c < 0xA0 }) {
			continue
		}
		score := c.score([]rune(" " + " " + string(text) + " "))
		if i == 0 {
			score += headStart
		}
		if score > top {
			best, top = page, score
		}
	}
	return best
}

// score gives about 3 for each byte that fits. The text has spaces at both ends.
func (c candidate) score(text []rune) int {
	score, letters := 0, map[rune]int{}
	for i, r := range text {
		switch {
		case r < utf8.RuneSelf:
		case !isLetter(r) && !isWide(r):
			score += symbolScore(text[i-1], r, text[i+1])
		case isWide(r) || isLetter(text[i-1]) || isLetter(text[i+1]):
			score -= oddness(text[i-2], text[i-1], r, text[i+1])
			letters[r]++
		default:
			score++ // any page can make a word of one letter
		}
	}
	best := math.MinInt
	for _, a := range c.alphabets {
		fit := 0
		for r, n := range letters {
			fit += n * a.score(r)
		}
		best = max(best, fit)
	}
	return score + best
}

func (a alphabet) score(r rune) int {
	frequent := strings.ContainsRune(a.frequent, unicode.ToLower(r)) || strings.ContainsRune(a.frequent, r)
	switch {
	case isWide(r) && frequent:
		return 9
	case isWide(r) && (unicode.In(r, a.script, unicode.Hiragana, unicode.Katakana) || unicode.IsPunct(r)):
		return 4
	case frequent:
		return 3
	case unicode.Is(a.script, r):
		return 1
	}
	return -2
}

func isLetter(r rune) bool { return unicode.IsLetter(r) || unicode.IsMark(r) }

// isWide reports whether r is East Asian and takes two bytes.
func isWide(r rune) bool { return r >= 0x3000 && r <= 0xD7FF || r >= 0xFF00 && r <= 0xFF60 }

// oddness is the penalty for a letter among neighbours that no language gives it.
func oddness(before, previous, r, next rune) (penalty int) {
	ascii := func(c rune) bool { return c < utf8.RuneSelf && unicode.IsLetter(c) }
	if unicode.IsUpper(r) && unicode.IsLower(previous) {
		penalty += 5
	}
	if r == 'þ' && isLetter(previous) { // Icelandic starts words with it; Turkish has ş at that code
		penalty += 2
	}
	switch isLatin := unicode.Is(unicode.Latin, r); {
	case isLatin && previous >= utf8.RuneSelf && before >= utf8.RuneSelf:
		penalty += 4
	case !isLatin && (ascii(previous) || ascii(next)):
		penalty += 5
	}
	return penalty
}

func symbolScore(previous, r, next rune) int {
	switch left, right := isLetter(previous), isLetter(next); {
	case strings.ContainsRune("’–—…\u00A0\u00AD´·", r):
		return 3
	case left && right || 0x2500 <= r && r <= 0x25FF: // the latter draw boxes
		return -3
	case strings.ContainsRune("‘“”„«»¡¿°©®™€£±²³،؟", r) || !left && !right && previous < utf8.RuneSelf && next < utf8.RuneSelf:
		return 3
	}
	return -1
}
