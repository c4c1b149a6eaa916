package pipeline

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/transducer"
)

// The payload is the label, whether it gives spans, the names of the columns,
// the files of the lexicons, and the model in Wapiti's format.
var taggerFormat = envelope.Format{Name: "tagger", Signature: "ATNTAGGR", Version: 1}

// LoadTagger reads a file that [Tagger.WriteTo] wrote.
func LoadTagger(name string) (*Tagger, error) {
	data, err := taggerFormat.ReadFile(name)
	if err != nil {
		return nil, fileerror.Named(name, err)
	}
	t, err := decodeTagger(data)
	if errors.Is(err, envelope.ErrForeign) {
		return nil, fmt.Errorf(`%s: %w; make one with "athanor tagger train"`, name, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return t, nil
}

func decodeTagger(data []byte) (*Tagger, error) {
	payload, _, err := taggerFormat.Open(data)
	if err != nil {
		return nil, err
	}
	r := wire.NewReader(payload)
	t := &Tagger{label: r.String(), spans: r.Bool()}
	t.table.setColumns(r.Strings())
	lexicons, model := wire.ReadList(r, r.Bytes), r.Bytes()
	if err := r.Close(); err != nil {
		return nil, err
	}
	for _, file := range lexicons {
		if err := t.addLexicon(bytes.Clone(file)); err != nil {
			return nil, err
		}
	}
	if t.model, err = crf.Decode("its model", model); err != nil {
		return nil, err
	}
	return t, t.adopt(t.model.Labels())
}

func (t *Tagger) readLexicon(name string) error {
	file, err := os.ReadFile(name)
	if err != nil {
		return fileerror.Named(name, err)
	}
	if err := t.addLexicon(file); errors.Is(err, envelope.ErrForeign) {
		return fmt.Errorf(`%s: %w; make one with "athanor lexicon build"`, name, err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (t *Tagger) addLexicon(file []byte) error {
	lexicon, err := transducer.Decode(file)
	t.table.lexicons, t.lexiconFiles = append(t.table.lexicons, lexicon), append(t.lexiconFiles, file)
	return err
}

// WriteTo writes the tagger's file, which holds all that it needs. A tagger made
// of a model without templates has none.
func (t *Tagger) WriteTo(w io.Writer) (int64, error) {
	if t.attributes != nil {
		return 0, errors.New("a tagger made of a CRFsuite model has no file of its own")
	}
	var model bytes.Buffer
	if _, err := t.model.WriteTo(&model); err != nil {
		return 0, err
	}
	var payload wire.Writer
	payload.String(t.label)
	payload.Bool(t.spans)
	payload.Strings(t.table.names)
	wire.WriteList(&payload, t.lexiconFiles, payload.Bytes)
	payload.Bytes(model.Bytes())
	n, err := w.Write(taggerFormat.Seal(payload.Data))
	return int64(n), err
}
