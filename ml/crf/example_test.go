package crf_test

import (
	"context"
	"fmt"
	"log"

	"github.com/athanor-nlp/athanor/ml/crf"
)

func Example() {
	templates, err := crf.ParseTemplates("inline", "u:word=%X[0,0]\nu:end=%m[0,0,\".$\"]\nb")
	if err != nil {
		log.Fatal(err)
	}
	data := crf.NewDataset(templates)
	for _, rows := range []crf.Rows{{{"Ducks"}, {"swim"}}, {{"Owls"}, {"hunt"}}} {
		if err := data.Add(rows, []string{"NOUN", "VERB"}); err != nil {
			log.Fatal(err)
		}
	}
	model, err := crf.Train(context.Background(), data, crf.Options{L2: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Tag(crf.Rows{{"Crows"}, {"caw"}}))
	// Output: [NOUN VERB] <nil>
}
