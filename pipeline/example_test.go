package pipeline_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline"
)

// englishThen returns the built-in model followed by more stages.
func englishThen(more ...pipeline.Stage) *pipeline.Pipeline {
	model, err := pipeline.English()
	if err != nil {
		log.Fatal(err)
	}
	p, err := pipeline.New(append(model.Stages(), more...)...)
	if err != nil {
		log.Fatal(err)
	}
	return p
}

func ExamplePipeline_Apply() {
	model, err := pipeline.English()
	if err != nil {
		log.Fatal(err)
	}
	p, err := pipeline.New(model.Stages()...)
	if err != nil {
		log.Fatal(err)
	}
	sentences, err := p.Apply(context.Background(), "She bought books.")
	if err != nil {
		log.Fatal(err)
	}
	for _, w := range sentences[0].Words {
		fmt.Println(w.Form, w.Lemma, w.UPOS, w.Head, w.Deprel)
	}
	// Output:
	// She she PRON 2 nsubj
	// bought buy VERB 0 root
	// books book NOUN 2 obj
	// . . PUNCT 2 punct
}

func ExamplePipeline_Run() {
	in := corpora.NewReader(strings.NewReader("Hello!\n"), "note.txt", corpora.Lines)
	out, err := corpora.NewWriter(os.Stdout, corpora.CoNLLU)
	if err != nil {
		log.Fatal(err)
	}
	if err := englishThen().Run(context.Background(), in, out, pipeline.Options{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// # newdoc id = note.txt
	// # newpar
	// # sent_id = 1
	// # text = Hello!
	// 1	Hello	hello	INTJ	UH	_	0	root	_	SpaceAfter=No
	// 2	!	!	PUNCT	.	_	1	punct	_	SpacesAfter=\n
}

func ExampleFunc() {
	questions := pipeline.Func("questions", func(s *corpora.Sentence) (keep bool, err error) {
		return s.Words[len(s.Words)-1].Form == "?", nil
	})
	sentences, err := englishThen(questions).Apply(context.Background(), "It is late. Are we there yet? We are not.")
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range sentences {
		fmt.Println(s.Text)
	}
	// Output: Are we there yet?
}
