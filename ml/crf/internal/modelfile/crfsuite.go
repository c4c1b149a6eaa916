package modelfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
)

const (
	crfsuiteMagic   = "lCRF"
	crfsuiteType    = "FOMC"
	crfsuiteVersion = 100
	headerSize      = 48
	chunkHeaderSize = 12 // a tag, the chunk's size, and a count
	featureSize     = 20 // a kind, a source, a label, and a weight of 8 bytes

	stateKind, transitionKind = 0, 1
)

type crfsuiteHeader struct {
	Magic                        [4]byte
	Size                         uint32
	Type                         [4]byte
	Version                      uint32
	Features, Labels, Attributes uint32 // Features is always 0: their chunk has the count
	FeaturesAt, LabelsAt         uint32
	AttributesAt                 uint32
	LabelRefsAt, AttributeRefsAt uint32
}

func damaged(part string) error { return fmt.Errorf("the model is damaged in its %s", part) }

func decodeCRFsuite(data []byte) (*Model, error) {
	m := New(nil)
	h := &m.header
	switch _, err := binary.Decode(data, le, h); {
	case err != nil:
		return nil, errors.New("the model is truncated within its header")
	case uint64(h.Size) > uint64(len(data)):
		return nil, fmt.Errorf("the model is truncated: it has %d of its %d bytes", len(data), h.Size)
	case string(h.Type[:]) != crfsuiteType || h.Version != crfsuiteVersion:
		return nil, fmt.Errorf("the model is of type %q and version %d, not %s and %d", h.Type[:], h.Version, crfsuiteType, crfsuiteVersion)
	case h.Labels == 0:
		return nil, errors.New("the model has no labels")
	}
	var ok bool
	if m.Labels, ok = decodeNames(chunk(data, h.LabelsAt, cqdbMagic), h.Labels); !ok {
		return nil, damaged("labels")
	}
	if m.Attributes, ok = decodeNames(chunk(data, h.AttributesAt, cqdbMagic), h.Attributes); !ok {
		return nil, damaged("attributes")
	}
	// The references repeat what the features say.
	if chunk(data, h.LabelRefsAt, "LFRF") == nil || chunk(data, h.AttributeRefsAt, "AFRF") == nil {
		return nil, damaged("references")
	}
	features, err := decodeFeatures(chunk(data, h.FeaturesAt, "FEAT"), h)
	if err != nil {
		return nil, err
	}
	return m, m.SetFeatures(features)
}

// chunk returns a chunk with its header, or nil if it is not what it should be.
func chunk(data []byte, at uint32, tag string) []byte {
	head, ok := slice(data, at, chunkHeaderSize)
	if !ok || string(head[:4]) != tag || le.Uint32(head[4:]) < chunkHeaderSize {
		return nil
	}
	whole, _ := slice(data, at, uint64(le.Uint32(head[4:])))
	return whole
}

func decodeFeatures(chunk []byte, h *crfsuiteHeader) ([]chain.Feature, error) {
	if chunk == nil || uint64(le.Uint32(chunk[8:]))*featureSize != uint64(len(chunk)-chunkHeaderSize) {
		return nil, damaged("features")
	}
	var transitions []chain.Feature
	features := make([]chain.Feature, 0, len(chunk)/featureSize)
	for record := chunk[chunkHeaderSize:]; len(record) > 0; record = record[featureSize:] {
		kind, source, label := le.Uint32(record), le.Uint32(record[4:]), le.Uint32(record[8:])
		switch weight := math.Float64frombits(le.Uint64(record[12:])); {
		case math.IsNaN(weight) || math.IsInf(weight, 0):
			return nil, fmt.Errorf("the weight of feature %d is %v", len(features)+len(transitions), weight)
		case kind == stateKind && source < h.Attributes && label < h.Labels:
			features = append(features, chain.Feature{Attribute: int32(source), From: chain.None, To: int32(label), Weight: weight})
		case kind == transitionKind && source < h.Labels && label < h.Labels:
			transitions = append(transitions, chain.Feature{Attribute: chain.Transition, From: int32(source), To: int32(label), Weight: weight})
		default:
			return nil, damaged("features")
		}
	}
	return slices.Insert(features, 0, transitions...), nil
}

// splitFeatures returns the state features and the transitions that are not zero.
func (m *Model) splitFeatures() (states, transitions []chain.Feature) {
	features, n := m.NonZero(), 0
	for n < len(features) && features[n].Attribute == chain.Transition {
		n++
	}
	return features[n:], features[:n]
}

