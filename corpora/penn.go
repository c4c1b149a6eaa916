package corpora

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/athanor-nlp/athanor/corpora/internal/record"
	"github.com/athanor-nlp/athanor/internal/penn"
)

// A pennReader gives a tree's words and tags as a sentence. The tree itself goes
// along as the comment "# tree", which every format that has metadata keeps.
type pennReader struct {
	conlluReader        // for its errors and offsets
	rest         []byte // of the current line
}

func (r *pennReader) Read() (*Sentence, error) {
	line, err := r.readTree()
	if err != nil {
		return nil, err
	}
	tree, err := penn.Parse(string(r.block))
	if err != nil {
		return nil, r.errorAt(line, err)
	}
	s := &Sentence{Doc: r.doc, Line: line, NewDocument: !r.started, NewParagraph: !r.started}
	tree.Walk(func(t *penn.Tree) {
		if form := oneLine(t.Form()); form != "" {
			s.Words = append(s.Words, Word{Form: form, XPOS: t.Label, Head: NoHead})
		}
	})
	if len(s.Words) == 0 {
		return nil, r.errorAt(line, errors.New("the tree has no words"))
	}
	r.started, s.Comments = true, []string{string(tree.Append([]byte("# tree = ")))}
	r.placeWords(s)
	return s, nil
}

// readTree puts the next tree, or as much as there is of it, into r.block.
func (r *pennReader) readTree() (line int, err error) {
	r.block = r.block[:0]
	for depth := 0; ; {
		if r.rest = bytes.TrimLeftFunc(r.rest, IsSpace); len(r.rest) == 0 {
			if !r.in.Scan() {
				if depth > 0 {
					return line, r.in.Err()
				}
				return 0, cmp.Or(r.in.Err(), io.EOF)
			}
			if r.rest = r.in.Bytes(); depth == 0 && isPennComment(r.rest) {
				r.rest = nil
			}
			continue
		}
		if depth == 0 {
			if line = r.in.Line(); r.rest[0] != '(' {
				err, r.rest = fmt.Errorf("%.20q stands outside any tree; the brackets may not balance", r.rest), nil
				return 0, r.errorAt(line, err)
			}
		}
		end := 0
		for end < len(r.rest) && (depth > 0 || end == 0) {
			switch r.rest[end] {
			case '(':
				depth++
			case ')':
				depth--
			}
			end++
		}
		r.block, r.rest = append(append(r.block, r.rest[:end]...), ' '), r.rest[end:]
		if len(r.block) > record.MaxSize {
			return 0, r.tooLarge(line)
		} else if depth == 0 || depth > penn.MaxDepth {
			return line, nil
		}
	}
}

// isPennComment knows the headers and markup that treebanks put between trees.
func isPennComment(line []byte) bool {
	return len(line) > 0 && strings.IndexByte("*#;%<", line[0]) >= 0
}
