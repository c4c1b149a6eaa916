package main

import (
	"fmt"
	"log"
	"math"
	"strings"
)

// A vector is consecutive NEON registers, by number, that instructions treat as
// one. Where a source is shorter than the destination, it is repeated.
type vector []int

func newVector(registers int) vector {
	v := make(vector, registers)
	for i := range v {
		v[i] = frame.vectors + i
	}
	if frame.vectors += registers; frame.vectors > 32 {
		log.Fatal("out of vector registers")
	}
	return v
}

// line is the number of floats in a vector of four registers, the most that one load fills.
const line = 16

func newLine() vector { return newVector(4) }

// at returns register i alone.
func (v vector) at(i int) vector { return v[i : i+1] }

func (v vector) String() string {
	names := make([]string, len(v))
	for i, number := range v {
		names[i] = fmt.Sprintf("V%d.S4", number)
	}
	return "[" + strings.Join(names, ", ") + "]"
}

// peek loads v and leaves the pointer as it is. The others move it on.
func (v vector) peek(p register) vector { emit("VLD1 (%s), %s", p, v); return v }
func (v vector) load(p register) vector { emit("VLD1.P %d(%s), %s", 16*len(v), p, v); return v }
func (v vector) store(p register)       { emit("VST1.P %s, %d(%s)", v, 16*len(v), p) }

// loadRow and storeRow move the pointer on by a stride in bytes.
func (v vector) loadRow(p, stride register) vector {
	emit("VLD1.P (%s)(%s), %s", p, stride, v)
	return v
}

func (v vector) storeRow(p, stride register) { emit("VST1.P %s, (%s)(%s)", v, p, stride) }

func (v vector) clear() vector { eor(v, v, v); return v }

// broadcast returns a register whose lanes, S4 or D2, all hold an operand.
func broadcast(mov, operand, lanes string) vector {
	v := newVector(1)
	emit("%s %s, %s", mov, operand, scratch)
	emit("VDUP %s, V%d.%s", scratch, v[0], lanes)
	return v
}

func bits(x uint32) vector      { return broadcast("MOVD", fmt.Sprintf("$%#x", x), "S4") }
func number(x float32) vector   { return bits(math.Float32bits(x)) }
func scalar(name string) vector { return broadcast("MOVWU", slot(name, "", 0), "S4") }

func number64(x float64) vector {
	return broadcast("MOVD", fmt.Sprintf("$%#x", math.Float64bits(x)), "D2")
}
func scalar64(name string) vector { return broadcast("MOVD", slot(name, "", 0), "D2") }

// An instruction takes its destination first, then up to two sources.
type instruction func(operands ...vector)

// define returns an instruction whose text has %d, %n and %m for the numbers of
// its registers. Go's assembler lacks most of NEON: those instructions have an
// encoding and are written as words, with their text in Arm's syntax beside them.
func define(encoding uint32, text string) instruction {
	return func(operands ...vector) {
		for i := range operands[0] {
			word, text := encoding, text
			for place, v := range operands {
				number := v[i%len(v)]
				word |= uint32(number) << [...]int{0, 5, 16}[place]
				text = strings.ReplaceAll(text, [...]string{"%d", "%n", "%m"}[place], fmt.Sprint(number))
			}
			if encoding != 0 {
				text = fmt.Sprintf("WORD $0x%08x // %s", word, text)
			}
			emit("%s", text)
		}
	}
}

// floating defines an instruction for float32 and for float64.
func floating(encoding uint32, text string) (single, double instruction) {
	return define(encoding, text), define(encoding|1<<22, strings.ReplaceAll(text, "4s", "2d"))
}

