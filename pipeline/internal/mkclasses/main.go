// Mkclasses prints the word classes of the built-in English model, from the
// folder of WordNet 3.0's database:
//
//	go run ./pipeline/internal/mkclasses /usr/share/wordnet
//
// A class is a lexicographer's file, such as 18 for people or 15 for places. The
// words of a name get it with their place in the name; a common noun gets that
// of its first sense.
package main

import (
	"bufio"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: mkclasses WORDNET-FOLDER")
	}
	out := bufio.NewWriter(os.Stdout)
	if err := printClasses(out, os.Args[1]); err != nil {
		log.Fatal(err)
	}
	if err := out.Flush(); err != nil {
		log.Fatal(err)
	}
}

func printClasses(w io.Writer, folder string) error {
	fileOf := map[string]string{} // by the offset of a synset
	// offset file n count(hex) word id word id …
	err := eachRecord(filepath.Join(folder, "data.noun"), func(f []string) bool {
		count, err := strconv.ParseUint(f[3], 16, 8)
		if err != nil || len(f) < 4+2*int(count) {
			return false
		}
		fileOf[f[0]] = f[1]
		for i := range int(count) {
			printName(w, f[4+2*i], f[1])
		}
		return true
	})
	if err != nil {
		return err
	}
	// lemma n senses … offset offset …
	return eachRecord(filepath.Join(folder, "index.noun"), func(f []string) bool {
		senses, err := strconv.Atoi(f[2])
		if err != nil || senses < 1 || senses > len(f) {
			return false
		}
		if !strings.Contains(f[0], "_") {
			fmt.Fprintf(w, "%s\tnoun.%s\n", f[0], fileOf[f[len(f)-senses]])
		}
		return true
	})
}

func printName(w io.Writer, name, file string) {
	words := strings.Split(name, "_")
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
		fmt.Fprintf(w, "%s\tname.%s.%s\n", word, file, place)
	}
}

// eachRecord passes over the licence, whose lines are indented.
func eachRecord(name string, use func(fields []string) (ok bool)) error {
	in, err := textfile.Open(name)
	if err != nil {
		return err
	}
	defer in.Close()
	for in.Scan() {
		if line := in.Text(); !strings.HasPrefix(line, " ") {
			if fields := strings.Fields(line); len(fields) < 5 || !use(fields) {
				return in.Errorf("not a record of WordNet")
			}
		}
	}
	return in.Err()
}
