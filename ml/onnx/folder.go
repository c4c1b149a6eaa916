package onnx

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// A folder is where a model's files are.
type folder struct {
	graph  string
	places []string // for the other files, nearest first
	read   []string
}

func findFolder(path string) (*folder, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; name a folder on this machine that holds model.onnx, or an .onnx file", path, errors.Unwrap(err))
	}
	f := &folder{graph: path}
	if info.IsDir() {
		if f.graph, err = graphIn(path); err != nil {
			return nil, err
		}
	}
	if err := checkGraphFile(f.graph); err != nil {
		return nil, err
	}
	dir, name := filepath.Dir(f.graph), filepath.Base(f.graph)
	f.places, f.read = []string{dir}, []string{f.graph}
	if full, _ := filepath.Abs(dir); filepath.Base(full) == "onnx" {
		f.places = append(f.places, filepath.Join(dir, ".."))
	}
	// Weights past 2 GB are in model.onnx_data or model.onnx.data.
	f.read = append(f.read, filesIn(dir, func(other string) bool { return other != name && strings.HasPrefix(other, name) })...)
	return f, nil
}

func filesIn(dir string, wanted func(name string) bool) (paths []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") && wanted(entry.Name()) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths
}

func graphIn(dir string) (string, error) {
	if _, err := os.ReadDir(dir); err != nil {
		return "", err
	}
	isGraph := func(name string) bool { return filepath.Ext(name) == ".onnx" }
	graphs := append(filesIn(dir, isGraph), filesIn(filepath.Join(dir, "onnx"), isGraph)...)
	if i := slices.IndexFunc(graphs, func(path string) bool { return filepath.Base(path) == "model.onnx" }); i >= 0 {
		return graphs[i], nil
	}
	unexported := func(name string) bool { return filepath.Ext(name) == ".safetensors" || name == "pytorch_model.bin" }
	switch {
	case len(graphs) == 1:
		return graphs[0], nil
	case len(graphs) > 1:
		return "", fmt.Errorf("%s has no model.onnx but several other graphs; name one of %s", dir, strings.Join(graphs, ", "))
	case filesIn(dir, unexported) != nil:
		return "", fmt.Errorf("%s holds a model that is not exported to ONNX; try: optimum-cli export onnx --model %[1]s NEW_FOLDER", dir)
	}
	return "", fmt.Errorf("%s is not the folder of an ONNX model: it has neither model.onnx nor onnx/model.onnx", dir)
}

// checkGraphFile names the faults that the runtime would report obscurely.
func checkGraphFile(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, 64))
	switch {
	case err != nil:
		return err
	case len(start) == 0:
		return fmt.Errorf("%s is empty", path)
	case bytes.HasPrefix(start, []byte("version https://git-lfs")):
		return fmt.Errorf("%s is only a pointer of Git LFS; fetch the model with: git lfs pull", path)
	}
	return nil
}

// find returns the path of one of the model's files, or "".
func (f *folder) find(name string) string {
	for _, place := range f.places {
		path := filepath.Join(place, name)
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			f.read = append(f.read, path)
			return path
		}
	}
	return ""
}

// decode reads a JSON file into v, if there is one, and returns its path.
func (f *folder) decode(name string, v any) (path string, err error) {
	if path = f.find(name); path == "" {
		return "", nil
	}
	text, err := textfile.ReadFile(path)
	if err != nil {
		return path, err
	}
	line := func(offset int64) int { return 1 + strings.Count(text[:min(int(offset), len(text))], "\n") }
	err = json.Unmarshal([]byte(text), v)
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		return path, fmt.Errorf("%s:%d: %w", path, line(bad.Offset), err)
	} else if bad, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return path, fmt.Errorf("%s:%d: %q cannot hold a JSON %s", path, line(bad.Offset), bad.Field, bad.Value)
	}
	return path, err
}
