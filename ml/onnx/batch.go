package onnx

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/athanor-nlp/athanor/ml/onnx/internal/ort"
	"github.com/athanor-nlp/athanor/ml/onnx/internal/tokenizer"
)

// tokensPerRun is enough to spread the cost of reading the weights, and bounds
// the runtime's memory.
const tokensPerRun = 1024

// A window is a stretch of a text that the model sees at once.
type window struct {
	text     int // which one
	start    int // among the text's tokens
	tokens   []tokenizer.Token
	from, to int // the tokens of the text that it answers for
	whole    int // how many the text has
}

// weight is the window's share in the result for its text.
func (w *window) weight() float32 {
	if w.whole == 0 {
		return 1
	}
	return float32(w.to-w.from) / float32(w.whole)
}

// cover appends windows of one size over a text. Neighbours share at least a
// quarter, and each answers for the half of that which is further from its edge.
func cover(windows []window, text int, tokens []tokenizer.Token, size int) []window {
	n, step := len(tokens), size-size/4
	if n <= size {
		return append(windows, window{text, 0, tokens, 0, n, n})
	}
	for start, from := 0, 0; from < n; {
		next, to := min(start+step, n-size), n
		if next > start {
			to = (next + start + size) / 2
		}
		windows = append(windows, window{text, start, tokens[start : start+size], from, to, n})
		start, from = next, to
	}
	return windows
}

// infer runs the model over texts, and gives use each window with its output: a
// row for each token, the special ones too, or else one row. The windows of a text
// come in order.
//
// Only windows of one length share a run. So nothing is spent on padding, and no
// padding, which would change how sums are rounded, depends on another text.
func (t *textModel) infer(ctx context.Context, texts [][]tokenizer.Token, use func(*window, []float32)) error {
	windows := make([]window, 0, len(texts))
	for i, tokens := range texts {
		if len(tokens) > 0 || t.task != Tagging && t.before+t.after > 0 {
			windows = cover(windows, i, tokens, t.window)
		}
	}
	slices.SortStableFunc(windows, func(a, b window) int { return t.length(a) - t.length(b) })
	return t.runAll(ctx, windows, t.mayShare, use)
}

func (t *textModel) runAll(ctx context.Context, windows []window, mayShare func() bool, use func(*window, []float32)) error {
	for len(windows) > 0 {
		n, length := 1, t.length(windows[0])
		for n < min(len(windows), cmp.Or(t.fixedRows, tokensPerRun/length)) && t.length(windows[n]) == length && mayShare() {
			n++
		}
		output, err := t.run(ctx, windows[:n])
		if err != nil {
			return err
		}
		rows := 1
		if t.perToken {
			rows = length
		}
		if want := max(n, t.fixedRows) * rows * t.width; len(output.Data.([]float32)) != want {
			return t.badShape(output, max(n, t.fixedRows), length)
		}
		for i := range windows[:n] {
			values := output.Data.([]float32)[i*rows*t.width:][:min(rows, t.before+len(windows[i].tokens)+t.after)*t.width]
			if slices.ContainsFunc(values, func(x float32) bool { return x-x != 0 }) {
				return fmt.Errorf("%s gives values that are not finite numbers; its weights may be damaged", t.graph)
			}
			use(&windows[i], values)
		}
		windows = windows[n:]
	}
	return nil
}

// length is that of a window as the graph takes it.
func (t *textModel) length(w window) int {
	return max(t.fixedLength, t.before+len(w.tokens)+t.after)
}

