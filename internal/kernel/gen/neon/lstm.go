package main

// activations holds the constants of tanh and sigmoid, which work in place.
type activations map[float32]vector

func newActivations() activations {
	constants := activations{}
	for _, c := range []float32{0.5, 4.97, -4.97, 28, 378, 3150, 17325, 62370, 135135} {
		constants[c] = number(c)
	}
	return constants
}

func (constants activations) tanh(x vector) {
	scoped(func() {
		s, above, below := newLine(), newLine(), newLine()
		horner := func(dst, v vector, coefficients ...float32) {
			for _, c := range coefficients {
				fmul(dst, v, s)
				fadd(dst, dst, constants[c])
				v = dst
			}
		}
		fmin(x, x, constants[4.97])
		fmax(x, x, constants[-4.97])
		fmul(s, x, x)
		fadd(above, s, constants[378])
		horner(above, above, 17325, 135135)
		horner(below, constants[28], 3150, 62370, 135135)
		fmul(x, above, x)
		fdiv(x, x, below)
	})
}

func (constants activations) sigmoid(x vector) {
	fmul(x, x, constants[0.5])
	constants.tanh(x)
	fmul(x, x, constants[0.5])
	fadd(x, x, constants[0.5])
}

func lstmCell() {
	function("lstmCellNEON", "(gates, before, cell, squashed, out []float32)", func() {
		n, a, gates := length("out"), newActivations(), base("gates")
		activate := func(function func(vector)) (gate register) {
			gate = move(gates)
			each(n, line, func() {
				v := newLine().peek(gates)
				function(v)
				v.store(gates)
			})
			return gate
		}
		i, f, g, o := activate(a.sigmoid), activate(a.sigmoid), activate(a.tanh), activate(a.sigmoid)

		before, cell, squashed, out := base("before"), base("cell"), base("squashed"), base("out")
		each(n, line, func() {
			kept := newLine().load(f)
			scoped(func() {
				added := newLine().load(i)
				fmul(kept, kept, newLine().load(before))
				fmul(added, added, newLine().load(g))
				fadd(kept, kept, added)
			})
			kept.store(cell)
			a.tanh(kept)
			kept.store(squashed)
			fmul(kept, newLine().load(o), kept)
			kept.store(out)
		})
	})
}
