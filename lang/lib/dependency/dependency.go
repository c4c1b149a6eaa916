// Package dependency gives scripts the types synode and dependency, and rules
// that start with If. docs/rules.md describes them.
package dependency

import (
	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib/internal/synodes"
)

// Library returns the library.
func Library() *lang.Library { return synodes.Library() }

// Word returns s.Words[index] as a synode, which is a view of it.
func Word(s *corpora.Sentence, index int) lang.Value { return synodes.Word(s, index) }

// NodeOf returns the node that a synode is, or the zero Node for any other value.
func NodeOf(v lang.Value) depparse.Node { return synodes.NodeOf(v) }
