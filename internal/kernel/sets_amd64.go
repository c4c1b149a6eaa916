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
