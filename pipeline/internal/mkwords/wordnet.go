package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
)

// printWordNet takes its classes from the lexicographers' files, such as 18 for
// people or 15 for places. A common noun gets that of its first sense.
func printWordNet(w io.Writer, folder string) error {
	fileOf := map[string]string{} // by the offset of a synset
	// offset file n count(hex) word id word id …
	err := eachRecord(filepath.Join(folder, "data.noun"), func(f []string) bool {
		count, err := strconv.ParseUint(f[3], 16, 8)
		if err != nil || len(f) < 4+2*int(count) {
			return false
		}
		fileOf[f[0]] = f[1]
		for i := range int(count) {
			printName(w, strings.Split(f[4+2*i], "_"), "name."+f[1])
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

// eachRecord passes over the licence, whose lines are indented.
func eachRecord(name string, use func(fields []string) (ok bool)) error {
	return eachLine(name, func(line string) bool {
		fields := strings.Fields(line)
		return strings.HasPrefix(line, " ") || len(fields) >= 5 && use(fields)
	})
}
