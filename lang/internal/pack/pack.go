// Package pack finds the files that a script loads, without running it, and
// makes an archive of them.
package pack

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/archive"
	"github.com/athanor-nlp/athanor/lang/internal/compile"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A Plan lists what goes into an archive. Its paths are absolute.
type Plan struct {
	// Notes tell of what the archive may lack.
	Notes []string

	env     *vm.Env
	working string
	script  string
	sizes   map[string]int64
	total   int64
	aliases map[string]string
	// anchors are folders that the archive must span, since a path leads through them.
	anchors []string
	scripts map[string]bool
	found   []finding
}

// A finding is a use with the script that it is in.
type finding struct {
	use
	source *syntax.Source
	path   string
}

// NewPlan follows a script, and adds the files and folders to include. It fails
// if a script does not compile, or needs a file of its own that is missing.
func NewPlan(env *vm.Env, script string, include []string) (*Plan, error) {
	working, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	p := &Plan{env: env, working: working, sizes: map[string]int64{}, aliases: map[string]string{}, scripts: map[string]bool{}}
	p.script = p.absolute(script)
	if err := p.follow(script); err != nil {
		return nil, err
	}
	for _, name := range include {
		if err := p.include(name); err != nil {
			return nil, err
		}
	}
	outputs := map[string]bool{}
	for _, f := range p.found {
		outputs[f.path] = outputs[f.path] || f.role == written
	}
	for _, f := range p.found {
		if err := p.settle(f, outputs[f.path]); err != nil {
			return nil, fmt.Errorf("%v: %w", f.source.Position(f.at), err)
		}
	}
	return p, nil
}

func (p *Plan) absolute(name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(p.working, name)
}

// follow adds a script and those that it loads, and notes their uses of other files.
func (p *Plan) follow(script string) error {
	if p.scripts[p.absolute(script)] {
		return nil
	}
	p.scripts[p.absolute(script)] = true
	source, err := compile.ReadSource(script)
	if err != nil {
		return err
	}
	if _, err := compile.Compile(source, p.env, len(p.scripts) > 1); err != nil {
		return err
	}
	file, err := syntax.Parse(source)
	if err != nil {
		return err
	}
	if err := p.add(p.absolute(script)); err != nil {
		return err
	}
	folder := filepath.Dir(script)
	for _, u := range usesIn(file) {
		name, isScript := u.text, strings.EqualFold(u.typeName, "atanor")
		if !u.current && isScript {
			name = compile.FindScript(name, folder)
		}
		if beside := filepath.Join(folder, u.text); u.current || isScript && name == beside && !filepath.IsAbs(u.text) {
			name, u.current = beside, true
		}
		f := finding{u, source, p.absolute(name)}
		if p.found = append(p.found, f); isScript && u.known && isFile(f.path) {
			if err := p.follow(name); err != nil {
				return err
			}
		}
	}
	return nil
}

func isFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}

// include adds what the user has named. The scripts in it are followed too.
func (p *Plan) include(name string) error {
	path := p.absolute(name)
	if _, err := os.Stat(name); err != nil {
		return fmt.Errorf("cannot include %s: %w", name, errors.Unwrap(err))
	}
	p.aliases[archive.Spelling(name)] = path
	if err := p.add(path); err != nil {
		return err
	}
	for _, file := range p.Files() {
		if filepath.Ext(file) == ".atn" && within(path, file) {
			if err := p.follow(file); err != nil {
				return err
			}
		}
	}
	return nil
}

