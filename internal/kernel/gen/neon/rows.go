package main

func rowKernels() {
	function("dotRowsNEON", "(dots, x, table []float32, rows []int32)", dotRows)
	function("addRowsNEON", "(dst, table []float32, rows []int32, scale float32)", func() {
		width, scale := length("dst"), scalar("scale")
		eachRow(width, func(row register) { addScaled(base("dst"), row, width, scale) })
	})
	function("exchangeNEON", "(sum, x, table []float32, rows []int32, gains []float32)", exchange)
	function("prefetchRowsNEON", "(table []float32, width int, rows []int32)", func() {
		width := param("width")
		eachRow(width, func(row register) {
			each(width, line, func() {
				emit("PRFM (%s), PLDL1KEEP", row)
				emit("ADD $%d, %s", 4*line, row)
			})
		})
	})
}

// eachRow runs body on the start of each row that the arguments table and rows select.
func eachRow(width register, body func(row register)) {
	table, rows := base("table"), base("rows")
	each(length("rows"), 1, func() {
		row := newRegister()
		emit("MOVW.P 4(%s), %s", rows, row)
		emit("MUL %s, %s", width, row)
		emit("ADD %s<<2, %s, %[1]s", row, table)
		body(row)
	})
}

func dotRows() {
	dots, width := base("dots"), length("x")
	eachRow(width, func(row register) {
		x, sums := base("x"), newLine().clear()
		each(width, line, func() {
			v := newLine().load(row)
			fmul(v, v, newLine().load(x))
			fadd(sums, sums, v)
		})
		sum, other := fold(sums, fadd), sums.at(1)
		swapSides(other, sum)
		fadd(sum, sum, other)
		faddp(sum, sum, sum)
		emit("FMOVS.P F%d, 4(%s)", sum[0], dots)
	})
}

func exchange() {
	gains, width := base("gains"), length("x")
	eachRow(width, func(row register) {
		sum, x, gain := base("sum"), base("x"), newVector(1)
		emit("VLD1R.P 4(%s), %s", gains, gain)
		each(width, line, func() {
			accumulate(sum, newLine().peek(row), gain)
			accumulate(row, newLine().load(x), gain)
		})
	})
}
