// Package journal remembers how the outputs in a folder were made, so that a
// later run can tell which are still right.
//
// An entry states a fact that stays true: this input, by this recipe, gave that
// output. It is believed only while the input and the output on disk are the
// ones it describes. So entries need no order, a lost one only costs work, and
// processes that share a folder need no lock: each appends to a log of its own
// and reads them all.
package journal

import (
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	mathrand "math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/athanor-nlp/athanor/internal/envelope"
)

// Folder is where, in a folder of outputs, the logs are.
const Folder = ".athanor"

const extension = ".state"

// An Entry describes an output.
type Entry struct {
	Input   string // as it was named to the run
	Output  string // from the folder of outputs, with slashes
	In, Out Stamp
	Skipped bool // the input was no text, so it has no output

	Faults     int // bad records that were left out
	FirstFault string
}

// A Recipe is all that decides an output, apart from its input.
type Recipe struct {
	Settings uint64
	// Loaded names the files that have been loaded so far. The list may grow.
	Loaded func() []string
}

// A Journal is the logs of one folder, as they were when it was opened, and a
// new one to append to.
type Journal struct {
	outputs string
	recipe  uint64
	loaded  func() []string
	noted   int // of the loaded files, how many are in recipe or in the new log

	logs     []*log
	byOutput map[string][]record
	file     *os.File // nil until the first Append
}

type log struct {
	name string
	live int // entries whose output this run has not written anew
}

type record struct {
	*Entry
	log        *log
	sameRecipe bool
}

// Open reads the journal of a folder of outputs. It warns of a damaged log and
// uses what comes before the damage.
func Open(outputs string, recipe Recipe, warn func(string)) (*Journal, error) {
	j := &Journal{outputs: outputs, loaded: recipe.Loaded, byOutput: map[string][]record{}}
	sums := binary.LittleEndian.AppendUint64(nil, recipe.Settings)
	for _, d := range j.newlyLoaded() {
		sums = binary.LittleEndian.AppendUint64(sums, d.sum)
	}
	j.recipe = xxhash.Sum64(sums)

	folder := filepath.Join(outputs, Folder)
	files, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	current := map[string]uint64{}
	for _, file := range files {
		if filepath.Ext(file.Name()) != extension {
			continue
		}
		name := filepath.Join(folder, file.Name())
		data, err := os.ReadFile(name)
		if errors.Is(err, fs.ErrNotExist) {
			continue // another shard has outdated it
		} else if err != nil {
			return nil, err
		}
		blocks, err := decodeLog(data)
		if errors.Is(err, envelope.ErrNewer) {
			return nil, fmt.Errorf("%s: %w", name, err)
		} else if err != nil {
			warn(name + ": this batch state is damaged, so the outputs that it vouched for are made again; it can be deleted")
		}
		j.add(&log{name: name}, blocks, current)
	}
	return j, nil
}

// add takes in a log. current keeps the sums of the files that have been looked at.
func (j *Journal) add(l *log, blocks []block, current map[string]uint64) {
	changed := func(d dependency) bool {
		if _, ok := current[d.name]; !ok {
			current[d.name] = sumLoaded(d.name)
		}
		return current[d.name] != d.sum
	}
	same := true
	for _, b := range blocks {
		same = same && b.recipe == j.recipe && !slices.ContainsFunc(b.loaded, changed)
		for i, e := range b.entries {
			j.byOutput[e.Output] = append(j.byOutput[e.Output], record{&b.entries[i], l, same})
		}
		l.live += len(b.entries)
	}
	if l.live > 0 { // or else it may be one that is just being started
		j.logs = append(j.logs, l)
	}
}

func (j *Journal) newlyLoaded() (loaded []dependency) {
	if j.loaded != nil {
		for _, name := range j.loaded()[j.noted:] {
			loaded = append(loaded, dependency{name, sumLoaded(name)})
		}
	}
	j.noted += len(loaded)
	return loaded
}

// sumLoaded gives 0 for a file that cannot be read, and for a pipe or the like,
// which may never be the same twice, a sum that matches nothing.
func sumLoaded(name string) uint64 {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return mathrand.Uint64()
	}
	if sum, err := sumFile(name); err == nil {
		return sum
	}
	return 0
}

// Current returns the entry that shows an output to be what this recipe makes
// of the input as it now is, or else nil.
func (j *Journal) Current(input, output string) *Entry {
	for _, r := range j.byOutput[output] {
		if r.sameRecipe && j.holds(r.Entry, input) {
			return r.Entry
		}
	}
	return nil
}

// Made is [Journal.Current] for any recipe. It also finds that an input was
// skipped; such a file is not read through, so only its size is known.
func (j *Journal) Made(input, output string) *Entry {
	for _, r := range j.byOutput[output] {
		if r.Skipped && r.Input == input {
			if info, err := os.Stat(input); err == nil && info.Size() == r.In.Size {
				return r.Entry
			}
		} else if j.holds(r.Entry, input) {
			return r.Entry
		}
	}
	return nil
}

func (j *Journal) holds(e *Entry, input string) bool {
	return e.Input == input && j.Intact(e) && e.In.matches(input, changeTime)
}

// Intact reports whether an entry's output is still as it was written.
func (j *Journal) Intact(e *Entry) bool {
	return !e.Skipped && e.Out.matches(filepath.Join(j.outputs, filepath.FromSlash(e.Output)), fs.FileInfo.ModTime)
}

// Entries yields what the logs held when they were opened, in no order.
func (j *Journal) Entries(yield func(*Entry) bool) {
	for _, records := range j.byOutput {
		for _, r := range records {
			if !yield(r.Entry) {
				return
			}
		}
	}
}

// Append records outputs that are about to be committed.
func (j *Journal) Append(entries []Entry) error {
	if j.file == nil {
		folder := filepath.Join(j.outputs, Folder)
		err := os.MkdirAll(folder, 0o777)
		if err == nil {
			j.file, err = os.OpenFile(filepath.Join(folder, rand.Text()+extension), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		}
		if err != nil {
			return err
		}
	}
	if _, err := j.file.Write(block{j.recipe, j.newlyLoaded(), entries}.encode()); err != nil {
		return err
	}
	for _, e := range entries {
		for _, r := range j.byOutput[e.Output] {
			r.log.live--
		}
		delete(j.byOutput, e.Output)
	}
	return nil
}

// Close syncs the new log, and removes the old ones that it has wholly replaced.
func (j *Journal) Close() error {
	if j.file == nil {
		return nil
	}
	if err := errors.Join(j.file.Sync(), j.file.Close()); err != nil {
		return err
	}
	for _, l := range j.logs {
		if l.live == 0 {
			os.Remove(l.name)
		}
	}
	return nil
}
