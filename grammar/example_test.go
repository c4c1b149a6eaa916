package grammar_test

import (
	"fmt"
	"log"

	"github.com/athanor-nlp/athanor/grammar"
)

func Example() {
	g, err := grammar.Compile(`
		price    := amount, (%s_), currency.
		amount   := %d+, (".", %d+).
		currency := "EUR"; "USD".`, grammar.Options{})
	if err != nil {
		log.Fatal(err)
	}
	prices, _ := g.Scan("Tea is 2.50 EUR here and 3USD there.")
	for _, price := range prices {
		fmt.Println(price.Start, price.End, price)
	}
	_, err = g.Parse("7 GBP")
	fmt.Println(err)
	// Output:
	// 7 15 (price (amount "2.50") (currency "EUR"))
	// 25 29 (price (amount "3") (currency "USD"))
	// line 1, column 3: expected "EUR" or "USD", found "G"
}

func ExampleARE_Replace() {
	date, err := grammar.CompileARE("%d+%1/%d+%2")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(date.Replace("from 3/14 to 12/25", "%2.%1."))
	// Output: from 14.3. to 25.12.
}
