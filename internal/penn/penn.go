// Package penn parses constituent trees in the brackets of the Penn Treebank.
package penn

import (
	"errors"
	"fmt"
	"strings"
)

// MaxDepth is the limit on nesting.
const MaxDepth = 1000

// A Tree is a phrase with children, or a leaf: a word, whose label is its tag.
type Tree struct {
	Label    string
	Word     string // as it is written, with -LRB- for a bracket
	Children []*Tree
}

// Parse reads exactly one tree. The nameless brackets around it, if any, are dropped.
func Parse(text string) (*Tree, error) {
	p := parser{rest: text}
	if p.next() != "(" {
		return nil, errors.New("a tree starts with a bracket")
	}
	t, err := p.tree(1)
	if err != nil {
		return nil, err
	} else if extra := p.next(); extra != "" {
		return nil, fmt.Errorf("%.40q stands after the end of the tree", extra)
	}
	if t.Label == "" && len(t.Children) == 1 {
		t = t.Children[0]
	}
	return t, nil
}

type parser struct{ rest string }

// next returns a bracket or a name, or "" at the end.
func (p *parser) next() string {
	const spaces = " \t\r\n"
	text := strings.TrimLeft(p.rest, spaces)
	end := strings.IndexAny(text, "()"+spaces)
	if end < 0 {
		end = len(text)
	} else if end == 0 {
		end = 1
	}
	p.rest = text[end:]
	return text[:end]
}

// tree reads what follows an opening bracket.
func (p *parser) tree(depth int) (*Tree, error) {
	if depth > MaxDepth {
		return nil, fmt.Errorf("the nesting is deeper than the limit of %d levels", MaxDepth)
	}
	t := new(Tree)
	for first := true; ; first = false {
		switch token := p.next(); {
		case token == "":
			return nil, errors.New("a bracket of the tree is never closed")
		case token == "(":
			child, err := p.tree(depth + 1)
			if err != nil {
				return nil, err
			}
			t.Children = append(t.Children, child)
		case token != ")" && first:
			t.Label = token
		case token != ")":
			t.Children = append(t.Children, &Tree{Word: token})
		case len(t.Children) == 0:
			return nil, fmt.Errorf("(%.40s) has no word and no phrase in it", t.Label)
		default:
			if only := t.Children[0]; len(t.Children) == 1 && only.Label == "" && only.Word != "" {
				t.Word, t.Children = only.Word, nil
			}
			return t, nil
		}
	}
}

// Form returns the word that a leaf stands for, or "" for a phrase or a trace.
func (t *Tree) Form() string {
	if t.Label == "-NONE-" {
		return ""
	} else if !strings.ContainsAny(t.Word, `-\`) {
		return t.Word
	}
	return escapes.Replace(t.Word)
}

var escapes = strings.NewReplacer("-LRB-", "(", "-RRB-", ")", "-LSB-", "[", "-RSB-", "]", "-LCB-", "{", "-RCB-", "}", `\/`, "/", `\*`, "*")

// Walk visits the tree from the top down and from left to right.
func (t *Tree) Walk(visit func(*Tree)) {
	visit(t)
	for _, child := range t.Children {
		child.Walk(visit)
	}
}

// Append writes the tree on one line.
func (t *Tree) Append(b []byte) []byte {
	if t.Label == "" && t.Word != "" {
		return append(b, t.Word...)
	}
	b = append(append(b, '('), t.Label...)
	if t.Word != "" {
		b = append(append(b, ' '), t.Word...)
	}
	for _, child := range t.Children {
		b = child.Append(append(b, ' '))
	}
	return append(b, ')')
}
