package linear_test

import (
	"context"
	"fmt"
	"log"

	"github.com/athanor-nlp/athanor/ml/linear"
)

func ExampleTrain() {
	var data linear.Data
	for class := 1; class <= 3; class++ {
		if err := data.Add(float64(class), []linear.Feature{{Index: class, Value: 1}}); err != nil {
			log.Fatal(err)
		}
	}
	options := linear.DefaultOptions()
	options.Solver, options.Cost = linear.Logistic, 100
	model, err := linear.Train(context.Background(), &data, options)
	if err != nil {
		log.Fatal(err)
	}
	p, err := model.Predict([]linear.Feature{{Index: 2, Value: 1}}, true)
	fmt.Printf("%g %.1f %v\n", p.Label, p.Probabilities, err)
	// Output: 2 [0.0 0.9 0.0] <nil>
}

func ExampleTrainText() {
	classifier, err := linear.TrainText(context.Background(), []linear.Text{
		{Label: "praise", Text: "A lovely, quiet room"},
		{Label: "complaint", Text: "The tap dripped all night"},
	}, linear.TextOptions())
	if err != nil {
		log.Fatal(err)
	}
	label, _ := classifier.Classify("Dripping taps!")
	fmt.Println(label)
	// Output: complaint
}
