// Package hangul takes Korean syllables apart, puts them together and
// romanises them.
//
// A syllable is a lead consonant, a vowel and an optional tail consonant, and
// its code is computed from their three numbers. Each part is also a character
// of its own, a conjoining jamo; keyboards type a second set, the
// compatibility jamo, which does not tell leads from tails.
package hangul

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const (
	firstSyllable = 0xAC00
	firstLead     = 0x1100
	firstVowel    = 0x1161
	beforeTails   = 0x11A7 // tail number 0 means none

	leadCount  = 19
	vowelCount = 21
	tailCount  = 28
)

// The compatibility jamo for each lead and each tail, by number.
const (
	leadLetters = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ"
	tailLetters = "ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ"
	letterSize  = len("ㄱ")
)

func isSyllable(r rune) bool {
	return firstSyllable <= r && r < firstSyllable+leadCount*vowelCount*tailCount
}

func isLead(r rune) bool  { return firstLead <= r && r < firstLead+leadCount }
func isVowel(r rune) bool { return firstVowel <= r && r < firstVowel+vowelCount }
func isTail(r rune) bool  { return beforeTails < r && r < beforeTails+tailCount }

// Is reports whether r is a syllable or a jamo.
func Is(r rune) bool { return isSyllable(r) || IsJamo(r) }

// IsJamo reports whether r is a single letter: conjoining, compatibility or half-width.
func IsJamo(r rune) bool {
	return unicode.Is(unicode.Hangul, r) && unicode.IsLetter(r) && !isSyllable(r)
}

// Split replaces each syllable of s by its conjoining jamo.
func Split(s string) string { return mapRuns(s, norm.NFD.String) }

// Combine joins the jamo of s into syllables, as a keyboard would: a consonant
// after a vowel is a tail, unless a vowel follows it too.
func Combine(s string) string {
	return mapRuns(s, func(run string) string {
		letters := []rune(norm.NFKD.String(run))
		for i, r := range letters {
			vowelNext := i+1 < len(letters) && isVowel(letters[i+1])
			if isLead(r) && i > 1 && isVowel(letters[i-1]) && isLead(letters[i-2]) && !vowelNext {
				letters[i] = asTail(r)
			}
		}
		return norm.NFC.String(string(letters))
	})
}

// Normalize gives each syllable and letter of s one spelling: compatibility and
// half-width jamo become conjoining ones, and whole syllables are composed.
func Normalize(s string) string { return mapRuns(s, norm.NFKC.String) }

// asTail returns the tail written like a lead, or the lead if there is none.
func asTail(lead rune) rune {
	letter := leadLetters[int(lead-firstLead)*letterSize:][:letterSize]
	if i := strings.Index(tailLetters, letter); i >= 0 {
		return beforeTails + 1 + rune(i/letterSize)
	}
	return lead
}

// mapRuns applies f to each run of Hangul in s and leaves the rest untouched.
func mapRuns(s string, f func(run string) string) string {
	var out strings.Builder
	for {
		start := strings.IndexFunc(s, Is)
		if start < 0 {
			return out.String() + s
		}
		out.WriteString(s[:start])
		s = s[start:]
		end := strings.IndexFunc(s, func(r rune) bool { return !Is(r) })
		if end < 0 {
			end = len(s)
		}
		out.WriteString(f(s[:end]))
		s = s[end:]
	}
}
