package corpora

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// A jsonSentence is a line of our own JSONL.
type jsonSentence struct {
	Doc, Before, Text, After string
	Line                     int
	NewDoc, NewPar           bool
	jsonPlace
	StartChar  int `json:"start_char"`
	Comments   []string
	Meta       map[string]json.RawMessage
	Vector     []float32
	Words      []jsonWord
	Multiwords []struct {
		First, Last int
		jsonWord
	}
	EmptyNodes []struct {
		ID string
		jsonWord
	} `json:"empty_nodes"`
	Spans []struct {
		Label       string
		First, Last int
	}
	Relations []struct {
		Name  string
		Feats jsonFeatures
		Args  []int
	}
}

type jsonPlace struct {
	StartByte int `json:"start_byte"`
	EndByte   int `json:"end_byte"`
}

type jsonWord struct {
	Form, Lemma, UPOS, XPOS, Deprel, Deps, Misc string
	Feats                                       jsonFeatures
	Head                                        *int
	jsonPlace
}

func (w *jsonWord) word() Word {
	return Word{
		Form: w.Form, Lemma: w.Lemma, UPOS: w.UPOS, XPOS: w.XPOS, Feats: string(w.Feats),
		Head: *cmp.Or(w.Head, new(NoHead)), Deprel: w.Deprel, Deps: w.Deps, Misc: w.Misc,
	}
}

// jsonFeatures is an object as FEATS, in its order.
type jsonFeatures []byte

func (f *jsonFeatures) UnmarshalJSON(data []byte) error {
	tokens := json.NewDecoder(bytes.NewReader(data))
	if open, err := tokens.Token(); err != nil || open != json.Delim('{') && open != nil {
		return errors.New("feats is not an object")
	}
	for tokens.More() {
		var value string
		name, err := tokens.Token()
		if err = cmp.Or(err, tokens.Decode(&value)); err != nil {
			return err
		}
		if len(*f) > 0 {
			*f = append(*f, '|')
		}
		if *f = fmt.Append(*f, name); value != "" {
			*f = appendEscaped(append(*f, '='), value, "")
		}
	}
	return nil
}

// decodeSentence trusts nothing: other programs edit these files.
func decodeSentence(line []byte) (*Sentence, error) {
	var j jsonSentence
	if err := json.Unmarshal(line, &j); err != nil {
		return nil, fmt.Errorf("the sentence is not as Athanor writes one: %w", err)
	}
	s := &Sentence{
		Offset: j.StartByte, CharOffset: j.StartChar, Before: j.Before, Text: j.Text, After: j.After,
		NewDocument: j.NewDoc, NewParagraph: j.NewPar, Comments: j.Comments, Vector: j.Vector,
		Passage: len(j.Words) == 0, origin: &origin{id: j.Doc, line: j.Line},
	}
	for _, comment := range s.Comments {
		key, _, _ := splitComment(comment)
		if !strings.HasPrefix(comment, "#") {
			return nil, fmt.Errorf("the comment %.40q does not start with #", comment)
		}
		s.origin.keepJSON(comment, string(j.Meta[key]))
	}
	if s.Passage {
		s.origin.comments = j.Comments
	}
	if err := cmp.Or(j.addWords(s), j.addLinks(s)); err != nil {
		return nil, err
	}
	_, hasID := s.Comment("sent_id")
	_, hasText := s.Comment("text")
	s.fromCoNLLU = hasID && hasText && s.miscGivesSpacing()
	return s, nil
}

func (j *jsonSentence) addWords(s *Sentence) error {
	s.Words = make([]Word, len(j.Words))
	for i := range j.Words {
		w, from := &s.Words[i], &j.Words[i]
		switch *w = from.word(); {
		case w.Form == "":
			return fmt.Errorf("word %d has no form", i+1)
		case w.Head < NoHead || w.Head > len(s.Words):
			return fmt.Errorf("the head of word %d is outside the sentence", i+1)
		case from.jsonPlace == jsonPlace{}:
		case from.StartByte < s.Offset || from.EndByte < from.StartByte || s.Offset < 0 || from.EndByte-s.Offset > len(s.Text):
			return fmt.Errorf("the offsets of word %d are outside the sentence", i+1)
		default:
			w.Start, w.End = from.StartByte-s.Offset, from.EndByte-s.Offset
		}
	}
	for _, m := range j.Multiwords {
		if m.First <= s.rangeEnd() || m.Last < m.First || m.Last > len(s.Words) {
			return fmt.Errorf("the multiword token %d-%d is out of place", m.First, m.Last)
		}
		s.Multiwords = append(s.Multiwords, Multiword{m.First - 1, m.Last, m.Form, string(m.Feats), m.Misc})
	}
	for _, node := range j.EmptyNodes {
		after, index, ok := parsePair(node.ID, ".")
		if n := len(s.EmptyNodes); !ok || after > len(s.Words) || n > 0 && after < s.EmptyNodes[n-1].After {
			return fmt.Errorf("the empty node %.40q is out of place", node.ID)
		}
		s.EmptyNodes = append(s.EmptyNodes, EmptyNode{after, index, node.word()})
	}
	return nil
}

func (j *jsonSentence) addLinks(s *Sentence) error {
	for _, span := range j.Spans {
		if span.First < 1 || span.Last < span.First || span.Last > len(s.Words) {
			return fmt.Errorf("the span %d-%d is outside the sentence", span.First, span.Last)
		}
		s.Spans = append(s.Spans, Span{From: span.First - 1, To: span.Last, Label: span.Label})
	}
	for _, r := range j.Relations {
		for i, id := range r.Args {
			if r.Args[i]--; id < 1 || id > len(s.Words) {
				return fmt.Errorf("the relation %.40q names word %d, which is outside the sentence", r.Name, id)
			}
		}
		s.Relations = append(s.Relations, Relation{Name: r.Name, Feats: string(r.Feats), Args: r.Args})
	}
	return nil
}

// miscGivesSpacing reports whether MISC marks every token that touches the next.
func (s *Sentence) miscGivesSpacing() bool {
	for t := range s.tokens() {
		if t.to < len(s.Words) && s.Words[t.from].End == s.Words[t.to].Start && gapAfter(t.misc) != "" {
			return false
		}
	}
	return true
}
