package sqlite

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/corpora"
)

// A position is how far the output has come.
type position struct {
	doc                  *corpora.Document
	documentID           string
	documents, sentences int
}

// Write adds a sentence to every table that it belongs in.
func (w *Writer) Write(s *corpora.Sentence) error {
	w.addDocument(s)
	w.sentences++
	id, ok := s.Comment("sent_id")
	if !ok {
		id = strconv.Itoa(w.sentences)
	}
	var vector any
	if s.Vector != nil {
		vector, _ = binary.Append(nil, binary.LittleEndian, s.Vector) // it fails only for other types
	}
	w.insert("sentences", w.sentences, w.documents, id, s.Line, s.NewParagraph, s.Text,
		s.Offset, s.Offset+len(s.Text), s.CharOffset, s.CharOffset+utf8.RuneCountInString(s.Text), vector)
	for key, value := range s.Metadata() {
		w.insert("meta", w.sentences, key, value)
	}
	w.addWords(s)
	for _, m := range s.Multiwords {
		w.insert("multiwords", w.sentences, m.From+1, m.To, m.Form, orNull(m.Feats), orNull(m.Misc))
	}
	for _, node := range s.EmptyNodes {
		w.insert("empty_nodes", w.columns(fmt.Sprintf("%d.%d", node.After, node.Index), &node.Word)...)
	}
	for _, span := range s.Spans {
		w.insert("spans", w.sentences, span.From+1, span.To, span.Label, s.TextOf(span.From, span.To))
	}
	for _, r := range s.Relations {
		args := make([]string, len(r.Args))
		for i, arg := range r.Args {
			args[i] = strconv.Itoa(arg + 1)
		}
		w.insert("relations", w.sentences, r.Name, orNull(r.Feats), "["+strings.Join(args, ",")+"]")
	}
	return describe(w.err)
}

func (w *Writer) addDocument(s *corpora.Sentence) {
	if w.documents > 0 && !s.NewDocument && s.Doc == w.doc && s.DocumentID() == w.documentID {
		return
	}
	w.doc, w.documentID = s.Doc, s.DocumentID()
	w.documents++
	name, ok := s.Comment("newdoc id")
	if !ok {
		name = w.documentID
	}
	file := ""
	if s.Doc != nil {
		file = s.Doc.Name
	}
	w.insert("documents", w.documents, strings.ToValidUTF8(name, "\uFFFD"), strings.ToValidUTF8(file, "\uFFFD"))
}

func (w *Writer) addWords(s *corpora.Sentence) {
	start, startChar := 0, s.CharOffset
	for i := range s.Words {
		word := &s.Words[i]
		row := w.columns(i+1, word)
		if token := s.TextOf(i, i+1); token == "" || word.Start < start {
			row = append(row, nil, nil, nil, nil)
		} else {
			start, startChar = word.Start, startChar+utf8.RuneCountInString(s.Text[start:word.Start])
			row = append(row, s.Offset+word.Start, s.Offset+word.End, startChar, startChar+utf8.RuneCountInString(token))
		}
		w.insert("words", row...)
	}
}

func (w *Writer) columns(id any, word *corpora.Word) []any {
	var head any
	if word.Head != corpora.NoHead {
		head = word.Head
	}
	return []any{
		w.sentences, id, word.Form, orNull(word.Lemma), orNull(word.UPOS), orNull(word.XPOS), orNull(word.Feats),
		head, orNull(word.Deprel), orNull(word.Deps), orNull(word.Misc),
	}
}

func orNull(value string) any {
	if value == "" {
		return nil
	}
	return value
}
