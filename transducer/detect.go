package transducer

import (
	"errors"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/transducer/internal/automaton"
)

const sampleSize = 32 << 10

// refuseForeign says what to do with a file that is a lexicon, but not a source.
func refuseForeign(head string) error {
	for _, kind := range [...]struct{ start, advice string }{
		{fileFormat.Signature, `this lexicon is built already; "athanor lexicon dump" turns it into a source`},
		{"HFST\x00", "this is one of HFST's binary files; turn it into AT&T text with hfst-fst2txt"},
		{"LTTB\x00", "this is one of lttoolbox's binary files; turn it into AT&T text with lt-print -H"},
		{"##foma-net", `this is a net that foma saved; turn it into AT&T text with "load stack" and "write att"`},
	} {
		if strings.HasPrefix(head, kind.start) {
			return errors.New(kind.advice)
		}
	}
	return nil
}

func (s *source) detectFormat() (Format, error) {
	lines := s.sample()
	format := detect(lines)
	mentions := func(starts ...string) bool {
		return slices.ContainsFunc(lines, func(line string) bool {
			return slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(line, start) })
		})
	}
	switch {
	case mentions("Multichar_Symbols", "LEXICON Root"):
		return "", errors.New("this is lexc; compile it with foma or hfst-lexc, and write the result as AT&T text")
	case mentions("<dictionary>"):
		return "", errors.New("this is an Apertium dictionary; compile it with lt-comp, and print the result with lt-print -H")
	case format == Pairs && startWithAnalyses(lines):
		return "", errors.New(`the first column has tags, but it must hold the forms; ` +
			`exchange the columns, or name the format "pairs" if they are right`)
	}
	return format, refuseForeign(string(s.Window())) // which is unzipped by now
}

// sample returns the first lines that are neither blank nor comments, and
// consumes nothing.
func (s *source) sample() []string {
	for size := sampleSize; ; size *= 2 {
		for len(s.Window()) < size && s.Fill() {
		}
		text := string(s.Window()[:min(size, len(s.Window()))])
		whole := len(text) < size
		if !whole {
			text = text[:strings.LastIndexAny(text, "\r\n")+1]
		}
		var lines []string
		for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
			if strings.TrimSpace(line) != "" && !isComment(line) {
				lines = append(lines, line)
			}
		}
		if whole || len(lines) > 1 {
			return lines
		}
	}
}

// detect lets the lines vote, so that a faulty one is reported as a fault and
// does not change how the others are read.
func detect(lines []string) Format {
	var words, arcs, others, tabbedForms int
	var triples [][]string
	for i, line := range lines {
		fields := unquoted(columns(nil, line))
		switch {
		case len(fields) >= conlluColumns-1 && isNumber(fields[0]):
			words++
		case automaton.IsATTArc(line):
			arcs++
		case len(fields) == 3:
			triples = append(triples, fields)
			fallthrough
		case line[0] != '#' && !isNumber(fields[0]):
			others++
		}
		if i%2 == 0 && len(fields) > 1 {
			tabbedForms++
		}
	}
	switch {
	case words > arcs+others:
		return CoNLLU
	case arcs > others:
		return ATT
	case len(lines) == 0 || len(columns(nil, lines[0])) == 1 &&
		(4*tabbedForms < len(lines) || len(lines) > 1 && strings.Contains(lines[1], "\t+")):
		return TwoLine
	case 2*len(triples) >= len(lines) && startWithLemmas(triples):
		return UniMorph
	}
	return Pairs
}

// startWithAnalyses reports whether pairs are the wrong way round.
func startWithAnalyses(lines []string) bool {
	isTagged := func(field string) bool {
		_, tags := splitAnalysis(field)
		return tags != "" || strings.Contains(field, ";")
	}
	swapped := 0
	for _, line := range lines {
		if fields := columns(nil, line); len(fields) > 1 && isTagged(fields[0]) && !isTagged(fields[1]) {
			swapped++
		}
	}
	return 2*swapped > len(lines)
}

// startWithLemmas tells UniMorph's rows from those of form, lemma and tags.
func startWithLemmas(rows [][]string) bool {
	if isHeader(rows[0]) {
		return strings.EqualFold(rows[0][0], "lemma")
	}
	firsts, seconds := map[string]bool{}, map[string]bool{}
	ours, bundles, longerFirst := 0, 0, 0
	for _, row := range rows {
		firsts[row[0]], seconds[row[1]] = true, true
		longerFirst += len(row[0]) - len(row[1])
		if strings.ContainsAny(row[2][:1], "+<[") || isNumber(row[2]) {
			ours++
		} else if strings.Contains(row[2], ";") {
			bundles++
		}
	}
	switch {
	case ours+bundles > 0:
		return bundles > ours
	case len(firsts) != len(seconds):
		return len(firsts) < len(seconds) // lemmas repeat more than forms do
	}
	return longerFirst <= 0
}
