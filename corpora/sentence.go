// Package corpora holds annotated text, and reads, writes and scores it.
//
// A [Sentence] keeps its source text untouched; its words point into that text
// by byte offsets. Readers stream sentences one at a time, so memory does not
// grow with the corpus.
package corpora

// A Document is a source of sentences: a file, standard input or a string.
type Document struct {
	Name string
}

// A Sentence is a stretch of text with its annotation.
//
// A reader of raw text gives sentences that have no Words yet. If Passage is
// set, the Text may hold any number of sentences, and the tokeniser replaces
// it with them.
type Sentence struct {
	Doc    *Document
	Line   int // where Text starts in the document, from 1; 0 if unknown
	Offset int // byte offset of Text in the document's text

	// Before+Text+After, over all sentences, rebuilds a raw input. Only a
	// document's first sentence has white space Before it.
	Before, Text, After string

	Passage      bool // sentence ends are still to be found
	NewDocument  bool // the first sentence of its document
	NewParagraph bool // the first sentence of its paragraph

	Comments   []string // CoNLL-U comment lines, each with its "#"
	Words      []Word
	Multiwords []Multiword
	EmptyNodes []EmptyNode
	Spans      []Span
}

// A Word is a syntactic word. Its fields are CoNLL-U's columns, with "" for an
// absent value. Its ID is its index in Sentence.Words plus one.
type Word struct {
	Form   string
	Lemma  string
	UPOS   string
	XPOS   string
	Feats  string
	Head   int // the head's ID, 0 for the root; NoHead before parsing
	Deprel string
	Deps   string
	Misc   string

	// Text[Start:End] is the word's token. The words of a multiword token all
	// point at the whole token.
	Start, End int
}

// NoHead is the Head of a word that has not been parsed.
const NoHead = -1

// A Multiword is one token that stands for Words[From:To].
type Multiword struct {
	From, To int
	Form     string
	Feats    string
	Misc     string
}

// An EmptyNode is an elided word of the enhanced graph, with the ID After.Index.
type EmptyNode struct {
	After, Index int
	Word
}

// A Span gives a label to Words[From:To].
type Span struct {
	From, To int
	Label    string
}
