package wordlist

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/blevesearch/vellum"
	"golang.org/x/sync/errgroup"

	"github.com/athanor-nlp/athanor/transducer/internal/packed"
)

// Compile builds a list. The entries may come in any order and with repeats;
// those that share a key keep their order.
func Compile(entries []Entry, formKey, lemmaKey func(string) string) (*List, error) {
	var tags []string
	ids := map[string]uint32{}
	tagIDs := make([]uint32, len(entries))
	for i, e := range entries {
		id, ok := ids[e.Tags]
		if !ok {
			id = uint32(len(tags))
			ids[e.Tags] = id
			tags = append(tags, e.Tags)
		}
		tagIDs[i] = id
	}

	var sections [sectionCount][]byte
	forms := indexer{entries: entries, tagIDs: tagIDs}
	lemmas := forms
	var group errgroup.Group
	group.Go(func() (err error) {
		sections[formKeys], err = forms.run(func(e *Entry) string { return formKey(e.Form) })
		return err
	})
	group.Go(func() (err error) {
		sections[lemmaKeys], err = lemmas.run(func(e *Entry) string { return lemmaKey(e.Lemma) })
		return err
	})
	group.Go(func() (err error) {
		sections[tagTable], err = packed.Join(tags...)
		return err
	})
	if err := group.Wait(); err != nil {
		return nil, err
	}
	sections[formGroups], sections[lemmaGroups] = forms.groups, lemmas.groups
	sections[entryCount] = packed.AppendUint32(nil, forms.distinct)
	data, err := packed.Join(sections[:]...)
	if err != nil {
		return nil, err
	}
	return Load(data)
}

// An indexer builds one direction of a list.
type indexer struct {
	entries []Entry
	tagIDs  []uint32

	groups   []byte
	offsets  map[string]int // of each group in groups
	distinct int            // entries, not counting repeats
	scratch  []byte
}

// A keyed is an entry's place in the sort. Most comparisons end at head, the
// key's first bytes, and so do not miss the cache.
type keyed struct {
	head  uint64
	key   string
	entry int
}

func (x *indexer) sorted(keyOf func(*Entry) string) []keyed {
	order := make([]keyed, len(x.entries))
	for i := range x.entries {
		key := keyOf(&x.entries[i])
		var head [8]byte
		copy(head[:], key)
		order[i] = keyed{binary.BigEndian.Uint64(head[:]), key, i}
	}
	slices.SortFunc(order, func(a, b keyed) int {
		if a.head != b.head {
			return cmp.Compare(a.head, b.head)
		}
		return cmp.Or(strings.Compare(a.key, b.key), a.entry-b.entry)
	})
	return order
}

// run fills x.groups and returns the automaton from keys to their groups.
func (x *indexer) run(keyOf func(*Entry) string) ([]byte, error) {
	var keys bytes.Buffer
	// Vellum merges only the states that its registry still remembers.
	builder, err := vellum.New(&keys, &vellum.BuilderOpts{
		Encoder: 1, RegistryTableSize: min(len(x.entries)/8+64, 1<<17), RegistryMRUSize: 2,
	})
	if err != nil {
		return nil, err
	}
	x.offsets = map[string]int{}
	var key []byte
	for order := x.sorted(keyOf); len(order) > 0; {
		n := 1
		for n < len(order) && order[n].key == order[0].key {
			n++
		}
		key = append(key[:0], order[0].key...)
		if err := builder.Insert(key, uint64(x.group(x.withoutRepeats(order[:n])))); err != nil {
			return nil, err
		}
		order = order[n:]
	}
	err = builder.Close()
	return keys.Bytes(), err
}

func (x *indexer) withoutRepeats(run []keyed) []keyed {
	const fewEnoughToCompare = 16
	if len(run) > fewEnoughToCompare {
		seen := make(map[Entry]bool, len(run))
		return slices.DeleteFunc(run, func(k keyed) bool {
			repeat := seen[x.entries[k.entry]]
			seen[x.entries[k.entry]] = true
			return repeat
		})
	}
	kept := run[:1]
	for _, k := range run[1:] {
		if !slices.ContainsFunc(kept, func(old keyed) bool {
			return x.tagIDs[old.entry] == x.tagIDs[k.entry] && x.entries[old.entry] == x.entries[k.entry]
		}) {
			kept = append(kept, k)
		}
	}
	return kept
}

// group returns the offset of the group for one key's entries.
func (x *indexer) group(run []keyed) int {
	x.distinct += len(run)
	group := binary.AppendUvarint(x.scratch[:0], uint64(len(run)))
	for _, k := range run {
		group = appendEdit(group, k.key, x.entries[k.entry].Form)
		group = appendEdit(group, k.key, x.entries[k.entry].Lemma)
		group = binary.AppendUvarint(group, uint64(x.tagIDs[k.entry]))
	}
	x.scratch = group
	offset, ok := x.offsets[string(group)]
	if !ok {
		offset = len(x.groups)
		x.offsets[string(group)] = offset
		x.groups = append(x.groups, group...)
	}
	return offset
}
