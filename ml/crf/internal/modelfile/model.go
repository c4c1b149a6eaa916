// Package modelfile reads and writes the models of CRFsuite and of Wapiti.
// docs/crf.md describes both formats.
package modelfile

import (
	"bytes"
	"fmt"
	"os"

	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/template"
)

// A Model is what a file holds.
type Model struct {
	chain.Model

	// Templates is nil in CRFsuite's models. In Wapiti's it is empty if the data
	// gives the attributes themselves.
	Templates *template.Set
	// Isolated is Wapiti's maxent mode: each line is a sequence, and each
	// attribute has state weights, under its name with a u in front.
	Isolated bool

	header crfsuiteHeader // if the model was read from CRFsuite's format
}

// New returns a model with no labels or attributes yet.
func New(templates *template.Set) *Model {
	return &Model{Model: chain.Model{Kind: chain.CRF, Labels: new(chain.Names), Attributes: new(chain.Names)}, Templates: templates}
}

// Load reads the named file.
func Load(name string) (*Model, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, fileerror.Named(name, err)
	}
	return Decode(name, data)
}

// Decode reads a model in either format, and calls it name in errors.
func Decode(name string, data []byte) (*Model, error) {
	if bytes.HasPrefix(data, []byte(crfsuiteMagic)) {
		m, err := decodeCRFsuite(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return m, nil
	}
	if text := bytes.TrimPrefix(data, []byte("\uFEFF")); bytes.HasPrefix(text, []byte(wapitiMagic)) {
		return decodeWapiti(name, text)
	}
	return nil, fmt.Errorf("%s: this is no model of CRFsuite or Wapiti", name)
}

// Encode returns the model's file.
func (m *Model) Encode() ([]byte, error) {
	if m.Templates == nil {
		return m.encodeCRFsuite()
	}
	return m.encodeWapiti(), nil
}
