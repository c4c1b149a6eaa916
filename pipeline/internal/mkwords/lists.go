package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// printSpellings classes words by the smallest of SCOWL's lists that has them.
func printSpellings(w io.Writer, base string) error {
	seen := map[string]bool{}
	read := func(size, class string) error {
		return eachLine(base+size, func(word string) bool {
			if !seen[word] && !strings.HasSuffix(word, "'s") {
				class := class
				if word == strings.ToUpper(word) {
					class += ".caps"
				}
				fmt.Fprintf(w, "%s\t%s\n", word, class)
			}
			seen[word] = true
			return true
		})
	}
	return errors.Join(read("-small", "common"), read("", "usual"), read("-large", "rare"))
}

// printPeople reads the names of the US census from zxcvbn's source, where a line
// is a list's name and its items, commonest first, as two Python strings.
func printPeople(w io.Writer, file string) error {
	const common = 500
	classes := map[string]string{"female_names": "given", "male_names": "given", "surnames": "surname"}
	return eachLine(file, func(line string) bool {
		parts := strings.Split(line, `"`)
		if len(parts) < 4 || classes[parts[1]] == "" {
			return true
		}
		for rank, name := range strings.Split(parts[3], ",") {
			band := "rare"
			if rank < common {
				band = "common"
			}
			fmt.Fprintf(w, "%s\t%s.%s\n", feature.Capitalise(name), classes[parts[1]], band)
		}
		return true
	})
}

// printPlaces reads the tables of GeoNames.
func printPlaces(w io.Writer, folder string) error {
	const population, city = 14, 100_000
	read := func(file string, name, columns int, class func(row []string) string) error {
		return eachLine(filepath.Join(folder, file), func(line string) bool {
			row := strings.Split(line, "\t")
			if strings.HasPrefix(line, "#") || len(row) == 1 {
				return true
			}
			if len(row) >= columns {
				printName(w, strings.Fields(row[name]), class(row))
			}
			return len(row) >= columns
		})
	}
	return errors.Join(
		read("cities15000.txt", 2, population+1, func(row []string) string {
			if people, _ := strconv.Atoi(row[population]); people >= city {
				return "city"
			}
			return "town"
		}),
		read("admin1Codes.txt", 2, 3, func([]string) string { return "region" }),
		read("countryInfo.txt", 4, 5, func([]string) string { return "country" }))
}
