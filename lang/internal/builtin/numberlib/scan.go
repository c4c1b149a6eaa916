package numberlib

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var scanMethods = []vm.Method{
	{Name: "numbers", Params: "string pattern?, bool comma?", Result: "vector", Fn: numbers,
		Help: "Returns the numbers in the text, or those in each match of a pattern: %f is a number, %d a whole one, " +
			"%s a word to skip, %% a percent sign and a space any white space. With comma, 1.250,5 is one number."},
}

// A scanner reads numbers by a pattern. It never backtracks.
type scanner struct {
	text, pattern   string
	decimal, groups byte // the marks within 1,250.5
}

// maxSkipped bounds the word of a %s, which might else be read once for each of its letters.
const maxSkipped = 1000

func numbers(c *vm.Call) (vm.Value, error) {
	s := scanner{c.Recv.String(), "%f", '.', ','}
	if !c.Arg(0).IsNull() {
		s.pattern = strings.Join(strings.Fields(c.Args[0].String()), " ")
	}
	if c.Arg(1).Bool() {
		s.decimal, s.groups = ',', '.'
	}
	if err := checkPattern(s.pattern); err != nil {
		return vm.Null(), err
	}
	out := vm.NewVector(vm.VectorType)
	var found []string
	for at := 0; at < len(s.text); {
		c.Poll()
		end := s.match(at, &found)
		if end < 0 {
			// A match never starts within a number.
			at = max(s.number(at, ""), at+1)
			continue
		}
		for _, written := range found {
			out.Append(c.Thread, s.value(written))
		}
		at = end
	}
	return out.Value(), nil
}

func checkPattern(pattern string) error {
	reads := false
	for _, rest, more := strings.Cut(pattern, "%"); more; _, rest, more = strings.Cut(rest[1:], "%") {
		if rest == "" || !strings.Contains("fds%", rest[:1]) {
			return fmt.Errorf("the pattern %.80q has a %% that starts none of %%f, %%d, %%s and %%%%", pattern)
		}
		reads = reads || rest[0] == 'f' || rest[0] == 'd'
	}
	if !reads {
		return errors.New("a pattern for numbers needs a %f or a %d")
	}
	return nil
}

// match returns where the pattern ends if it starts at the given byte, or else -1.
func (s *scanner) match(at int, found *[]string) int {
	*found = (*found)[:0]
	for pattern := s.pattern; pattern != ""; {
		piece := pattern[:1]
		if piece == "%" {
			piece = pattern[:2]
		}
		pattern = pattern[len(piece):]
		rest, end := s.text[at:], at
		switch piece {
		case " ":
			at += len(rest) - len(strings.TrimLeftFunc(rest, unicode.IsSpace))
			continue
		case "%s":
			if word := strings.IndexFunc(rest[:min(len(rest), maxSkipped)], unicode.IsSpace); word >= 0 {
				end += word
			} else if len(rest) <= maxSkipped {
				end += len(rest)
			}
		case "%f", "%d":
			if piece == "%d" {
				end = s.number(at, pattern)
			} else {
				end = s.number(at, strings.TrimPrefix(pattern, string(s.decimal)))
			}
			if piece == "%d" && strings.ContainsAny(s.text[at:end], string(s.decimal)+"eE") {
				return -1
			}
			*found = append(*found, s.text[at:end])
		default:
			if rest != "" && rest[0] == piece[0] {
				end++
			}
		}
		if end == at {
			return -1
		}
		at = end
	}
	return at
}

// number returns the end of the number at a byte, or that byte if there is
// none. It stops before a mark with which the rest of the pattern starts.
func (s *scanner) number(at int, next string) int {
	before, _ := utf8.DecodeLastRuneInString(s.text[:at])
	// The hyphen of "3-5" or "A-4" is no sign, nor the stop of "end.5" a point.
	free := !unicode.IsLetter(before) && !unicode.IsDigit(before) && before != '.'
	start := at
	if sign, size := utf8.DecodeRuneInString(s.text[at:]); free && strings.ContainsRune("+-−", sign) {
		start += size
	}
	marked := func(i int, mark byte) bool {
		return s.digits(i+1) > i+1 && s.text[i] == mark && (next == "" || next[0] != mark)
	}
	end := s.digits(start)
	if start < end && end-start <= 3 && s.text[start] != '0' {
		for marked(end, s.groups) && s.digits(end+1) == end+4 {
			end += 4
		}
	}
	if (end > start || free && s.decimal == '.') && marked(end, s.decimal) {
		end = s.digits(end + 1)
	}
	if end == start {
		return at
	}
	if rest := s.text[end:]; len(rest) > 1 && (rest[0] == 'e' || rest[0] == 'E') && !strings.HasPrefix(next, rest[:1]) {
		exponent := end + 1
		if rest[1] == '+' || rest[1] == '-' {
			exponent++
		}
		if last := s.digits(exponent); last > exponent {
			end = last
		}
	}
	return end
}

func (s *scanner) digits(at int) int {
	for at < len(s.text) && '0' <= s.text[at] && s.text[at] <= '9' {
		at++
	}
	return at
}

// value gives an int, a bigint if that is too small, or else a float.
func (s *scanner) value(written string) vm.Value {
	plain := strings.Map(func(r rune) rune {
		switch r {
		case rune(s.groups):
			return -1
		case rune(s.decimal):
			return '.'
		case '−':
			return '-'
		}
		return r
	}, written)
	if !strings.ContainsAny(plain, ".eE") {
		if n, err := strconv.ParseInt(plain, 10, 64); err == nil {
			return vm.Int(n)
		}
		if n, err := parseWhole(plain); err == nil {
			return bigValue(n)
		}
	}
	x, _ := strconv.ParseFloat(plain, 64) // out of range, it is an infinity
	return vm.Float(x)
}
