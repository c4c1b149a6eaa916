package corpora

import (
	"errors"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/table"
)

var errNoWords = errors.New("this format needs words, and the text has not been tokenised; annotate it with a model")

// spanTags returns a tag such as B-PER or O for each word. Of spans that
// overlap, it keeps the one that starts first, and then the longest.
func (s *Sentence) spanTags(tags []string) []string {
	tags = tags[:0]
	for _, span := range s.Spans {
		if span.From < len(tags) || span.From >= span.To || span.To > len(s.Words) {
			continue
		}
		for len(tags) < span.From {
			tags = append(tags, "O")
		}
		label := strings.Join(strings.FieldsFunc(span.Label, IsSpace), "_")
		for tags = append(tags, "B-"+label); len(tags) < span.To; {
			tags = append(tags, "I-"+label)
		}
	}
	for len(tags) < len(s.Words) {
		tags = append(tags, "O")
	}
	return tags
}

// An iobEncoder writes a word and its tag on each line.
type iobEncoder struct{ tags []string }

func (e *iobEncoder) encode(b []byte, s *Sentence) ([]byte, error) {
	if len(s.Words) == 0 {
		return nil, errNoWords
	}
	e.tags = s.spanTags(e.tags)
	for i, tag := range e.tags {
		form := s.Words[i].Form
		if strings.ContainsAny(form, "\t\r\n") {
			form = oneLine(form)
		}
		b = append(append(append(append(b, form...), '\t'), tag...), '\n')
	}
	return append(b, '\n'), nil
}

const tableHeader = "doc,sent_id,id,form,lemma,upos,xpos,feats,head,deprel,deps,misc,ner,start_char,end_char,meta\n"

// A tableEncoder writes a row for each line that CoNLL-U would have.
type tableEncoder struct {
	jsonlEncoder // for its outline and offsets
	separator    byte
	tags         []string
	lead, tail   []byte // the cells that a sentence's rows share
}

func (e *tableEncoder) header(b []byte) []byte {
	if e.sentences > 0 {
		return b
	}
	return append(b, strings.ReplaceAll(tableHeader, ",", string(e.separator))...)
}

func (e *tableEncoder) encode(b []byte, s *Sentence) ([]byte, error) {
	if len(s.Words) == 0 {
		return nil, errNoWords
	}
	b = e.header(b)
	e.advance(s)
	e.locate(s)
	e.tags = s.spanTags(e.tags)
	e.lead = e.cell(e.cell(e.lead[:0], e.document), e.sentenceID(s))
	e.tail = e.tail[:0]
	if meta := jsonText(nil).meta(s); len(meta) > len("{}") {
		e.tail = table.AppendCell(e.tail, string(meta))
	}
	b, empty := e.emptyNodes(b, s.EmptyNodes, 0)
	for t := range s.tokens() {
		if m := t.multiword; m != nil {
			b = e.row(b, strconv.Itoa(t.from+1)+"-"+strconv.Itoa(t.to), &Word{Form: m.Form, Feats: m.Feats, Head: NoHead, Misc: m.Misc}, "", t.from)
		}
		for i := t.from; i < t.to; i++ {
			b, empty = e.emptyNodes(e.row(b, strconv.Itoa(i+1), &s.Words[i], e.tags[i], i), empty, i+1)
		}
	}
	return b, nil
}

func (e *tableEncoder) emptyNodes(b []byte, nodes []EmptyNode, id int) ([]byte, []EmptyNode) {
	for ; len(nodes) > 0 && nodes[0].After <= id; nodes = nodes[1:] {
		b = e.row(b, strconv.Itoa(nodes[0].After)+"."+strconv.Itoa(nodes[0].Index), &nodes[0].Word, "", -1)
	}
	return b, nodes
}

// row takes its offsets from the word with the given index, if there is one.
func (e *tableEncoder) row(b []byte, id string, w *Word, tag string, index int) []byte {
	b = append(b, e.lead...)
	for _, value := range [...]string{id, w.Form, w.Lemma, w.UPOS, w.XPOS, w.Feats} {
		b = e.cell(b, value)
	}
	if w.Head != NoHead {
		b = appendInt(b, w.Head)
	}
	for _, value := range [...]string{"", w.Deprel, w.Deps, w.Misc, tag} {
		b = e.cell(b, value)
	}
	if 0 <= index && index < len(e.places) {
		b = appendInt(append(appendInt(b, e.places[index].startChar), e.separator), e.places[index].endChar)
	} else {
		b = append(b, e.separator)
	}
	return append(append(append(b, e.separator), e.tail...), '\n')
}

func (e *tableEncoder) cell(b []byte, value string) []byte {
	return append(table.AppendCell(b, value), e.separator)
}
