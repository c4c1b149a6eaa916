package transducer

import (
	_ "embed"
	"sync"
)

//go:generate go run ./internal/mkenglish -o english.tra

//go:embed english.tra
var englishFile []byte

var english = sync.OnceValues(func() (*Lexicon, error) { return Load(englishFile) })

// English returns the built-in English lexicon: the words of WordNet 3.0
// (© 2006 Princeton University; see WORDNET-LICENSE) with their inflections,
// and the closed-class words. It ignores case, and costs nothing until it is used.
func English() (*Lexicon, error) { return english() }