// encodeCRFsuite leaves out zero weights, and the attributes that have no other.
func (m *Model) encodeCRFsuite() ([]byte, error) {
	states, transitions := m.splitFeatures()
	count := len(states) + len(transitions)
	b := append(make([]byte, headerSize, 64*count+headerSize), "FEAT"...)
	b = appendWords(b, chunkHeaderSize+featureSize*count, count)

	// The features of a source are numbered in a row, so their count is enough.
	var attributes []string
	var perAttribute []int
	for i, f := range states {
		if i == 0 || f.Attribute != states[i-1].Attribute {
			attributes, perAttribute = append(attributes, m.Attributes.Name(f.Attribute)), append(perAttribute, 0)
		}
		perAttribute[len(attributes)-1]++
		b = le.AppendUint64(appendWords(b, stateKind, len(attributes)-1, int(f.To)), math.Float64bits(f.Weight))
	}
	perLabel := make([]int, m.Labels.Len())
	for _, f := range transitions {
		perLabel[f.From]++
		b = le.AppendUint64(appendWords(b, transitionKind, int(f.From), int(f.To)), math.Float64bits(f.Weight))
	}

	labelsAt := len(b)
	b = appendNames(b, m.Labels.All())
	attributesAt := len(b)
	b = appendNames(b, attributes)
	b = append(b, make([]byte, -len(b)&3)...)
	labelRefsAt := len(b)
	b = appendReferences(b, "LFRF", perLabel, len(states), 2)
	attributeRefsAt := len(b)
	b = appendReferences(b, "AFRF", perAttribute, 0, 0)
	if len(b) > math.MaxInt32 {
		return nil, errors.New("the model exceeds the 2 GiB that CRFsuite's format holds; an L1 penalty would shrink it")
	}
	putWords(b[copy(b, crfsuiteMagic):], len(b))
	putWords(b[8+copy(b[8:], crfsuiteType):], crfsuiteVersion, 0, len(perLabel), len(attributes),
		headerSize, labelsAt, attributesAt, labelRefsAt, attributeRefsAt)
	return b, nil
}

// appendReferences writes where each source's list is, some spare places, and
// the lists: a count and the numbers of that many features.
func appendReferences(b []byte, tag string, counts []int, feature, spare int) []byte {
	start := len(b)
	b = append(append(b, tag...), make([]byte, 8+4*(len(counts)+spare))...)
	for i, count := range counts {
		putWords(b[start+chunkHeaderSize+4*i:], len(b))
		b = appendWords(b, count)
		for range count {
			b, feature = appendWords(b, feature), feature+1
		}
	}
	putWords(b[start+len(tag):], len(b)-start, len(counts)+spare)
	return b
}

// DumpCRFsuite writes a model that was read from CRFsuite's format as text.
func (m *Model) DumpCRFsuite(w io.Writer) {
	h := m.header
	fmt.Fprintf(w, "FILEHEADER = {\n  magic: %s\n  size: %d\n  type: %s\n  version: %d\n", h.Magic[:], h.Size, h.Type[:], h.Version)
	fmt.Fprintf(w, "  num_features: %d\n  num_labels: %d\n  num_attrs: %d\n", h.Features, h.Labels, h.Attributes)
	fmt.Fprintf(w, "  off_features: 0x%X\n  off_labels: 0x%X\n  off_attrs: 0x%X\n", h.FeaturesAt, h.LabelsAt, h.AttributesAt)
	fmt.Fprintf(w, "  off_labelrefs: 0x%X\n  off_attrrefs: 0x%X\n}\n\nLABELS = {\n", h.LabelRefsAt, h.AttributeRefsAt)
	for i, name := range m.Labels.All() {
		fmt.Fprintf(w, "  %5d: %s\n", i, name)
	}
	fmt.Fprint(w, "}\n\nATTRIBUTES = {\n")
	for i, name := range m.Attributes.All() {
		fmt.Fprintf(w, "  %5d: %s\n", i, name)
	}
	fmt.Fprint(w, "}\n\nTRANSITIONS = {\n")
	states, transitions := m.splitFeatures()
	for _, f := range transitions {
		fmt.Fprintf(w, "  (%d) %s --> %s: %f\n", transitionKind, m.Labels.Name(f.From), m.Labels.Name(f.To), f.Weight)
	}
	fmt.Fprint(w, "}\n\nSTATE_FEATURES = {\n")
	for _, f := range states {
		fmt.Fprintf(w, "  (%d) %s --> %s: %f\n", stateKind, m.Attributes.Name(f.Attribute), m.Labels.Name(f.To), f.Weight)
	}
	fmt.Fprint(w, "}\n\n")
}
