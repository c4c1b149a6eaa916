package kernel

import "golang.org/x/sys/cpu"

// available returns the sets that this CPU runs, fastest first. Every arm64 has NEON.
func available() []set {
	neon := set{
		name:          "neon",
		lanes:         16, // four registers at a time
		mulAdd:        tiled(16, tile1NEON, tile2NEON, tile3NEON, tile4NEON, tile5NEON, tile6NEON),
		mulAddInt8:    tiledInt8(16, tileInt8x1NEON, tileInt8x2NEON),
		dotRows:       dotRowsNEON,
		addRows:       addRowsNEON,
		exchange:      exchangeNEON,
		prefetchRows:  prefetchRowsNEON,
		quantize:      quantizeNEON,
		addScaled:     addScaledNEON,
		addScaledInt8: addScaledInt8NEON,
		addProduct:    addProductNEON,
		rectify:       rectifyNEON,
		largest:       largestNEON,
		lstmCell:      lstmCellNEON,
		adam:          adamNEON,
	}
	if !cpu.ARM64.HasASIMDDP {
		return []set{neon, plain}
	}
	dot := neon
	dot.name = "neon-dot"
	dot.mulAddInt8 = tiledInt8(16, tileInt8x1Dot, tileInt8x2Dot, tileInt8x3Dot, tileInt8x4Dot, tileInt8x5Dot)
	return []set{dot, neon, plain}
}
