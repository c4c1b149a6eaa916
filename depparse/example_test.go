package depparse_test

import (
	"context"
	"fmt"
	"log"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
)

func ExampleQuery() {
	s := &corpora.Sentence{Words: []corpora.Word{
		{Form: "Herons", Head: 2, Deprel: "nsubj"},
		{Form: "catch", Head: 0, Deprel: "root"},
		{Form: "eels", Head: 2, Deprel: "obj"},
	}}
	q, err := depparse.CompileQuery("nsubj(#1,#2) and obj(#1,#3)")
	if err != nil {
		log.Fatal(err)
	}
	err = q.Find(context.Background(), s, func(match []int) bool {
		fmt.Println(s.Words[match[1]].Form, "->", s.Words[match[2]].Form)
		return true
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: Herons -> eels
}
