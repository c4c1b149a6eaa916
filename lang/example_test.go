package lang_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/lang"
)

// A program is compiled once, and can then run any number of times.
func Example() {
	program, err := lang.Compile("greet.atn", `println("Hello,", _args[0].upper());`)
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range []string{"Ada", "Noam"} {
		if err := program.Run(context.Background(), lang.Config{Args: []string{name}, Stdout: os.Stdout}); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// Hello, ADA
	// Hello, NOAM
}

// Values go in as arguments, and come out as results and global variables.
func ExampleScript_Call() {
	program, err := lang.Compile("count.atn", `
		treemapsi counts;
		function count(svector words) {
			for (string w in words) counts[w] += 1;
			return(counts.size());
		}`)
	if err != nil {
		log.Fatal(err)
	}
	script, err := program.Start(context.Background(), lang.Config{})
	if err != nil {
		log.Fatal(err)
	}
	defer script.Close()

	types, err := script.Call("count", lang.VectorOf([]string{"to", "be", "or", "not", "to", "be"}))
	fmt.Println(types.Int(), err)
	counts, _ := script.Lookup("counts")
	for word, n := range counts.Map().All() {
		fmt.Println(word, n)
	}
	// Output:
	// 4 <nil>
	// be 2
	// not 1
	// or 1
	// to 2
}

// A library can add functions, and methods to the language's own types.
func ExampleLibrary() {
	library := &lang.Library{
		Functions: []lang.Method{{
			Name: "repeated", Params: "string text, int times?", Result: "string",
			Help: "Returns text so many times over, or twice.",
			Fn: func(c *lang.Call) (lang.Value, error) {
				times := 2
				if len(c.Args) > 1 {
					times = int(c.Args[1].Int())
				}
				c.CheckSize(int64(times), len(c.Args[0].String()))
				return lang.String(strings.Repeat(c.Args[0].String(), times)), nil
			},
		}},
		Tables: []lang.Table{{On: lang.Strings, Methods: []lang.Method{{
			Name: "words", Result: "self",
			Help: "Returns the words, or to a number how many there are.",
			Fn: func(c *lang.Call) (lang.Value, error) {
				words := strings.Fields(c.Recv.String())
				if c.Want.Is(lang.Numbers) {
					return lang.Int(len(words)), nil
				}
				return lang.VectorOf(words), nil
			},
		}}}},
	}
	program, err := lang.Compile("words.atn", `
		string s = repeated("la ", "3");
		int n = s.words();
		println(s.words(), n);`, library)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(program.Run(context.Background(), lang.Config{Stdout: os.Stdout}))
	// Output:
	// ['la','la','la'] 3
	// <nil>
}

type wordSet map[string]bool

func (s wordSet) Contains(c *lang.Call, v lang.Value) (lang.Value, error) {
	return lang.Bool(s[c.Text(v)]), nil
}

func (s wordSet) Iterate(*lang.Call) iter.Seq[lang.Value] {
	return func(yield func(lang.Value) bool) {
		for _, word := range slices.Sorted(maps.Keys(s)) {
			if !yield(lang.String(word)) {
				return
			}
		}
	}
}

// A type wraps a Go value. Its table gives it methods, and the interfaces that
// the value implements, here [lang.Searcher] and [lang.Iterable], give it syntax.
func ExampleType() {
	set := &lang.Type{
		Name: "wordset", Params: "string words...", Help: "A set of words.",
		New: func(c *lang.Call) (any, error) {
			s := wordSet{}
			for _, word := range c.Args {
				s[word.String()] = true
			}
			return s, nil
		},
	}
	library := &lang.Library{
		Types: []*lang.Type{set},
		Tables: []lang.Table{{On: set, Methods: []lang.Method{{
			Name: "add", Params: "string word", Mutates: true, Help: "Adds a word.",
			Fn: func(c *lang.Call) (lang.Value, error) {
				c.Recv.Data().(wordSet)[c.Args[0].String()] = true
				return lang.Null(), nil
			},
		}}}},
	}
	program, err := lang.Compile("stop.atn", `
		wordset stop("the", "of");
		stop.add("a");
		svector all = stop;
		println("of" in stop, "owl" in stop, all, stop.info("add"));`, library)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(program.Run(context.Background(), lang.Config{Stdout: os.Stdout}))
	// Output:
	// true false ['a','of','the'] add(string word): Adds a word.
	// <nil>
}

// A context stops a script, whatever it is doing.
func ExampleProgram_Run_cancel() {
	program, err := lang.Compile("spin.atn", `while (true) { try { pause(60); } catch; }`)
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Millisecond)
	defer cancel()
	fmt.Println(errors.Is(program.Run(ctx, lang.Config{}), context.DeadlineExceeded))
	// Output: true
}

// An error says where it happened, and how the script got there.
func ExampleError() {
	program, err := lang.Compile("mean.atn", "function mean(ivector v) { return(10 / v.size()); }\nmean([]);")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(program.Run(context.Background(), lang.Config{}))
	// Output:
	// mean.atn:1:38: division by zero
	//     function mean(ivector v) { return(10 / v.size()); }
	//                                          ^
	//   at mean.atn:1:38 in mean
	//   at mean.atn:2:1
}