// settle packs the file of a finding, or says why it does not.
func (p *Plan) settle(f finding, isOutput bool) error {
	note := func(format string, args ...any) {
		p.Notes = append(p.Notes, fmt.Sprintf("%v: ", f.source.Position(f.at))+fmt.Sprintf(format, args...))
	}
	info, err := os.Stat(f.path)
	switch {
	case !f.known && f.role == read:
		note("this path is computed; if the file is the script's own, name it with --include")
	case !f.known:
	case f.role == opened:
		if err == nil && !f.current && !isOutput && (info.Mode().IsRegular() || f.typeName == "python") {
			note("%q will be sought where the archive runs, not within it; to pack a file, write _current + its path from the script", f.text)
		}
	case f.role == written && f.current:
		note("this writes within _current, which is a temporary folder when the archive runs")
	case isOutput && f.role == read && p.sizes[f.path] == 0:
		note("%q is not packed, since the script also writes it", f.text)
	case isOutput:
	case f.text == "en" && !f.current && (f.typeName == "pipeline" || f.typeName == "transducer"):
	case f.role == mentioned && !isFile(f.path):
	case err != nil && !f.optional && (f.current || strings.EqualFold(f.typeName, "atanor")):
		return fmt.Errorf("cannot pack %q: %w", f.text, errors.Unwrap(err))
	case err != nil:
		note("%q is not there, so the archive will look for it where it runs", f.text)
	case info.Mode().IsRegular() || info.IsDir() && f.typeName == "onnx":
		p.reach(f)
		if f.typeName == "onnx" && !info.IsDir() {
			return p.addONNX(f.path)
		}
		return p.add(f.path)
	}
	return nil
}

// reach sees to it that the script's spelling will lead to the packed file.
func (p *Plan) reach(f finding) {
	if !f.current {
		p.aliases[archive.Spelling(f.text)] = f.path
		return
	}
	highest := filepath.Dir(p.absolute(f.source.Name))
	for step := range strings.SplitSeq(archive.Spelling("./"+f.text), "/") {
		if step == ".." {
			highest = filepath.Dir(highest)
		}
	}
	p.anchors = append(p.anchors, highest)
}

// addONNX adds a graph with what package onnx looks for around it.
func (p *Plan) addONNX(graph string) error {
	folder := filepath.Dir(graph)
	places, paths := []string{folder}, []string{}
	if filepath.Base(folder) == "onnx" {
		places = append(places, filepath.Dir(folder))
	}
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), filepath.Base(graph)) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	for _, place := range places {
		for _, name := range []string{"tokenizer.json", "tokenizer_config.json", "config.json", "sentence_bert_config.json", "modules.json", "1_Pooling/config.json"} {
			paths = append(paths, filepath.Join(place, name))
		}
	}
	for _, path := range append(slices.DeleteFunc(paths, func(path string) bool { return !isFile(path) }), graph) {
		if err := p.add(path); err != nil {
			return err
		}
	}
	return nil
}

// add adds a file, or the files of a folder but for hidden ones and archives.
func (p *Plan) add(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.IsDir() {
		p.anchors = append(p.anchors, path)
		return p.addFolder(path)
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is neither a file nor a folder", path)
	}
	p.total += info.Size() - p.sizes[path]
	if p.sizes[path] = info.Size(); len(p.sizes) > archive.MaxFiles || p.total > archive.MaxBytes {
		return fmt.Errorf("%s: %w", path, archive.ErrTooLarge)
	}
	return nil
}

func (p *Plan) addFolder(folder string) error {
	return fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(folder, name)
		switch hidden := name != "." && err == nil && strings.HasPrefix(entry.Name(), "."); {
		case err != nil:
			return fmt.Errorf("%s: %w", folder, err)
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir() || filepath.Ext(name) == archive.Extension:
			return nil
		case !isFile(path):
			p.Notes = append(p.Notes, path+" is not packed: it is no file, nor a link to one")
			return nil
		}
		return p.add(path)
	})
}

// Files returns the paths of the files, sorted.
func (p *Plan) Files() []string { return slices.Sorted(maps.Keys(p.sizes)) }

func within(folder, path string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

// Archive reads the files, and names them from the nearest folder that holds them all.
func (p *Plan) Archive() (*archive.Archive, error) {
	root := filepath.Dir(p.script)
	for _, path := range append(p.Files(), p.anchors...) {
		for ; !within(root, path); root = filepath.Dir(root) {
			if root == filepath.Dir(root) {
				return nil, fmt.Errorf("%s is on another drive than the script", path)
			}
		}
	}
	nameOf := func(path string) string {
		relative, _ := filepath.Rel(root, path) // it is within root
		return filepath.ToSlash(relative)
	}
	a := &archive.Archive{Script: nameOf(p.script), Files: map[string][]byte{}, Aliases: map[string]string{}}
	for _, path := range p.Files() {
		contents, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		a.Files[nameOf(path)] = contents
	}
	for spelling, path := range p.aliases {
		a.Aliases[spelling] = nameOf(path)
	}
	return a, nil
}
