package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lstmCell takes several short loops, not one long one, so that the CPU can
// overlap the divisions of neighbouring vectors.
func (is isa) lstmCell() {
	is.function("lstmCell", "func(gates, before, cell, squashed, out []float32)")
	n := length("out")
	after := func(p reg.Register) reg.Register {
		next := build.GP64()
		build.LEAQ(operand.Mem{Base: p, Index: n, Scale: 4}, next)
		return next
	}
	i := base("gates")
	f := after(i)
	g := after(f)
	o := after(g)
	before, cell, squashed, out := base("before"), base("cell"), base("squashed"), base("out")

	activate := func(label string, gate reg.Register, function func(reg.VecVirtual)) {
		is.each(label, n, func(at address) {
			v := is.load(at(gate, 4))
			function(v)
			build.VMOVUPS(v, at(gate, 4))
		})
	}
	activate("input", i, is.sigmoid)
	activate("forget", f, is.sigmoid)
	activate("candidate", g, is.tanh)
	activate("output", o, is.sigmoid)
	is.each("remember", n, func(at address) {
		kept, added := is.load(at(f, 4)), is.load(at(i, 4))
		build.VMULPS(at(before, 4), kept, kept)
		build.VMULPS(at(g, 4), added, added)
		build.VADDPS(added, kept, kept)
		build.VMOVUPS(kept, at(cell, 4))
		is.tanh(kept)
		build.VMOVUPS(kept, at(squashed, 4))
		build.VMULPS(at(o, 4), kept, kept)
		build.VMOVUPS(kept, at(out, 4))
	})
	finish()
}

// tanh and sigmoid work in place, step for step as their twins do.
func (is isa) tanh(x reg.VecVirtual) {
	build.VMINPS(number(4.97), x, x)
	build.VMAXPS(number(-4.97), x, x)
	s, above, below := is.vector(), is.vector(), is.vector()
	build.VMULPS(x, x, s)
	horner := func(v reg.VecVirtual, coefficients ...float32) {
		for _, c := range coefficients {
			build.VMULPS(s, v, v)
			build.VADDPS(number(c), v, v)
		}
	}
	build.VADDPS(number(378), s, above)
	horner(above, 17325, 135135)
	build.VMOVUPS(number(28), below)
	horner(below, 3150, 62370, 135135)
	build.VMULPS(above, x, x)
	build.VDIVPS(below, x, x)
}

func (is isa) sigmoid(x reg.VecVirtual) {
	build.VMULPS(number(0.5), x, x)
	is.tanh(x)
	build.VMULPS(number(0.5), x, x)
	build.VADDPS(number(0.5), x, x)
}
