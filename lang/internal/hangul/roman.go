package hangul

import (
	"strings"

	"golang.org/x/text/unicode/norm"
)

// The Revised Romanization of each lead and vowel, by number.
var (
	leadSounds = [leadCount]string{
		"g", "kk", "n", "d", "tt", "r", "m", "b", "pp", "s", "ss", "", "j", "jj", "ch", "k", "t", "p", "h",
	}
	vowelSounds = [vowelCount]string{
		"a", "ae", "ya", "yae", "eo", "e", "yeo", "ye", "o", "wa", "wae", "oe", "yo",
		"u", "wo", "we", "wi", "yu", "eu", "ui", "i",
	}
)

// A tail sounds one way when it closes its syllable and another when a vowel follows.
type tailSound struct {
	closed, linked string
	aspirates      bool // it ends in ㅎ
}

var tailSounds = [tailCount]tailSound{
	{},
	{"k", "g", false}, {"k", "kk", false}, {"k", "ks", false},
	{"n", "n", false}, {"n", "nj", false}, {"n", "n", true},
	{"t", "d", false},
	{"l", "r", false}, {"k", "lg", false}, {"m", "lm", false}, {"l", "lb", false},
	{"l", "ls", false}, {"l", "lt", false}, {"p", "lp", false}, {"l", "r", true},
	{"m", "m", false}, {"p", "b", false}, {"p", "ps", false},
	{"t", "s", false}, {"t", "ss", false}, {"ng", "ng", false},
	{"t", "j", false}, {"t", "ch", false}, {"k", "k", false}, {"t", "t", false}, {"p", "p", false},
	{"t", "", true},
}

// Romanize writes the Hangul of s in the Revised Romanization, with the sound
// changes between syllables that follow from the spelling alone.
func Romanize(s string) string {
	return mapRuns(s, func(run string) string { return strings.Join(sounds(run), "") })
}

// sounds returns the spelling of each jamo of a run of Hangul.
func sounds(run string) []string {
	letters := []rune(norm.NFKD.String(run))
	out := make([]string, len(letters))
	for i, r := range letters {
		switch {
		case isVowel(r):
			out[i] = vowelSounds[r-firstVowel]
		case isTail(r):
			out[i] = tailSounds[r-beforeTails].closed
		case isLead(r):
			out[i] = leadSounds[r-firstLead]
			if i > 0 && isTail(letters[i-1]) {
				beforeI := i+1 < len(letters) && letters[i+1] == 'ᅵ'
				out[i-1], out[i] = meet(tailSounds[letters[i-1]-beforeTails], out[i], beforeI)
			}
		default: // an archaic letter
			out[i] = string(r)
		}
	}
	return out
}

// meet returns the spellings of a tail and of the lead that follows it.
func meet(tail tailSound, lead string, beforeI bool) (string, string) {
	switch {
	case lead == "" && beforeI && tail.linked == "d":
		return "", "j"
	case beforeI && (lead == "" && tail.linked == "t" || lead == "h" && tail.linked == "d"):
		return "", "ch"
	case lead == "":
		return tail.linked, ""
	case tail.aspirates && (lead == "g" || lead == "d" || lead == "j" || lead == "s"):
		return strings.TrimSuffix(tail.closed, "t"), aspirated.Replace(lead)
	case lead == "r" && (tail.closed == "l" || tail.closed == "n"), lead == "n" && tail.closed == "l":
		return "l", "l"
	case lead == "r":
		return nasal(tail.closed), "n"
	case lead == "n" || lead == "m":
		return nasal(tail.closed), lead
	}
	return tail.closed, lead
}

var aspirated = strings.NewReplacer("g", "k", "d", "t", "j", "ch")

func nasal(stop string) string {
	switch stop {
	case "k":
		return "ng"
	case "t":
		return "n"
	case "p":
		return "m"
	}
	return stop
}
