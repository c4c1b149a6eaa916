package system

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func printFunctions() []vm.Method {
	var methods []vm.Method
	for _, suffix := range []string{"", "err"} {
		toErr, where := suffix != "", "."
		if toErr {
			where = ", on the standard error."
		}
		add := func(name, params, help, end string, format func(*vm.Call, []byte) []byte) {
			methods = append(methods, vm.Method{
				Name: name + suffix, Params: params, Help: help + where, Effects: true,
				Fn: action(func(c *vm.Call) {
					vm.Print(c.Thread, toErr, func(buf []byte) []byte { return append(format(c, buf), end...) })
				}),
			})
		}
		const joinParams = "self container, string separator?, string between?"
		add("print", "self values...", "Writes the values with nothing between them", "", separatedBy(""))
		add("println", "self values...", "Writes the values with spaces between them, and ends the line", "\n", separatedBy(" "))
		add("printj", joinParams, "Writes the elements with a separator, or on a line each. "+
			"For a map, the separator follows each key, and the third argument parts the pairs", "", joined)
		add("printjln", joinParams, "Does as printj does, and ends the line", "\n", joined)
	}
	return append(methods,
		vm.Method{
			Name: "ioredirect", Params: "string path, bool err?", Result: "int", Effects: true, Fn: redirect,
			Help: "Sends what is printed, or printed as an error, to a new file. Returns a number for iorestate.",
		},
		vm.Method{
			Name: "iorestate", Params: "int id, bool err?", Effects: true, Fn: restate,
			Help: "Ends a redirection and closes its file.",
		})
}

func separatedBy(separator string) func(*vm.Call, []byte) []byte {
	return func(c *vm.Call, buf []byte) []byte {
		for i, v := range c.Args {
			if i > 0 {
				buf = append(buf, separator...)
			}
			buf = vm.AppendDisplay(c.Thread, buf, v)
		}
		return buf
	}
}

func joined(c *vm.Call, buf []byte) []byte {
	x, isMap := c.Args[0], c.Args[0].Kind() == vm.MapKind
	if x.Kind() != vm.VectorKind && !isMap {
		return vm.AppendDisplay(c.Thread, buf, x)
	}
	afterKey, between := ":", "\n"
	if len(c.Args) > 1 {
		between = c.Args[1].String()
	}
	if len(c.Args) > 2 && isMap {
		afterKey, between = between, c.Args[2].String()
	}
	separator := ""
	for key, v := range c.Items(x) {
		if buf, separator = append(buf, separator...), between; isMap {
			buf = append(vm.AppendDisplay(c.Thread, buf, key), afterKey...)
		}
		buf = vm.AppendDisplay(c.Thread, buf, v)
	}
	return buf
}

type redirections struct {
	last int64
	open map[int64]*redirection
}

type redirection struct {
	*bufio.Writer
	file     *os.File
	output   *vm.Output
	previous io.Writer
	forget   func()
}

func (r *redirection) close() error { return errors.Join(r.Flush(), r.file.Close()) }

func redirectionsOf(c *vm.Call) *redirections {
	type key struct{}
	all, _ := c.State(key{}, func() any { return &redirections{open: map[int64]*redirection{}} }).(*redirections)
	return all
}

func redirect(c *vm.Call) (vm.Value, error) {
	file, err := os.Create(c.Args[0].String())
	if err != nil {
		return vm.Null(), err
	}
	r := &redirection{Writer: bufio.NewWriter(file), file: file, output: vm.OutputOf(c.Thread, c.Arg(1).Bool())}
	r.previous, r.output.Redirect = r.output.Redirect, r
	r.forget = c.OnClose(r.close)
	all := redirectionsOf(c)
	all.last++
	all.open[all.last] = r
	return vm.Int(all.last), nil
}

func restate(c *vm.Call) (vm.Value, error) {
	all, id := redirectionsOf(c), c.Args[0].Int()
	r := all.open[id]
	if r == nil {
		return vm.Null(), fmt.Errorf("no redirection has the number %d", id)
	}
	delete(all.open, id)
	if r.output.Redirect == io.Writer(r) {
		r.output.Redirect = r.previous
	}
	for _, later := range all.open {
		if later.previous == io.Writer(r) {
			later.previous = r.previous
		}
	}
	r.forget()
	return vm.Null(), r.close()
}
