package kernel

// Without vector instructions, an int64 serves as three lanes, one for each of
// three rows, so that one multiplication by a weight does the work of three. A
// lane has room for the sum of a Block of products: 64·127·64 < 2²⁰.
const (
	wordLanes = 3
	laneBits  = 21
)

type laneSums [wordLanes][Block]int32

func mulAddInt8Go(c, addend Matrix, a *Quantized, b *Packed) {
	for j := 0; j < c.Cols; j += Block {
		scales := (*[Block]float32)(b.scales[j:])
		for i := 0; i < c.Rows; i += wordLanes {
			rows := min(wordLanes, c.Rows-i)
			var sums laneSums
			for k := 0; k < b.rows; k += Block {
				var inputs [Block]int64
				for lane := range rows {
					for n, x := range (*[Block]uint8)(a.values[(i+lane)*b.rows+k:]) {
						inputs[n] += (int64(x) - inputZero) << (lane * laneBits & 63)
					}
				}
				sums.addProducts(&inputs, (*[Block * Block]byte)(b.weights[b.index(k, j):]))
			}
			for lane := range rows {
				out, base, scale := c.Row(i + lane)[j:], addend.Row(i + lane)[j:], a.scales[i+lane]
				for n, sum := range &sums[lane] {
					out[n] = base[n] + float32(float32(sum)*scales[n]*scale)
				}
			}
		}
	}
}

// addProducts multiplies a block of inputs by a square block of packed weights, four columns at a time.
func (sums *laneSums) addProducts(inputs *[Block]int64, weights *[Block * Block]byte) {
	for n := 0; n <= Block-4; n += 4 {
		var s0, s1, s2, s3 int64
		for k := 0; k <= Block-quad; k += quad {
			x0, x1, x2, x3 := inputs[k], inputs[k+1], inputs[k+2], inputs[k+3]
			w := (*[4 * quad]byte)(weights[k*Block+n*quad:])
			s0 += x0*signed(w[0]) + x1*signed(w[1]) + x2*signed(w[2]) + x3*signed(w[3])
			s1 += x0*signed(w[4]) + x1*signed(w[5]) + x2*signed(w[6]) + x3*signed(w[7])
			s2 += x0*signed(w[8]) + x1*signed(w[9]) + x2*signed(w[10]) + x3*signed(w[11])
			s3 += x0*signed(w[12]) + x1*signed(w[13]) + x2*signed(w[14]) + x3*signed(w[15])
		}
		sums.add(n, s0)
		sums.add(n+1, s1)
		sums.add(n+2, s2)
		sums.add(n+3, s3)
	}
}

func signed(b byte) int64 { return int64(int8(b)) }

// add splits a word into its lanes. A negative lane has borrowed from the next,
// which rounding to the nearest pays back.
func (sums *laneSums) add(column int, word int64) {
	const half = 1 << (laneBits - 1)
	upper := (word + half) >> laneBits
	top := (upper + half) >> laneBits
	sums[0][column] += int32(word - upper<<laneBits)
	sums[1][column] += int32(upper - top<<laneBits)
	sums[2][column] += int32(top)
}
