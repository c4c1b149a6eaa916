// Package depparse searches dependency trees and rewrites them, whether they come
// from a treebank or from a model of package pipeline.
//
// A [Node] is a word of a sentence or a node of a constituent tree, and a
// [Dependency] is a named relation between nodes. Each arc of a parse is the
// dependency deprel(head, dependent). A [Query] is a condition on dependencies:
//
//	nsubj(#1[lemma:give], #2) and obj(#1, #3) and ?iobj(#1, #4)
//
// A [Rule] adds what follows from its condition:
//
//	If (nsubj(#1,#2) and obj(#1,#3)) action(#2,#1,#3).
//
// Both are compiled once into nested loops. The planner orders the conditions so
// that each loop follows the arcs of a node that is already known, and tests a
// node as soon as it is. A [Host] can supply conditions of its own, which is how
// scripts call functions and predicates from rules.
//
// The file docs/rules.md describes the language.
package depparse
