package kernel

// LSTMCell advances one long short-term memory by one step. Gates holds the
// sums for the input gate i, forget gate f, candidate g and output gate o, one
// after another; they are replaced by their activations. Then
//
//	cell = f·before + i·g    squashed = tanh(cell)    out = o·squashed
//
// The width of out must be whole blocks.
func LSTMCell(gates, before, cell, squashed, out []float32) {
	n := len(out)
	if n%Block != 0 {
		panic("kernel: LSTMCell: width is not whole blocks")
	}
	active.lstmCell(gates[:4*n], before[:n], cell[:n], squashed[:n], out)
}

func lstmCellGo(gates, before, cell, squashed, out []float32) {
	n := len(out)
	i, f, g, o := gates[:n], gates[n:2*n], gates[2*n:3*n], gates[3*n:]
	for k := range out {
		i[k], f[k], g[k], o[k] = sigmoid(i[k]), sigmoid(f[k]), tanh(g[k]), sigmoid(o[k])
		cell[k] = float32(f[k]*before[k]) + float32(i[k]*g[k])
		squashed[k] = tanh(cell[k])
		out[k] = o[k] * squashed[k]
	}
}

// tanh is Lambert's continued fraction, cut off where it is within 1e-4.
func tanh(x float32) float32 {
	const limit = 4.97 // the fraction reaches 1 just above this
	x = max(min(x, limit), -limit)
	s := float32(x * x)
	above := float32((float32((s+378)*s)+17325)*s) + 135135
	below := float32((float32((float32(s*28)+3150)*s)+62370)*s) + 135135
	return above * x / below
}

func sigmoid(x float32) float32 { return float32(tanh(x*0.5)*0.5) + 0.5 }
