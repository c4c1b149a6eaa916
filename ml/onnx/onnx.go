// Package onnx runs ONNX models on the processor. It tags words, classifies texts
// and embeds them with a transformer in the folder that Hugging Face's exporters
// write, and runs any other graph on named tensors.
//
// It loads ONNX Runtime when the first model is opened, with its telemetry off.
// That needs cgo; without it the package builds, and [Open] says what to do.
//
// A text that is too long for the model is covered by overlapping windows. The
// result for a text does not depend on the others that are given with it.
package onnx

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/athanor-nlp/athanor/ml/onnx/internal/ort"
)

// ErrNoRuntime is in the error of [Open] if ONNX Runtime is missing or too old,
// or if the program was built without cgo.
var ErrNoRuntime = ort.ErrUnavailable

// Options steer [Open]. The zero value follows the model's own files.
type Options struct {
	// Library is the file or folder of ONNX Runtime. By default it is that in
	// ATHANOR_ONNX_LIB, or else one in the usual places. The first to be loaded
	// serves the whole process.
	Library string
	// Pooling is how the vectors of a text's tokens become one: "mean", "first"
	// or "last". By default it is what the folder says, or else "mean".
	Pooling string
	// MaxLength makes windows shorter than the model allows. It counts tokens,
	// the special ones too.
	MaxLength int
}

// A Task is what a model does with text.
type Task string

// The tasks, each served by one method.
const (
	Tagging        Task = "token classification" // [Model.Tag]
	Classification Task = "text classification"  // [Model.Classify]
	Embedding      Task = "sentence embedding"   // [Model.Embed]
)

// A Model is a loaded graph, with its tokeniser and labels if it has them. Any
// number of goroutines may use it at once, and each call works on one core.
type Model struct {
	name    string // as given to Open
	files   []string
	session *ort.Session

	text   *textModel
	noText error // why text is nil
}

// Open loads the model in a folder, or the graph in an .onnx file. A folder holds
// model.onnx, onnx/model.onnx or one other such file; and for text, tokenizer.json
// and config.json. For a file, those are looked for beside it, and in the folder
// above one called onnx.
//
// Given a folder with a tokeniser, Open fails unless the model can work on text.
// Otherwise [Model.Task] tells whether it can.
func Open(path string, options Options) (*Model, error) {
	if options.Pooling != "" && !slices.Contains(poolings, options.Pooling) {
		return nil, fmt.Errorf("there is no pooling %q; choose mean, first or last", options.Pooling)
	} else if options.MaxLength < 0 {
		return nil, fmt.Errorf("a window cannot hold %d tokens", options.MaxLength)
	}
	f, err := findFolder(path)
	if err != nil {
		return nil, err
	}
	if err := ort.Load(options.Library); err != nil {
		return nil, err
	}
	m := &Model{name: path}
	if m.session, err = ort.Open(f.graph); err != nil {
		return nil, fmt.Errorf("%s is damaged, or is no model that ONNX Runtime can run: %w", f.graph, err)
	}
	m.text, m.noText = newTextModel(f, m.session, options)
	if m.noText != nil && path != f.graph && !errors.Is(m.noText, errNoTokenizer) {
		return nil, errors.Join(m.noText, m.Close())
	}
	m.files = f.read
	return m, nil
}

// Close frees the model, which the garbage collector does not. It waits for the
// runtime to finish what it has begun; later calls fail.
func (m *Model) Close() error { return m.session.Close() }

// String returns the path that the model was opened by.
func (m *Model) String() string { return filepath.Clean(m.name) }

// Files returns the names of the files that the model was read from.
func (m *Model) Files() []string { return slices.Clone(m.files) }

// Task returns what the model does with text, or why it serves only [Model.Run].
func (m *Model) Task() (Task, error) {
	if m.text == nil {
		return "", m.noText
	}
	return m.text.task, nil
}

// Labels returns those of a model that tags or classifies, in the order of its output.
func (m *Model) Labels() []string {
	if m.text == nil {
		return nil
	}
	return slices.Clone(m.text.labels)
}
