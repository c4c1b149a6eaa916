// Mkwords prints the word list of the built-in English model, from the Debian
// packages that docs/models.md names:
//
//	go run ./pipeline/internal/mkwords
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

func main() {
	log.SetFlags(0)
	out := bufio.NewWriter(os.Stdout)
	err := errors.Join(
		printWordNet(out, "/usr/share/wordnet"),
		printSpellings(out, "/usr/share/dict/american-english"),
		printPeople(out, "/usr/lib/python3/dist-packages/zxcvbn/frequency_lists.py"),
		printPlaces(out, "/usr/share/libtimezonemap/ui"),
		out.Flush())
	if err != nil {
		log.Fatal(err)
	}
}

// printName gives each capitalised word of a name the class, with its place in the name.
func printName(w io.Writer, words []string, class string) {
	for i, word := range words {
		place := "middle"
		switch {
		case word == strings.ToLower(word):
			continue
		case len(words) == 1:
			place = "whole"
		case i == 0:
			place = "first"
		case i == len(words)-1:
			place = "last"
		}
		fmt.Fprintf(w, "%s\t%s.%s\n", word, class, place)
	}
}

func eachLine(name string, use func(line string) (ok bool)) error {
	in, err := textfile.Open(name)
	if err != nil {
		return err
	}
	defer in.Close()
	for in.Scan() {
		if !use(in.Text()) {
			return in.Errorf("not the kind of line that this file should have")
		}
	}
	return in.Err()
}
