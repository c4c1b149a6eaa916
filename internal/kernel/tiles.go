//go:build amd64 || arm64

package kernel

// A tile computes as much of a product as fits the registers: a few rows of a
// few vectors each. Its strides count elements.
type (
	tile     = func(depth int, a *float32, aRow, aCol int, b *float32, bRow int, c *float32, cRow int)
	tileInt8 = func(depth int, a *uint8, aScale *float32, b *byte, bZero *int32, bScale *float32, addend *float32, addendRow int, c *float32, cRow int)
)

// tiled builds a matrix product from tiles of one row, two rows and so on.
func tiled(width int, tiles ...tile) func(c, a, b Matrix) {
	return func(c, a, b Matrix) {
		for j := 0; j < c.Cols; j += width {
			for i := 0; i < c.Rows; i += len(tiles) {
				tiles[min(len(tiles), c.Rows-i)-1](a.Cols,
					&a.Data[i*a.rowStride], a.rowStride, a.colStride,
					&b.Data[j], b.rowStride,
					&c.Data[i*c.rowStride+j], c.rowStride)
			}
		}
	}
}

func tiledInt8(width int, tiles ...tileInt8) func(c, addend Matrix, a *Quantized, b *Packed) {
	return func(c, addend Matrix, a *Quantized, b *Packed) {
		for j := 0; j < c.Cols; j += width {
			column := &b.weights[b.index(0, j)]
			for i := 0; i < c.Rows; i += len(tiles) {
				tiles[min(len(tiles), c.Rows-i)-1](b.rows,
					&a.values[i*b.rows], &a.scales[i],
					column, &b.zeros[j], &b.scales[j],
					&addend.Data[i*addend.rowStride+j], addend.rowStride,
					&c.Data[i*c.rowStride+j], c.rowStride)
			}
		}
	}
}
