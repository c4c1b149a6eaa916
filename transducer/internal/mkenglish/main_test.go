package main

import (
	"crypto/sha256"
	"os"
	"testing"

	"github.com/athanor-nlp/athanor/transducer"
)

func TestBuiltInLexiconIsUpToDate(t *testing.T) {
	const folder = "/usr/share/wordnet"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("needs wordnet-base")
	}
	digest := func(lex *transducer.Lexicon, err error) string {
		hash := sha256.New()
		if err == nil {
			err = lex.Dump(hash)
		}
		if err != nil {
			t.Fatal(err)
		}
		return string(hash.Sum(nil))
	}
	if digest(build(folder)) != digest(transducer.English()) {
		t.Error("english.tra is stale: run go generate ./transducer")
	}
}
