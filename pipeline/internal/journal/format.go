package journal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"

	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/internal/wire"
)

// A log is a row of envelopes, each with one block. docs/batches.md has the layout.
var format = envelope.Format{Name: "batch state", Signature: "ATNBATCH", Version: 1}

// A block is what one commit adds to a log.
type block struct {
	recipe  uint64
	loaded  []dependency // since the block before; they count for all later blocks too
	entries []Entry
}

// A dependency is a file that was loaded in mid-run.
type dependency struct {
	name string
	sum  uint64
}

func (b block) encode() []byte {
	var w wire.Writer
	w.Hashes([]uint64{b.recipe})
	wire.WriteList(&w, b.loaded, func(d dependency) {
		w.String(d.name)
		w.Hashes([]uint64{d.sum})
	})
	wire.WriteList(&w, b.entries, func(e Entry) {
		w.String(e.Input)
		w.String(e.Output)
		w.Hashes([]uint64{uint64(e.In.Size), uint64(e.In.Time), e.In.Sum, uint64(e.Out.Size), uint64(e.Out.Time), e.Out.Sum})
		w.Bool(e.Skipped)
		w.Int(e.Faults)
		w.String(e.FirstFault)
	})
	return format.Seal(w.Data)
}

func decodeBlock(payload []byte) (block, error) {
	r := wire.NewReader(payload)
	numbers := func(n int) []uint64 {
		if list := r.Hashes(); r.Require(len(list) == n) {
			return list
		}
		return make([]uint64, n)
	}
	b := block{recipe: numbers(1)[0]}
	b.loaded = wire.ReadList(r, func() dependency { return dependency{r.String(), numbers(1)[0]} })
	b.entries = wire.ReadList(r, func() Entry {
		input, output, n := r.String(), r.String(), numbers(6)
		return Entry{
			Input: input, Output: output,
			In: Stamp{int64(n[0]), int64(n[1]), n[2]}, Out: Stamp{int64(n[3]), int64(n[4]), n[5]},
			Skipped: r.Bool(), Faults: r.Int(math.MaxInt), FirstFault: r.String(),
		}
	})
	return b, r.Close()
}

// decodeLog returns the blocks before the first fault. A log that merely breaks
// off, because its writer was killed or is still at work, has no fault.
func decodeLog(log []byte) (blocks []block, err error) {
	for len(log) >= envelope.HeaderSize {
		size := envelope.HeaderSize + int(min(binary.LittleEndian.Uint64(log[16:]), uint64(len(log)-envelope.HeaderSize)))
		payload, _, err := format.Open(log[:size])
		if errors.Is(err, envelope.ErrTruncated) || err != nil && len(bytes.Trim(log, "\x00")) == 0 {
			break // a power cut may leave zeros for what was not yet written
		} else if err != nil {
			return blocks, err
		}
		b, err := decodeBlock(payload)
		if err != nil {
			return blocks, err
		}
		blocks, log = append(blocks, b), log[size:]
	}
	return blocks, nil
}
