package kernel

import "golang.org/x/sys/cpu"

// available returns the sets that this CPU runs, fastest first.
func available() []set {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return []set{plain}
	}
	avx2 := set{
		name:          "avx2",
		lanes:         8,
		mulAdd:        tiled(16, tile1AVX2, tile2AVX2, tile3AVX2, tile4AVX2, tile5AVX2, tile6AVX2),
		mulAddInt8:    tiledInt8(16, tileInt8x1AVX2, tileInt8x2AVX2, tileInt8x3AVX2, tileInt8x4AVX2),
		dotRows:       dotRowsAVX2,
		addRows:       addRowsAVX2,
		exchange:      exchangeAVX2,
		prefetchRows:  prefetchRowsAVX2,
		quantize:      quantizeAVX2,
		addScaled:     addScaledAVX2,
		addScaledInt8: addScaledInt8AVX2,
		addProduct:    addProductAVX2,
		rectify:       rectifyAVX2,
		largest:       largestAVX2,
		lstmCell:      lstmCellAVX2,
		adam:          adamAVX2,
	}
	if !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL {
		return []set{avx2, plain}
	}
	avx512 := set{
		name:          "avx512",
		lanes:         16,
		mulAdd:        tiled(64, tile1AVX512, tile2AVX512, tile3AVX512, tile4AVX512, tile5AVX512, tile6AVX512),
		mulAddInt8:    avx2.mulAddInt8,
		dotRows:       dotRowsAVX512,
		addRows:       addRowsAVX512,
		exchange:      exchangeAVX512,
		prefetchRows:  prefetchRowsAVX512,
		quantize:      quantizeAVX512,
		addScaled:     addScaledAVX512,
		addScaledInt8: addScaledInt8AVX512,
		addProduct:    addProductAVX512,
		rectify:       rectifyAVX512,
		largest:       largestAVX512,
		lstmCell:      lstmCellAVX512,
		adam:          adamAVX512,
	}
	if cpu.X86.HasAVX512VNNI {
		avx512.mulAddInt8 = tiledInt8(64,
			tileInt8x1AVX512, tileInt8x2AVX512, tileInt8x3AVX512, tileInt8x4AVX512, tileInt8x5AVX512, tileInt8x6AVX512)
		if cpu.X86.HasAMXTile && cpu.X86.HasAMXInt8 {
			amx := avx512
			amx.name, amx.mulAddInt8 = "amx", withAMX(avx512.mulAddInt8)
			return []set{amx, avx512, avx2, plain}
		}
	}
	return []set{avx512, avx2, plain}
}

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
