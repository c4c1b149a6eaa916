package wordlist

import (
	"bytes"
	"encoding/binary"
)

// An fst is a map from strings to numbers in version 1 of vellum's format.
//
// Vellum builds it, but we read it ourselves: vellum cannot list the arcs of a
// state, which fuzzy search needs, and its general decoder is several times
// slower than the walk below. A test holds the two readers together.
//
// A state is read backwards from its address, and its arcs lead only to lower
// addresses. The value of a key is the sum of the outputs along its path.
type fst []byte

const (
	fstFrame = 16 // bytes in the header, and in the footer

	leaf    = 0 // the address of a final state with no arcs and no output
	nowhere = 1 // the address of no state

	oneArc     = 0x80 // in a state's top byte: not final, with a single arc
	toPrevious = 0x40 // with oneArc: the target lies just below
	isFinal    = 0x40 // without oneArc
	lowBits    = 0x3f // the label's code, or the number of arcs; 0 if in the next byte
)

// commonLabels are the labels that have a code, from 1.
const commonLabels = "\x00te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG"

var commonLabelBytes = []byte(commonLabels)

// A state is a decoded state. Its arcs are numbered from the highest label down.
type state struct {
	labels     []byte
	bottom     int // its lowest address, from which its targets are measured
	targets    int // the address of its array of targets
	outputs    int // the address of its array of outputs
	targetSize int // 0 if the only target lies just below
	outputSize int
	final      bool
}

func (f fst) root() int { return int(binary.LittleEndian.Uint64(f[len(f)-8:])) }

func (f fst) keys() int { return int(binary.LittleEndian.Uint64(f[len(f)-fstFrame:])) }

func (f fst) decode(s *state, at int) {
	if at <= nowhere {
		*s = state{final: at == leaf}
		return
	}
	top := f[at]
	n := int(top & lowBits)
	s.final = top&(oneArc|isFinal) == isFinal
	if top&oneArc != 0 {
		if n == 0 {
			at--
			s.labels = f[at : at+1]
		} else {
			s.labels = commonLabelBytes[n : n+1]
		}
		n, s.targetSize, s.outputSize = 1, 0, 0
		if top&toPrevious == 0 {
			at--
			s.targetSize, s.outputSize = int(f[at]>>4), int(f[at]&15)
		}
	} else {
		if n == 0 {
			at--
			n = int(f[at]) // never 256 here, since keys are UTF-8
		}
		at--
		s.targetSize, s.outputSize = int(f[at]>>4), int(f[at]&15)
		s.labels = f[at-n : at]
		at -= n
	}
	s.targets = at - n*s.targetSize
	s.outputs = s.targets - n*s.outputSize
	s.bottom = s.outputs
	if s.final {
		s.bottom -= s.outputSize
	}
}

// number reads up to 7 bytes. The footer keeps the wider load inside f.
func (f fst) number(at, size int) int {
	return int(binary.LittleEndian.Uint64(f[at:]) & (1<<(8*size&63) - 1))
}

func (f fst) follow(s *state, arc int) (target, output int) {
	if s.targetSize == 0 {
		return s.bottom - 1, 0
	}
	if back := f.number(s.targets+arc*s.targetSize, s.targetSize); back != 0 {
		target = s.bottom - back
	}
	return target, f.number(s.outputs+arc*s.outputSize, s.outputSize)
}

func (f fst) finalOutput(s *state) int { return f.number(s.bottom, s.outputSize) }

// advance moves s along the arc with the given label, if there is one.
func (f fst) advance(s *state, label byte) (output int, ok bool) {
	arc := bytes.IndexByte(s.labels, label)
	if arc < 0 {
		return 0, false
	}
	target, output := f.follow(s, arc)
	f.decode(s, target)
	return output, true
}

// get returns the value of a key, and whether any key begins with it.
func (f fst) get(key string) (value int, found, isPrefix bool) {
	var s state
	f.decode(&s, f.root())
	for i := range len(key) {
		output, ok := f.advance(&s, key[i])
		if !ok {
			return 0, false, false
		}
		value += output
	}
	if !s.final {
		return 0, false, true
	}
	return value + f.finalOutput(&s), true, true
}

// each yields, in order, the keys below a state with their values.
func (f fst) each(at int, key []byte, value int, yield func(key []byte, value int) bool) bool {
	var s state
	f.decode(&s, at)
	if s.final && !yield(key, value+f.finalOutput(&s)) {
		return false
	}
	for arc := len(s.labels) - 1; arc >= 0; arc-- {
		target, output := f.follow(&s, arc)
		if !f.each(target, append(key, s.labels[arc]), value+output, yield) {
			return false
		}
	}
	return true
}
