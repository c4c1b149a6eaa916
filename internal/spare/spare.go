// Package spare keeps an output from being written over an input.
package spare

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// ErrInput is within every error of this package.
var ErrInput = errors.New("is both an input and the output; write to another file")

// Inputs returns an error if output is one of the inputs, under any name. The
// input "-" is standard input, and the output "-" is standard output.
func Inputs(output string, inputs ...string) error {
	if output == "-" {
		return InputsOf(os.Stdout, inputs...)
	}
	info, _ := os.Stat(output)
	return check(info, inputs)
}

// InputsOf is Inputs for an output that is open already.
func InputsOf(output *os.File, inputs ...string) error {
	info, _ := output.Stat()
	return check(info, inputs)
}

func check(output fs.FileInfo, inputs []string) error {
	if output == nil || !output.Mode().IsRegular() {
		return nil
	}
	for _, name := range inputs {
		input, err := os.Stat(name)
		if name == "-" {
			name = "standard input"
			input, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(input, output) {
			return fmt.Errorf("%s %w", name, ErrInput)
		}
	}
	return nil
}
