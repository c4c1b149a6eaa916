// Package sys gives scripts _sys: folders, facts about files, the environment
// and other programs. docs/system.md describes it.
package sys

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/filelib"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var sysType = &lang.Type{Name: "sys", Help: "The type of `_sys`.", Concurrent: true}

// Library returns the library, which has the variable _sys.
func Library() *lang.Library { return library }

var library = &lang.Library{
	Names: []string{"sys"},
	Variables: []lang.Variable{{
		Name: "_sys", Type: sysType, Help: "The operating system: see the methods of sys.",
		Init: func(*lang.Thread) lang.Value { return sysType.Wrap(struct{}{}) },
	}},
	Tables: []lang.Table{{On: sysType, Methods: []lang.Method{
		{
			Name: "command", Params: "self command, string output?", Result: "self", Effects: true, Fn: command,
			Help: "Runs a string in the shell, or a vector of a program and its arguments with no shell. A number gets the exit status, " +
				"a bool whether it is 0, a string what was printed, and a vector or a loop its lines. With output, that goes to the file and is returned.",
		},
		{Name: "createdirectory", Params: "string path", Result: "bool", Effects: true, Fn: mkdir, Help: "The same as mkdir."},
		{
			Name: "env", Params: "string name", Result: "string", Effects: true,
			Fn:   func(c *lang.Call) (lang.Value, error) { return lang.String(os.Getenv(c.Args[0].String())), nil },
			Help: `Returns a variable of the environment, or "".`,
		},
		{
			Name: "env", Params: "string name, string value", Effects: true,
			Fn: func(c *lang.Call) (lang.Value, error) {
				return lang.Null(), os.Setenv(c.Args[0].String(), c.Args[1].String())
			},
			Help: "Sets a variable of the environment, for later commands too.",
		},
		{
			Name: "fileinfo", Params: "string path", Result: "self", Effects: true, Fn: fileInfo,
			Help: "Returns a map of a file's size; the dates of its last write (date), of any change (change) and of its last use (access); " +
				"whether it is a directory; and its real pathname.",
		},
		{Name: "listdirectory", Params: "string path", Result: "svector", Effects: true, Fn: list, Help: "The same as ls."},
		{Name: "ls", Params: "string path", Result: "svector", Effects: true, Fn: list, Help: "Returns the names in a folder, sorted."},
		{
			Name: "mkdir", Params: "string path", Result: "bool", Effects: true, Fn: mkdir,
			Help: "Creates a folder. Returns false if it exists or cannot be created.",
		},
		{
			Name: "realpath", Params: "string path", Result: "string", Effects: true,
			Fn:   func(c *lang.Call) (lang.Value, error) { return realPath(c.Args[0].String()) },
			Help: "Returns the absolute path, with symbolic links followed as far as it exists.",
		},
	}}},
}

func mkdir(c *lang.Call) (lang.Value, error) {
	return lang.Bool(os.Mkdir(c.Args[0].String(), 0o777) == nil), nil
}

func list(c *lang.Call) (lang.Value, error) {
	entries, err := os.ReadDir(c.Args[0].String())
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return lang.VectorOf(names), fileerror.Named(c.Args[0].String(), err)
}

func realPath(path string) (lang.Value, error) {
	resolved, err := resolve(path)
	return lang.String(resolved), fileerror.Named(path, err)
}

func resolve(path string) (string, error) {
	resolved, err := filepath.EvalSymlinks(path)
	if parent := filepath.Dir(filepath.Clean(path)); errors.Is(err, fs.ErrNotExist) && parent != path {
		resolved, err = resolve(parent)
		return filepath.Join(resolved, filepath.Base(path)), err
	} else if err != nil || filepath.IsAbs(resolved) {
		return resolved, err
	}
	// The working folder may be known by a link too, which would mislead "..".
	here, err := os.Getwd()
	if err == nil {
		here, err = filepath.EvalSymlinks(here)
	}
	return filepath.Join(here, resolved), err
}

func fileInfo(c *lang.Call) (lang.Value, error) {
	filelib.Files(c.Thread).Flush()
	path := c.Args[0].String()
	info, err := os.Stat(path)
	if err != nil {
		return lang.Null(), fileerror.Named(path, err)
	}
	changed, used, err := otherTimes(path, info)
	if err != nil {
		return lang.Null(), fileerror.Named(path, err)
	}
	resolved, err := realPath(path)
	m := lang.NewMap(lang.TypeNamed("primemap"))
	set := func(key string, v lang.Value) { m.Set(c.Thread, lang.String(key), v) }
	date := func(seconds int64) lang.Value { return c.Convert(lang.Int(seconds), vm.EnvOf(c.Thread).Type("date")) }
	set("size", lang.Int(info.Size()))
	set("date", date(info.ModTime().Unix()))
	set("change", date(changed))
	set("access", date(used))
	set("directory", lang.Bool(info.IsDir()))
	set("pathname", resolved)
	return m.Value(), err
}