// run gives the graph windows of one length. If it takes a fixed number, the last is repeated.
func (t *textModel) run(ctx context.Context, windows []window) (ort.Tensor, error) {
	rows, length := max(len(windows), t.fixedRows), t.length(windows[0])
	inputs := make([]ort.Tensor, len(t.roles))
	for i, role := range t.roles {
		values := make([]int64, rows*length)
		for row := range rows {
			t.fill(values[row*length:][:length], role, windows[min(row, len(windows)-1)].tokens)
		}
		data, err := convert(values, t.session.Inputs[i].Type)
		if err != nil {
			return ort.Tensor{}, fmt.Errorf("%s: input %s: %w", t.graph, t.session.Inputs[i].Name, err)
		}
		inputs[i] = ort.Tensor{Shape: []int{rows, length}, Data: data}
	}
	outputs, err := t.session.Run(ctx, inputs)
	if errors.Is(err, ort.ErrClosed) {
		return ort.Tensor{}, fmt.Errorf("%s: %w", t.graph, err)
	} else if err != nil {
		return ort.Tensor{}, cmp.Or(ctx.Err(), fmt.Errorf("%s fails on %d tokens; check that tokenizer.json and config.json are its own: %w", t.graph, length, err))
	}
	return outputs[t.output], nil
}

func (t *textModel) fill(row []int64, role role, tokens []tokenizer.Token) {
	template := t.tokenizer.Template()
	before, after := template.Before, template.After
	_, firstPosition := t.config.positions()
	for i := range row {
		id, typeID, mask := t.tokenizer.PadID(), int32(0), int64(1)
		switch at := i - len(before); {
		case at < 0:
			id, typeID = before[i].ID, before[i].Type
		case at < len(tokens):
			id, typeID = tokens[at].ID, template.Type
		case at-len(tokens) < len(after):
			id, typeID = after[at-len(tokens)].ID, after[at-len(tokens)].Type
		default:
			mask = 0
		}
		row[i] = [...]int64{tokenIDs: int64(id), attentionMask: mask, typeIDs: int64(typeID), positionIDs: int64(firstPosition + i)}[role]
	}
}

func (t *textModel) badShape(output ort.Tensor, rows, length int) error {
	return fmt.Errorf("%s gives an output of shape %v for %d texts of %d tokens, which is neither a row for each token nor one for each text",
		t.graph, output.Shape, rows, length)
}

// sample returns some tokens to try the model on.
func (t *textModel) sample() []tokenizer.Token {
	tokens := t.tokenizer.Encode(nil, "The 3 ferries left Oslo at noon, and Ada did not: why? It is a very long way to go.")
	if len(tokens) == 0 {
		tokens = append(tokens, tokenizer.Token{ID: t.tokenizer.PadID()})
	}
	return slices.Repeat(tokens, 1+24/len(tokens))
}

// measureOutput runs the model once, since a graph need not declare its shapes.
func (t *textModel) measureOutput() error {
	short := cover(nil, 0, t.sample()[:1], t.window)
	output, err := t.run(context.Background(), short)
	if err != nil {
		return err
	}
	shape := output.Shape
	if t.perToken = len(shape) == 3; len(shape) != 2 && !t.perToken || slices.Contains(shape, 0) {
		return t.badShape(output, max(t.fixedRows, 1), t.length(short[0]))
	}
	if t.width = shape[len(shape)-1]; t.perToken && t.task == Classification {
		t.task = Tagging
	}
	return nil
}

// ignoresCompany tries whether a window's result is the same, to the bit, alone
// and in a run with others. It is not in a model that is quantised on the fly, by
// the range of all the values in a run. Some graphs, too, declare any number of
// rows and take only one.
func (t *textModel) ignoresCompany() bool {
	if t.fixedRows == 0 && t.fixedLength > 0 {
		return false // padded windows are too long to gain from company
	}
	var windows []window
	for i, n := range []int{1, 1, 4, 4, 4, 4, 4, 15, 15} {
		windows = cover(windows, i, t.sample()[i:][:min(n, t.window)], t.window)
	}
	ctx, together, same := context.Background(), make([][]float32, len(windows)), true
	err := t.runAll(ctx, windows, func() bool { return true }, func(w *window, values []float32) { together[w.text] = values })
	if err == nil {
		err = t.runAll(ctx, windows, func() bool { return false }, func(w *window, values []float32) {
			same = same && slices.Equal(values, together[w.text])
		})
	}
	return same && err == nil
}
