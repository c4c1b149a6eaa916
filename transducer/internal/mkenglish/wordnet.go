package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
)

// A class is a part of speech, as WordNet names its files.
type class string

const (
	noun      class = "noun"
	verb      class = "verb"
	adjective class = "adj"
	adverb    class = "adv"
)

type entry struct {
	lemma string
	class class
}

type word struct {
	entry
	frequency int  // in WordNet's tagged texts
	kind      bool // some sense is not an individual, as Paris is
	countable bool // some such sense is a person or an artefact
}

type wordNet struct {
	words      []*word
	index      map[entry]*word
	exceptions map[entry][]string // irregular forms
	attested   map[string]bool    // the words of the glosses
}

func readWordNet(folder string) (*wordNet, error) {
	wn := &wordNet{index: map[entry]*word{}, exceptions: map[entry][]string{}, attested: map[string]bool{}}
	var err error
	eachLine := func(name string, read func(line string)) {
		data, readErr := os.ReadFile(filepath.Join(folder, name))
		if readErr != nil {
			err = fmt.Errorf("%w; install Debian's wordnet-base", readErr)
		}
		for line := range strings.Lines(string(data)) {
			if line[0] != ' ' { // as the lines of the licence begin
				read(line)
			}
		}
	}
	for _, c := range []class{noun, verb, adjective, adverb} {
		eachLine("data."+string(c), func(line string) { wn.readSynset(c, line) })
		eachLine(string(c)+".exc", func(line string) {
			fields := strings.Fields(line)
			for _, lemma := range fields[1:] {
				if e := (entry{spaced(lemma), c}); lemma != fields[0] {
					wn.exceptions[e] = append(wn.exceptions[e], spaced(fields[0]))
				}
			}
		})
	}
	eachLine("cntlist.rev", wn.readCount)
	return wn, err
}

func spaced(lemma string) string { return strings.ReplaceAll(lemma, "_", " ") }

// readSynset reads: offset, topic, type, the number of words in hexadecimal,
// each word with an id, pointers, "|" and the gloss.
func (wn *wordNet) readSynset(c class, line string) {
	const artefacts, people = "06", "18"
	head, gloss, _ := strings.Cut(line, "|")
	for token := range strings.FieldsFuncSeq(gloss, func(r rune) bool { return !unicode.IsLetter(r) }) {
		wn.attested[token] = true
	}
	fields := strings.Fields(head)
	count, _ := strconv.ParseInt(fields[3], 16, 0)
	for i := range int(count) {
		lemma, _, _ := strings.Cut(fields[4+2*i], "(") // where an adjective may stand
		e := entry{spaced(lemma), c}
		if wn.index[e] == nil {
			wn.index[e] = &word{entry: e}
			wn.words = append(wn.words, wn.index[e])
		}
		if w := wn.index[e]; !strings.Contains(head, " @i ") {
			w.kind = true
			w.countable = w.countable || fields[1] == artefacts || fields[1] == people
		}
	}
}

// readCount reads: lemma%class:…, sense number and count.
func (wn *wordNet) readCount(line string) {
	fields := strings.Fields(line)
	lemma, sense, _ := strings.Cut(fields[0], "%")
	count, _ := strconv.Atoi(fields[2])
	if w := wn.index[entry{spaced(lemma), []class{noun, verb, adjective, adverb, adjective}[sense[0]-'1']}]; w != nil {
		w.frequency += count
	}
}

func (wn *wordNet) has(lemma string, c class) bool { return wn.index[entry{lemma, c}] != nil }
