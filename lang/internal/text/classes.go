package text

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Upper returns s in capitals. Each character maps to one character.
func Upper(s string) string {
	if IsASCII(s) {
		return strings.ToUpper(s)
	}
	return mapChars(s, unicode.ToUpper)
}

// Lower returns s in small letters. Each character maps to one character.
func Lower(s string) string {
	if IsASCII(s) {
		return strings.ToLower(s)
	}
	return mapChars(s, unicode.ToLower)
}

// All reports whether s is not empty and all its characters are in the class.
// Combining marks go with the character before them, so that composed and
// decomposed spellings get the same answer.
func All(s string, class func(rune) bool) bool {
	for i, r := range s {
		if !class(r) && (i == 0 || !unicode.IsMark(r)) {
			return false
		}
	}
	return s != ""
}

// IsPunctuation reports whether r is a punctuation mark or a sign such as + or €.
func IsPunctuation(r rune) bool {
	return unicode.In(r, unicode.P, unicode.Sm, unicode.Sc, unicode.Sk)
}

// IsVowel reports whether r is a Latin, Greek or Cyrillic vowel letter, y included.
func IsVowel(r rune) bool {
	return strings.ContainsRune("aeiouyæœıəɛɔαεηιουωаеиоуыэюяіє", unicode.ToLower(bare(r)))
}

// IsConsonant reports whether r is a Latin, Greek or Cyrillic letter other than
// a vowel or the hard or soft sign.
func IsConsonant(r rune) bool {
	return unicode.IsLetter(r) && takesAccents(r) && !IsVowel(r) && !strings.ContainsRune("ъьЪЬ", r)
}

// Deaccentuate removes the accents of Latin, Greek and Cyrillic letters. Other
// scripts are left alone, since their marks are vowels or make other letters.
func Deaccentuate(s string) string {
	if IsASCII(s) {
		return s
	}
	var base rune
	return mapChars(s, func(r rune) rune {
		if !unicode.Is(unicode.Mn, r) {
			base = r
			return bare(r)
		}
		if takesAccents(base) && !isShortI(base, r) {
			return -1
		}
		return r
	})
}

func takesAccents(r rune) bool {
	return unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic)
}

// isShortI reports whether base and mark spell й, a consonant and not an accented и.
func isShortI(base, mark rune) bool {
	return (base == 'и' || base == 'И') && mark == '\u0306'
}

// bare returns the letter r without its accents.
func bare(r rune) rune {
	if r < utf8.RuneSelf || r == 'й' || r == 'Й' || !takesAccents(r) {
		return r
	}
	// Unicode gives letters with a stroke no decomposition.
	const stroked, plain = "øØłŁđĐħĦŧŦ", "oOlLdDhHtT"
	if parts := norm.NFD.PropertiesString(string(r)).Decomposition(); parts != nil {
		r, _ = utf8.DecodeRune(parts)
	}
	if i := strings.IndexRune(stroked, r); i >= 0 {
		return rune(plain[i/len("ø")])
	}
	return r
}
