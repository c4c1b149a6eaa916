package corpora

import "strings"

// The inventories of Universal Dependencies, version 2.

var universalTags = strings.Fields("ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X")

// scoredFeatures are those that the CoNLL 2018 shared task compared.
var scoredFeatures = strings.Fields(`Abbr Animacy Aspect Case Definite Degree Evident Foreign Gender Mood
	NumType Number Person Polarity Polite Poss PronType Reflex Tense VerbForm Voice`)

type relationKind int

const (
	unknownRelation relationKind = iota
	contentRelation
	functionRelation
	punctuationRelation
)

var relationKinds = func() map[string]relationKind {
	kinds := map[string]relationKind{"punct": punctuationRelation}
	for name := range strings.FieldsSeq("aux case cc clf cop det mark") {
		kinds[name] = functionRelation
	}
	for name := range strings.FieldsSeq(`acl advcl advmod amod appos ccomp compound conj csubj dep discourse
		dislocated expl fixed flat goeswith iobj list nmod nsubj nummod obj obl orphan parataxis reparandum
		root vocative xcomp`) {
		kinds[name] = contentRelation
	}
	return kinds
}()
