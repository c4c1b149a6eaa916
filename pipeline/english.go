package pipeline

import (
	_ "embed"
	"sync"
)

// docs/models.md gives the command that makes this file, its credit and its licence.
//
//go:embed english.model
var englishFile []byte

var english = sync.OnceValues(func() (*Model, error) { return decodeModel(englishFile) })

// English returns the built-in English model. It was trained on the Universal
// Dependencies English Web Treebank, and like it is licensed under CC BY-SA 4.0.
func English() (*Model, error) { return english() }
