// Package front holds what the command lines of CRFsuite and Wapiti share.
package front

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// ErrUsage matches every error that Usagef makes.
var ErrUsage = errors.New("wrong usage")

type usageError struct{ error }

func (usageError) Is(target error) bool { return target == ErrUsage }

// Usagef returns an error about the command line.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Flags are the options of one command.
type Flags struct {
	*pflag.FlagSet
	usage string
}

// NewFlags starts the options of a command, whose help begins with usage.
func NewFlags(usage string) Flags {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SortFlags = false
	set.SetOutput(io.Discard)
	return Flags{set, usage}
}

// Read parses a command line with at most so many other arguments, or any number
// if that is negative. Asked for help, it writes that and returns pflag.ErrHelp.
func (f Flags) Read(args []string, most int, help io.Writer) error {
	switch err := f.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		fmt.Fprintln(help, f.usage)
		if f.HasFlags() {
			fmt.Fprintf(help, "\nFlags:\n%s", f.FlagUsages())
		}
		return err
	case err != nil:
		return usageError{err}
	case most >= 0 && f.NArg() > most:
		return Usagef("one argument too many: %q", f.Arg(most))
	}
	return nil
}

// UnlessHelp drops the error with which Read ends a command that has given help.
func UnlessHelp(err error) error {
	if errors.Is(err, pflag.ErrHelp) {
		return nil
	}
	return err
}

// A number is an option with a range.
type number[T int | float64] struct {
	value       *T
	least, most float64
}

// Number returns an option that stays within a range, and gives it a first value.
func Number[T int | float64](value *T, initial T, least, most float64) pflag.Value {
	*value = initial
	return number[T]{value, least, most}
}

// Bounds for Number.
const (
	AboveZero = math.SmallestNonzeroFloat64
	Unbounded = math.MaxFloat64
)

func (n number[T]) String() string { return fmt.Sprint(*n.value) }

func (n number[T]) Type() string { return strings.TrimSuffix(fmt.Sprintf("%T", *n.value), "64") }

func (n number[T]) Set(text string) error {
	x, err := strconv.ParseFloat(text, 64)
	wanted, whole := "a number", n.Type() == "int"
	if whole {
		wanted, x = "a whole number", min(x, math.MaxInt32)
	}
	if err == nil && n.least <= x && x <= n.most && (!whole || x == math.Trunc(x)) {
		*n.value = T(x)
		return nil
	}
	if n.least == AboveZero {
		wanted += " above 0"
	} else if n.least > -Unbounded {
		wanted += fmt.Sprint(" of at least ", n.least)
	}
	if n.most < Unbounded {
		wanted += fmt.Sprint(" and at most ", n.most)
	}
	return errors.New("it must be " + wanted)
}
