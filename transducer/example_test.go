package transducer_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/athanor-nlp/athanor/transducer"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	english, err := transducer.English()
	if err != nil {
		log.Fatal(err)
	}
	readings, err := english.Lookup("geese")
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range readings {
		fmt.Println(r.Lemma, r.Tags)
	}
	// Output: goose +N+Pl
}

func ExampleLexicon_Near() {
	english := must(transducer.English())
	for _, r := range must(english.Near("recieve", 1, transducer.Typos)) {
		fmt.Println(r.Form, r.Distance)
	}
	// Output:
	// receive 1
	// relieve 1
}

func ExampleLexicon_Generate() {
	english := must(transducer.English())
	for _, r := range must(english.Generate("swim+V+*")) {
		fmt.Println(r.Tags, r.Form)
	}
	// Output:
	// +V+Inf swim
	// +V+Pres3 swims
	// +V+Past swam
	// +V+PastPart swum
	// +V+Prog swimming
}

func ExampleLexicon_Scan() {
	b := transducer.Builder{FoldCase: true}
	const drugs = "folic acid\tfolate+Vitamin\nacid\tacid+Chemical\n"
	must(b.AddSource(strings.NewReader(drugs), "drugs.tsv", transducer.Pairs))
	lex := must(b.Build())

	text := "Take Folic acid."
	for _, m := range must(lex.Scan(text)) {
		fmt.Print(m.Start, " ", m.End, " ", text[m.Start:m.End])
		for _, r := range m.Readings {
			fmt.Print(": ", r.Lemma, r.Tags)
		}
		fmt.Println()
	}
	// Output:
	// 0 4 Take
	// 5 15 Folic acid: folate+Vitamin
	// 15 16 .
}

func ExampleBuilder() {
	var b transducer.Builder
	if err := b.Add("dozen", "twelve+Whole"); err != nil {
		log.Fatal(err)
	}
	if err := b.AddPattern("[0-9]+!1 (%/ [0-9]+!2)", "+Whole", "+Fraction"); err != nil {
		log.Fatal(err)
	}
	filter := transducer.Filter{Lexicon: must(b.Build())}
	if err := filter.Answer(os.Stdout, "dozen", "12", "3/4", "3/"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// dozen	twelve	+Whole
	// 12	12	+Whole
	// 3/4	3/4	+Fraction
	// 3/	?
}
