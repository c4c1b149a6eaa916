// Package system holds the functions and variables that tie a script to its
// run: printing, errors, threads, arguments, and the methods of every value.
package system

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/absent"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library returns the package's functions, variables and methods.
func Library() *vm.Library {
	return &vm.Library{
		Functions: slices.Concat(functions, printFunctions(), threadFunctions, mathFunctions()),
		Variables: variables,
		Types:     []*vm.Type{taskType, conditionType},
		Tables:    []vm.Table{{On: vm.AnyType, Methods: commonMethods}, {On: taskType, Methods: taskMethods}, {On: conditionType, Methods: conditionMethods}},
	}
}

// action adapts a function that has no result.
func action(do func(c *vm.Call)) func(*vm.Call) (vm.Value, error) {
	return func(c *vm.Call) (vm.Value, error) {
		do(c)
		return vm.Null(), nil
	}
}

var functions = []vm.Method{
	{
		Name: "raise", Params: "string message, self value?",
		Help: "Fails with a message, and any value, which catch(message, value) receives. By custom the message starts with a number above 200.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Null(), &vm.Raised{Message: c.Args[0].String(), Value: vm.Stored(c.Arg(1))}
		},
	},
	{
		Name: "_exit", Params: "int status?", Effects: true,
		Help: "Ends the script at once, with an exit status that is 0 unless given.",
		Fn:   func(c *vm.Call) (vm.Value, error) { return vm.Null(), vm.Exit(c.Arg(0).Int()) },
	},
	{Name: "_erroronkey", Params: "bool on", Effects: true, Help: "Makes a missing key or index an error, or no longer.", Fn: errorOnKey},
	{Name: "erroronkey", Params: "bool on", Effects: true, Help: "Is another name for _erroronkey.", Fn: errorOnKey},
	{
		Name: "_setstacksize", Params: "int calls", Effects: true,
		Help: "Sets how deeply calls may nest; at first, 1000.",
		Fn:   action(func(c *vm.Call) { vm.SetStackSize(c.Thread, positive(c)) }),
	},
	{
		Name: "_setenv", Params: "string name, string value", Effects: true,
		Help: "Sets a variable of the process's environment.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Null(), os.Setenv(c.Args[0].String(), c.Args[1].String())
		},
	},
	{Name: "_version", Result: "string", Help: "Returns the name and version of the interpreter.", Fn: version},
	{
		Name: "_mirrordisplay", Params: "bool on",
		Help: "Changes nothing: there is no window whose output could be mirrored.",
		Fn:   action(func(*vm.Call) {}),
	},
	{
		Name: "use", Params: "string system, string library?",
		Help: "Checks that a library is built in; with two arguments, only on that system: WINDOWS, MACOS, UNIX or UNIX64.",
		Fn:   use,
	},
	{
		Name: "random", Params: "int highest?", Result: "int", Effects: true,
		Help: "Returns a random whole number from 0 to highest, or to 99.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			highest := int64(99)
			if len(c.Args) > 0 {
				highest = c.Args[0].Int()
			}
			if highest < 0 {
				return vm.Null(), fmt.Errorf("no number lies from 0 to %d", highest)
			}
			return vm.Int(int64(rand.Uint64N(uint64(highest) + 1))), nil
		},
	},
	{
		Name: "range", Params: "self first, self limit, number step?", Result: "self",
		Help: "Returns a vector of numbers or characters, from first up to but without limit.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			limit := c.Args[1]
			if limit.IsNull() {
				limit = vm.Int(0)
			}
			return vm.NewRange(c.Thread, c.Args[0], vm.Null(), limit, c.Arg(2), false).Value(c.Thread, vm.VectorType), nil
		},
	},
}

var errorOnKey = action(func(c *vm.Call) { vm.RunOf(c.Thread).ErrorOnKey = c.Args[0].Bool() })

func positive(c *vm.Call) int64 {
	n := c.Args[0].Int()
	if n < 1 {
		c.Failf("a limit must be at least 1, not %d", n)
	}
	return min(n, math.MaxInt32)
}

