package transducer

import (
	_ "embed"
	"sync"

	"github.com/athanor-nlp/athanor/internal/envelope"
)

//go:generate go run ./internal/mkenglish -o english.tra

//go:embed english.tra
var englishFile []byte

// A test checks the envelope, so that one lookup need not read the whole file for its checksum.
var english = sync.OnceValues(func() (*Lexicon, error) { return loadPayload(englishFile[envelope.HeaderSize:]) })

// English returns the built-in English lexicon: the words of WordNet 3.0
// (© 2006 Princeton University; see WORDNET-LICENSE) with their inflections,
// and the closed-class words. It ignores case, and costs nothing until it is used.
func English() (*Lexicon, error) { return english() }
