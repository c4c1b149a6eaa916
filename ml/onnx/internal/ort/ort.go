// Package ort finds and loads ONNX Runtime, and runs graphs on it. It is the only
// package that needs cgo; without it, Load says so.
package ort

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
)

// Variable names the library in the environment.
const Variable = "ATHANOR_ONNX_LIB"

// oldest is the release whose API the binding asks for.
const oldest = "1.31"

// ErrUnavailable starts every error of Load.
var ErrUnavailable = errors.New("cannot load ONNX Runtime")

// ErrClosed is what a session returns once it has been closed.
var ErrClosed = errors.New("the model is closed")

var errTooOld = errors.New("it is too old")

// A Port is an input or an output of a graph.
type Port struct {
	Name, Type string
	Shape      []int // -1 where any size will do; empty for a scalar, or if the graph does not say
}

// A Tensor holds a slice of the Go type that its port names, in row-major order.
type Tensor struct {
	Shape []int
	Data  any
}

// Make returns a slice of n zeros of the named type, or nil if tensors of that
// type cannot pass between Go and the runtime.
func Make(typ string, n int) any {
	for _, zero := range []any{
		float32(0), float64(0), int64(0), int32(0), int16(0), int8(0), uint64(0), uint32(0), uint16(0), uint8(0), false, "",
	} {
		if t := reflect.TypeOf(zero); t.Name() == typ {
			return reflect.MakeSlice(reflect.SliceOf(t), n, n).Interface()
		}
	}
	return nil
}

// search tries the library that is named, or else those in the usual places.
func search(named string, load func(path string) error) error {
	if named == "" {
		named = os.Getenv(Variable)
	}
	advice := fmt.Sprintf("install version %s or later, and give the path of its %s in --onnx-lib or %s (docs/onnx.md shows how)",
		oldest, fileNames()[0], Variable)
	paths := usualPlaces()
	if named != "" {
		path, _ := filepath.Abs(named) // the system would not look for a bare name in the working folder
		info, err := os.Stat(path)
		if paths = []string{path}; err != nil {
			return fmt.Errorf("%w from %s: %w; %s", ErrUnavailable, named, errors.Unwrap(err), advice)
		} else if info.IsDir() {
			if paths = librariesIn(path, filepath.Join(path, "lib")); paths == nil {
				return fmt.Errorf("%w from %s: the folder has no such library; %s", ErrUnavailable, named, advice)
			}
		}
	}
	var first error
	for _, path := range paths {
		err := load(path)
		if err == nil {
			return nil
		} else if first == nil && (filepath.IsAbs(path) || errors.Is(err, errTooOld)) {
			first = fmt.Errorf("%w from %s: %w; %s", ErrUnavailable, path, err, advice)
		}
	}
	if first == nil {
		return fmt.Errorf("%w: it is in none of the usual places; %s", ErrUnavailable, advice)
	}
	return first
}

// fileNames returns the library's usual name, and then patterns for the others.
func fileNames() []string {
	switch runtime.GOOS {
	case "windows":
		return []string{"onnxruntime.dll"}
	case "darwin":
		return []string{"libonnxruntime.1.dylib", "libonnxruntime.dylib", "libonnxruntime.1.*.dylib"}
	}
	return []string{"libonnxruntime.so.1", "libonnxruntime.so", "libonnxruntime.so.1.*"}
}

// usualPlaces leaves out the working folder, where a corpus may have put anything.
// It ends with a bare name, for the system's own search, only on Linux: other
// systems would try the working folder for it.
func usualPlaces() []string {
	var folders []string
	if program, err := os.Executable(); err == nil {
		folders = append(folders, filepath.Dir(program), filepath.Join(program, "..", "..", "lib"))
	}
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, filepath.Join(home, ".local", "lib"))
	}
	for _, variable := range []string{"VIRTUAL_ENV", "CONDA_PREFIX"} {
		if root := os.Getenv(variable); root != "" {
			wheels, _ := filepath.Glob(filepath.Join(root, "lib", "python3*", "site-packages", "onnxruntime", "capi"))
			folders = append(append(folders, wheels...), filepath.Join(root, "Lib", "site-packages", "onnxruntime", "capi"), filepath.Join(root, "lib"))
		}
	}
	if runtime.GOOS != "windows" {
		folders = append(folders, "/usr/local/lib", "/opt/homebrew/lib", "/opt/onnxruntime/lib")
	}
	paths := librariesIn(folders...)
	if runtime.GOOS == "linux" {
		paths = append(paths, fileNames()[:2]...)
	}
	return paths
}

func librariesIn(folders ...string) (paths []string) {
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder)
		for _, pattern := range fileNames() {
			for _, entry := range entries {
				if ok, _ := filepath.Match(pattern, entry.Name()); ok && filepath.IsAbs(folder) {
					paths = append(paths, filepath.Join(folder, entry.Name()))
				}
			}
		}
	}
	return paths
}
