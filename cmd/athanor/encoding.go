package main

import (
	"errors"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

const encodingHelp = "read text files in the encoding `name`, such as windows-1252 (default: detected)"

// An encodingFlag takes the name of an encoding.
type encodingFlag string

func (f *encodingFlag) String() string { return string(*f) }
func (f *encodingFlag) Type() string   { return "name" }

func (f *encodingFlag) Set(name string) error {
	*f = encodingFlag(name)
	return textfile.Options{Encoding: name}.Check()
}

// shareEncodings has guessed encodings announced, and gives --encoding to the
// commands whose engines open the user's text files themselves.
func shareEncodings(root *cobra.Command) {
	var said sync.Map // a trainer may read a file many times
	textfile.Default = textfile.Options{Warn: func(message string) {
		if _, again := said.LoadOrStore(message, true); !again {
			warnTo(os.Stderr)(message)
		}
	}}
	flag := (*encodingFlag)(&textfile.Default.Encoding)
	var add func(*cobra.Command)
	add = func(cmd *cobra.Command) {
		if cmd.DisableFlagParsing {
			takeEncoding(cmd, flag)
		} else if cmd.Flags().Lookup("encoding") == nil {
			cmd.Flags().Var(flag, "encoding", encodingHelp)
		}
		if cmd.Flags().Lookup("latin") != nil {
			cmd.MarkFlagsMutuallyExclusive("latin", "encoding")
		}
		if cmd.Name() == "liblinear" {
			for _, sub := range cmd.Commands() {
				add(sub)
			}
		}
	}
	for _, path := range []string{
		"train", "eval", "tagger train", "tagger eval", "lexicon build", "lexicon lookup", "lexicon generate",
		"crfsuite", "wapiti", "liblinear", "word2vec",
	} {
		if cmd, rest, err := root.Find(strings.Fields(path)); err == nil && len(rest) == 0 {
			add(cmd)
		}
	}
}

// takeEncoding removes the flag from the arguments of a command that has another
// tool's flags. None of those tools has one of this name.
func takeEncoding(cmd *cobra.Command, flag *encodingFlag) {
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		for i := 0; i < len(args) && args[i] != "--"; i++ {
			name, value, joined := strings.Cut(args[i], "=")
			if name != "--encoding" && name != "-encoding" {
				continue
			}
			end := i + 1
			if !joined {
				if end++; end > len(args) {
					return usageError{errors.New(name + " needs the name of an encoding")}
				}
				value = args[i+1]
			}
			if err := flag.Set(value); err != nil {
				return usageError{err}
			}
			return run(cmd, slices.Concat(args[:i], args[end:]))
		}
		return run(cmd, args)
	}
}