var (
	fadd, fadd64     = floating(0x4e20d400, "fadd v%d.4s, v%n.4s, v%m.4s")
	fsub, fsub64     = floating(0x4ea0d400, "fsub v%d.4s, v%n.4s, v%m.4s")
	fmul, fmul64     = floating(0x6e20dc00, "fmul v%d.4s, v%n.4s, v%m.4s")
	fmin, fmin64     = floating(0x4ea0f400, "fmin v%d.4s, v%n.4s, v%m.4s")
	fmax, fmax64     = floating(0x4e20f400, "fmax v%d.4s, v%n.4s, v%m.4s")
	fmaxnm, fmaxnm64 = floating(0x4e20c400, "fmaxnm v%d.4s, v%n.4s, v%m.4s") // ignores a NaN
	faddp, faddp64   = floating(0x6e20d400, "faddp v%d.4s, v%n.4s, v%m.4s")  // adds neighbouring lanes
	fabs, fabs64     = floating(0x4ea0f800, "fabs v%d.4s, v%n.4s")

	fdiv    = define(0x6e20fc00, "fdiv v%d.4s, v%n.4s, v%m.4s")
	fsqrt   = define(0x6ea1f800, "fsqrt v%d.4s, v%n.4s")
	fmaxnmv = define(0x6e30c800, "fmaxnmv s%d, v%n.4s") // across the lanes
	umaxv   = define(0x6eb0a800, "umaxv s%d, v%n.4s")
	scvtf   = define(0x4e21d800, "scvtf v%d.4s, v%n.4s")  // integer to float
	fcvtns  = define(0x4e21a800, "fcvtns v%d.4s, v%n.4s") // float to the nearest integer, ties to even

	// These widen signed lanes, from the low and the high half of their sources.
	widenBytes  = [2]instruction{define(0x0f08a400, "sxtl v%d.8h, v%n.8b"), define(0x4f08a400, "sxtl2 v%d.8h, v%n.16b")}
	widenHalves = [2]instruction{define(0x0f10a400, "sxtl v%d.4s, v%n.4h"), define(0x4f10a400, "sxtl2 v%d.4s, v%n.8h")}
	smull       = [2]instruction{define(0x0e20c000, "smull v%d.8h, v%n.8b, v%m.8b"), define(0x4e20c000, "smull2 v%d.8h, v%n.16b, v%m.16b")}
	smlal       = [2]instruction{define(0x0e208000, "smlal v%d.8h, v%n.8b, v%m.8b"), define(0x4e208000, "smlal2 v%d.8h, v%n.16b, v%m.16b")}
	sadalp      = define(0x4e606800, "sadalp v%d.4s, v%n.8h") // accumulates pairs of lanes

	fmla       = define(0, "VFMLA V%m.S4, V%n.S4, V%d.S4")
	umax       = define(0, "VUMAX V%m.S4, V%n.S4, V%d.S4")
	addp       = define(0, "VADDP V%m.S4, V%n.S4, V%d.S4")
	eor        = define(0, "VEOR V%m.B16, V%n.B16, V%d.B16")
	evenHalves = define(0, "VUZP1 V%m.H8, V%n.H8, V%d.H8")
	evenBytes  = define(0, "VUZP1 V%m.B16, V%n.B16, V%d.B16")
	swapSides  = define(0, "VEXT $8, V%n.B16, V%n.B16, V%d.B16")
	exponent   = define(0, "VSHL $52, V%n.D2, V%d.D2") // makes the low bits those of a float64's exponent
	signBits   = define(0, "VMOVI $128, V%d.B16")
)

// dup fills a register with one 32-bit lane of another.
func dup(lane int) instruction { return define(0, fmt.Sprintf("VDUP V%%n.S[%d], V%%d.S4", lane)) }

// sdot adds to each lane the dot product of its four signed bytes in the first
// source and those in one lane of the second.
func sdot(lane int) instruction {
	return define(0x4f80e000|uint32(lane&1<<21|lane>>1<<11), fmt.Sprintf("sdot v%%d.4s, v%%n.16b, v%%m.4b[%d]", lane))
}

// fold combines the registers of a line into its first, far halves first.
func fold(v vector, combine instruction) vector {
	combine(v[:2], v[:2], v[2:])
	combine(v.at(0), v.at(0), v.at(1))
	return v.at(0)
}
