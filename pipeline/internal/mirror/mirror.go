// Package mirror plans a batch: which output each input gets, and which shard.
package mirror

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/compress"
	"github.com/athanor-nlp/athanor/internal/lazy"
)

// A File is an input with its output.
type File struct {
	corpora.Input
	Output string // from the folder of outputs, with slashes
}

// Plan gives each input an output in a folder, at the input's place below the
// deepest folder that holds all the arguments. It leaves out repeats, and what
// a search of the inputs has found in the folder of outputs.
func Plan(inputs []corpora.Input, folder, extension string) ([]File, error) {
	cwd, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	absolute := func(name string) string {
		if filepath.IsAbs(name) {
			return filepath.Clean(name)
		}
		return filepath.Join(cwd, name)
	}
	outputs := newFolder(folder)
	var files []File
	var top string
	seen := map[string]bool{}
	for _, in := range inputs {
		if in.Size < 0 && !in.Found {
			return nil, fmt.Errorf("%s: only files can be mirrored into the folder %s; for a pipe, name an output file", in.Name, folder)
		}
		name := absolute(in.Name)
		root := filepath.Clean(strings.TrimSuffix(name, in.Relative))
		if seen[name] || outputs.between(root, filepath.Dir(name)) {
			continue
		}
		seen[name], top = true, commonFolder(top, root)
		files = append(files, File{in, name})
	}
	for i, f := range files {
		relative, err := filepath.Rel(top, f.Output)
		if err != nil {
			return nil, fmt.Errorf("%s: the inputs have no folder in common", f.Name)
		}
		files[i].Output = filepath.ToSlash(relative)
	}
	rename(files, extension)
	return files, nil
}

// A folder is recognised under any name.
type folder struct {
	info os.FileInfo // nil if it does not exist
	is   map[string]bool
}

func newFolder(name string) folder {
	info, _ := os.Stat(name)
	return folder{info, map[string]bool{}}
}

// between reports whether the folder is on the way down from root, which does not count, to dir.
func (f folder) between(root, dir string) bool {
	for ; f.info != nil && len(dir) > len(root); dir = filepath.Dir(dir) {
		if _, known := f.is[dir]; !known {
			info, err := os.Stat(dir)
			f.is[dir] = err == nil && os.SameFile(info, f.info)
		}
		if f.is[dir] {
			return true
		}
	}
	return false
}

func commonFolder(a, b string) string {
	if a == "" || a == b {
		return b
	}
	for a != filepath.Dir(a) && !strings.HasPrefix(b+string(filepath.Separator), a+string(filepath.Separator)) {
		a = filepath.Dir(a)
	}
	return a
}

// An extension starts with a letter, so that wsj.0001 keeps its number.
var oldExtension = lazy.Regexp(`^\.[A-Za-z][A-Za-z0-9]{0,7}$`)

// rename puts the extension in place of each file's own. Files that would then
// clash, with each other or with a folder, keep their own too.
func rename(files []File, extension string) {
	whole := make([]string, len(files))
	claims := map[string]int{}
	folders := map[string]bool{}
	for i, f := range files {
		whole[i] = f.Output + extension
		stem, _ := compress.Split(f.Output)
		if old := path.Ext(stem); oldExtension().MatchString(old) && old != path.Base(stem) {
			stem = strings.TrimSuffix(stem, old)
		}
		files[i].Output = stem + extension
		claims[fold(files[i].Output)]++
		for dir := path.Dir(f.Output); !folders[dir]; dir = path.Dir(dir) {
			folders[dir] = true
			claims[fold(dir)]++
		}
	}
	for again := true; again; {
		again = false
		for i, f := range files {
			if f.Output != whole[i] && claims[fold(f.Output)] > 1 {
				files[i].Output, again = whole[i], true
				claims[fold(whole[i])]++
			}
		}
	}
}

func fold(name string) string {
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return strings.ToLower(name)
	}
	return name
}

// Path returns the name of the file's output in a folder.
func (f File) Path(folder string) string { return filepath.Join(folder, filepath.FromSlash(f.Output)) }

// Spare returns an error if one of the outputs is, under any name, one of the
// inputs or of the other files.
func Spare(outputs []string, inputs []corpora.Input, others []string) error {
	type look struct{ size, time int64 }
	alike := map[look][]string{}
	for _, in := range inputs {
		key := look{in.Size, in.Modified.UnixNano()}
		alike[key] = append(alike[key], in.Name)
	}
	for _, name := range others {
		if info, err := os.Stat(name); err == nil {
			key := look{info.Size(), info.ModTime().UnixNano()}
			alike[key] = append(alike[key], name)
		}
	}
	for _, output := range outputs {
		info, err := os.Stat(output)
		if err != nil {
			continue
		}
		for _, name := range alike[look{info.Size(), info.ModTime().UnixNano()}] {
			if input, err := os.Stat(name); err == nil && os.SameFile(input, info) {
				return fmt.Errorf("%s is an input, and the output %s would replace it; write to another folder", name, output)
			}
		}
	}
	return nil
}
