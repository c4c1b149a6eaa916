package kernel

// amxRows is the height of a tile of Intel's Advanced Matrix Extensions.
const amxRows = spareRows + 1

// An amxProduct holds the arguments of [productAMX]. Its strides count bytes.
type amxProduct struct {
	rows, depth, cols int
	a                 *uint8
	aScale            *float32
	b                 *byte
	bZero             *int32
	bScale            *float32
	addend, c         *float32
	addendRow, cRow   int
}

// amxShapes is the operand of LDTILECFG.
type amxShapes struct {
	palette uint8
	_       [15]byte
	bytes   [16]uint16
	rows    [16]uint8
}

// wholeTiles makes all eight tile registers as large as they can be.
var wholeTiles = amxShapes{
	palette: 1,
	bytes:   [16]uint16{64, 64, 64, 64, 64, 64, 64, 64},
	rows:    [16]uint8{amxRows, amxRows, amxRows, amxRows, amxRows, amxRows, amxRows, amxRows},
}

//go:noescape
func productAMX(shapes *amxShapes, p *amxProduct)

// withAMX returns a product that uses the tile unit where that pays and the
// system allows it, and the vector unit otherwise.
func withAMX(vectors func(c, addend Matrix, a *Quantized, b *Packed)) func(c, addend Matrix, a *Quantized, b *Packed) {
	const fewestRows = 4 // a tile takes as long for one row as for sixteen
	return func(c, addend Matrix, a *Quantized, b *Packed) {
		if c.Rows < fewestRows || !amxAllowed() {
			vectors(c, addend, a, b)
			return
		}
		productAMX(&wholeTiles, &amxProduct{
			rows: c.Rows, depth: b.rows, cols: c.Cols,
			a: &a.values[0], aScale: &a.scales[0],
			b: &b.weights[0], bZero: &b.zeros[0], bScale: &b.scales[0],
			addend: &addend.Data[0], addendRow: 4 * addend.rowStride,
			c: &c.Data[0], cRow: 4 * c.rowStride,
		})
	}
}
