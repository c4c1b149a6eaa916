package transducer

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/blevesearch/mmap-go"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/transducer/internal/automaton"
	"github.com/athanor-nlp/athanor/transducer/internal/packed"
	"github.com/athanor-nlp/athanor/transducer/internal/wordlist"
)

// The payload is a table of the settings, the word list and any automata.
// docs/lexicons.md gives the layout byte by byte.
var fileFormat = envelope.Format{Name: "lexicon", Signature: "ATHN.TRA", Version: 1}

const (
	settingsSection = iota
	listSection
	firstNetSection
)

// A mapping is a file in memory, which is unmapped when no lexicon needs it.
type mapping struct {
	data mmap.MMap
}

// Open maps a lexicon file into memory and verifies its checksum. There is
// nothing to close. To update a file that is open, rename another over it, as
// [Lexicon.Save] does.
func Open(name string) (*Lexicon, error) {
	lex, err := open(name)
	if errors.Is(err, envelope.ErrForeign) {
		return nil, fmt.Errorf(`%s: %w; make one from a word list or AT&T text with "athanor lexicon build"`, name, err)
	} else if err != nil {
		return nil, fileerror.Named(name, err)
	}
	lex.name = name
	return lex, nil
}

func open(name string) (*Lexicon, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := mmap.Map(f, mmap.RDONLY, 0)
	if err != nil { // a pipe, for one, cannot be mapped
		if data, err = fileFormat.Read(f); err != nil {
			return nil, err
		}
		return Decode(data)
	}
	m := &mapping{data}
	runtime.AddCleanup(m, func(data mmap.MMap) { _ = data.Unmap() }, data)
	lex, err := Decode(m.data)
	if err == nil {
		lex.mapping = m
	}
	runtime.KeepAlive(m)
	return lex, err
}

// Decode reads a lexicon from the content of a file, such as an embedded one. The
// lexicon keeps data, which must not change.
func Decode(data []byte) (*Lexicon, error) {
	payload, _, err := fileFormat.Open(data)
	if err != nil {
		return nil, err
	}
	lex, err := loadPayload(payload)
	if err != nil {
		return nil, fmt.Errorf("the lexicon is %w: %w", envelope.ErrDamaged, err)
	}
	return lex, nil
}

func loadPayload(payload []byte) (*Lexicon, error) {
	sections, err := packed.Open(payload, firstNetSection)
	if err != nil {
		return nil, err
	}
	settings := sections.At(settingsSection)
	if len(settings) != 2 || settings[0] > 1 {
		return nil, packed.ErrMalformed
	}
	lex := &Lexicon{foldCase: settings[0] == 1, latin: int(settings[1])}
	if _, err := latinTable(lex.latin); err != nil {
		return nil, err
	}
	list, err := wordlist.Load(sections.At(listSection))
	if err != nil {
		return nil, err
	}
	if list.Len() > 0 {
		lex.lists = append(lex.lists, list)
	}
	for i := firstNetSection; i < sections.Len(); i++ {
		net, err := automaton.Load(sections.At(i))
		if err != nil {
			return nil, err
		}
		lex.nets = append(lex.nets, net)
	}
	return lex, nil
}

// Save writes the lexicon to a file, which holds either its old content or all
// of the new, whatever happens.
func (l *Lexicon) Save(name string) (err error) {
	defer l.guard(&err, trapFaults())
	list, err := l.oneList()
	if err != nil {
		return err
	}
	settings := []byte{0, byte(l.latin)}
	if l.foldCase {
		settings[0] = 1
	}
	sections := [][]byte{settingsSection: settings, listSection: list.Bytes()}
	for _, net := range l.nets {
		sections = append(sections, net.Bytes())
	}
	payload, err := packed.Join(sections...)
	if err != nil {
		return err
	}
	return atomicfile.WriteFile(name, fileFormat.Seal(payload))
}

// trapFaults turns a read beyond the end of a mapped file into a panic that
// guard can catch. It returns the setting for guard to restore.
func trapFaults() bool { return debug.SetPanicOnFault(true) }

// guard is deferred by every method that reads the lexicon's bytes. It keeps
// them mapped until then. It also reports what no checksum can: a file that was
// overwritten after it was opened, or that was sealed with nonsense inside.
// Either shows as a read out of bounds.
func (l *Lexicon) guard(err *error, trappedFaults bool) {
	debug.SetPanicOnFault(trappedFaults)
	runtime.KeepAlive(l.mapping)
	switch cause := recover().(type) {
	case nil:
	case runtime.Error:
		*err = fmt.Errorf("the lexicon is %w, or was overwritten while open (%w)", envelope.ErrDamaged, cause)
		if l.name != "" {
			*err = fmt.Errorf("%s: %w", l.name, *err)
		}
	default:
		panic(cause)
	}
}
