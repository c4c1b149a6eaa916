//go:build linux && cgo

package onnx

import (
	"cmp"
	"time"

	ort "github.com/yalue/onnxruntime_go"
)

// A bare runtime runs a graph on one core, with nothing of Athanor's in between.
type bare struct {
	session *ort.DynamicAdvancedSession
	width   int64 // of the output, for each token
	err     error
}

// openBare needs the runtime to be loaded.
func openBare(path, output string, width int) (*bare, error) {
	options, err := ort.NewSessionOptions()
	if err != nil {
		return nil, err
	}
	if err := options.SetIntraOpNumThreads(1); err != nil {
		return nil, err
	}
	session, err := ort.NewDynamicAdvancedSession(path, []string{"input_ids", "attention_mask", "token_type_ids"}, []string{output}, options)
	return &bare{session: session, width: int64(width)}, cmp.Or(err, options.Destroy())
}

// time counts only the calls of Run: inputs and outputs are made beforehand. In
// each group, the longest text is last.
func (b *bare) time(groups [][][]int) (total time.Duration) {
	for _, texts := range groups {
		rows, length := len(texts), len(texts[len(texts)-1])+2
		ids, mask := make([]int64, rows*length), make([]int64, rows*length)
		for row, text := range texts {
			for i, id := range append(append([]int{2}, text...), 3) { // [CLS] and [SEP]
				ids[row*length+i], mask[row*length+i] = int64(id), 1
			}
		}
		var values []ort.Value
		for _, data := range [][]int64{ids, mask, make([]int64, len(ids))} {
			input, err := ort.NewTensor(ort.NewShape(int64(rows), int64(length)), data)
			values, b.err = append(values, input), cmp.Or(b.err, err)
		}
		output, err := ort.NewEmptyTensor[float32](ort.NewShape(int64(rows), int64(length), b.width))
		if values, b.err = append(values, output), cmp.Or(b.err, err); b.err != nil {
			return total
		}
		start := cpuTime()
		b.err = b.session.Run(values[:3], values[3:])
		total += cpuTime() - start
		for _, v := range values {
			b.err = cmp.Or(b.err, v.Destroy())
		}
	}
	return total
}
