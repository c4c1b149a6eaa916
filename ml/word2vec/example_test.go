package word2vec_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/athanor-nlp/athanor/ml/word2vec"
)

func ExampleTrain() {
	lines := slices.Repeat([]string{"we drink tea daily", "we drink milk daily", "they ride camels far"}, 500)
	options := word2vec.DefaultOptions()
	options.Size, options.Sample = 10, 0
	model, err := word2vec.Train(context.Background(), word2vec.Lines(lines), options)
	if err != nil {
		log.Fatal(err)
	}
	nearest, err := model.Neighbours("tea", 1)
	fmt.Println(nearest[0].Word, err)
	// Output: milk <nil>
}