func version(*vm.Call) (vm.Value, error) {
	name := "Athanor"
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasSuffix(info.Main.Path, "/athanor") {
		name += " " + info.Main.Version
	}
	return vm.String(name), nil
}

func use(c *vm.Call) (vm.Value, error) {
	if len(c.Args) == 2 {
		here, known := map[string]bool{
			"WINDOWS": runtime.GOOS == "windows", "MACOS": runtime.GOOS == "darwin",
			"UNIX": runtime.GOOS != "windows", "UNIX64": runtime.GOOS != "windows",
		}[strings.ToUpper(c.Args[0].String())]
		if !known {
			return vm.Null(), fmt.Errorf("unknown system %q; the systems are WINDOWS, MACOS, UNIX and UNIX64", c.Args[0])
		}
		if !here {
			return vm.Null(), nil
		}
	}
	asked := c.Args[len(c.Args)-1].String()
	var names []string
	for _, lib := range vm.EnvOf(c.Thread).Libraries {
		names = append(names, lib.Names...)
	}
	if slices.ContainsFunc(names, func(name string) bool { return bareName(name) == bareName(asked) }) {
		return vm.Null(), nil
	}
	if why := absent.Library(bareName(asked)); why != "" {
		return vm.Null(), fmt.Errorf("cannot use %q: %s", asked, why)
	}
	return vm.Null(), fmt.Errorf("there is no library %q: libraries are built in, and none can be loaded from a file%s", asked, vm.Suggest(asked, names))
}

// bareName reduces a library's file name, such as /lib/libatanorsys.so, to "sys".
func bareName(name string) string {
	name = strings.ToLower(name[strings.LastIndexAny(name, `/\`)+1:])
	name = strings.TrimSuffix(name, filepath.Ext(name))
	for _, prefix := range []string{"lib", "atanor", "athanor"} {
		name = strings.TrimPrefix(name, prefix)
	}
	return name
}

func mathFunctions() []vm.Method {
	methods := make([]vm.Method, len(vm.RealFunctions))
	for i, f := range vm.RealFunctions {
		methods[i] = vm.Method{
			Name: f.Name, Params: "self x", Result: "self", Help: "Returns " + f.Help + ".",
			Fn: func(c *vm.Call) (vm.Value, error) { return f.Of(c.Thread, c.Args[0]), nil },
		}
	}
	return methods
}

var variables = []vm.Variable{
	{
		Name: "_args", Type: vm.SVectorType, Help: "The arguments that follow the script's name.",
		Init: func(t *vm.Thread) vm.Value { return vm.VectorFrom(slices.Clone(vm.RunOf(t).Args())) },
	},
	{
		Name: "_current", Type: vm.StringType, PerScript: true, Help: "The folder of this script, ending in a separator.",
		Init: func(t *vm.Thread) vm.Value { return vm.String(folderOf(vm.CurrentModule(t))) },
	},
	{
		Name: "_paths", Type: vm.SVectorType, Volatile: true, Help: "The working folder, then the folder of each script that has been loaded.",
		Init: func(t *vm.Thread) vm.Value {
			paths := []string{folder(".")}
			for _, m := range vm.RunOf(t).Modules() {
				paths = append(paths, folderOf(m))
			}
			return vm.VectorFrom(paths)
		},
	},
	{Name: "_endl", Type: vm.StringType, Help: "What ends a line on this system.", Init: endOfLine},
	{Name: "endl", Type: vm.StringType, Help: "Another name for _endl.", Init: endOfLine},
	{
		Name: "_sep", Type: vm.StringType, Help: "What separates the parts of a path on this system.",
		Init: func(*vm.Thread) vm.Value { return vm.String(string(filepath.Separator)) },
	},
}

func endOfLine(*vm.Thread) vm.Value {
	if runtime.GOOS == "windows" {
		return vm.String("\r\n")
	}
	return vm.String("\n")
}

func folderOf(m *vm.Module) string { return folder(filepath.Dir(m.Program.Source.Name)) }

func folder(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	return strings.TrimSuffix(path, string(filepath.Separator)) + string(filepath.Separator)
}
