#include "go_asm.h"

// Neither Go's assembler nor avo knows AMX, so these macros spell its instructions.
// They name tiles by number, and general registers by these codes.
#define rAX 0
#define rCX 1
#define rDX 2
#define rBX 3
#define rSI 6
#define rDI 7

#define VEX(operand, prefix, opcode) BYTE $0xc4; BYTE $0xe2; BYTE $((15-operand)<<3|prefix); BYTE $opcode
#define ROWS(tile, offset, base, stride) BYTE $(0x84|tile<<3); BYTE $(stride<<3|base); LONG $offset

#define LDTILECFG(base) VEX(0, 0, 0x49); BYTE $base
#define TILERELEASE VEX(0, 0, 0x49); BYTE $0xc0
#define TILEZERO(tile) VEX(0, 3, 0x49); BYTE $(0xc0|tile<<3)
#define TILELOADD(offset, base, stride, tile) VEX(0, 3, 0x4b); ROWS(tile, offset, base, stride)
#define TILESTORED(tile, offset, base, stride) VEX(0, 2, 0x4b); ROWS(tile, offset, base, stride)
#define TDPBUSD(signed, unsigned, sum) VEX(signed, 1, 0x5e); BYTE $(0xc0|sum<<3|unsigned)

// FINISH turns sixteen sums of a row into floats, step for step as mulAddInt8Go does.
#define FINISH(offset, zero, scale) \
	VPADDD    offset(SI), zero, Z9; \
	VCVTDQ2PS Z9, Z9;               \
	VMULPS    scale, Z9, Z9;        \
	VMULPS    Z8, Z9, Z9;           \
	VADDPS    offset(R11), Z9, Z9;  \
	VMOVUPS   Z9, offset(R12)

// func productAMX(shapes *amxShapes, p *amxProduct)
//
// Tiles 0 to 3 hold the sums for 16 rows of one block of columns. Tile 4 holds
// the inputs, and the weights pass through the others. A goroutine may change
// threads between calls, so each call sets the tiles up and releases them.
TEXT ·productAMX(SB), 0, $4160-16
	MOVQ shapes+0(FP), AX
	LDTILECFG(rAX)
	MOVQ p+8(FP), R8
	MOVQ amxProduct_depth(R8), CX // also the stride of a
	MOVQ $256, DX                 // the stride of the weights and of the sums
	LEAQ 63(SP), DI
	ANDQ $-64, DI                 // room for the sums
	XORQ R9, R9                   // the first column of the block

block:
	MOVQ    amxProduct_bZero(R8), AX
	MOVQ    amxProduct_bScale(R8), BX
	VMOVUPS (AX)(R9*4), Z0
	VMOVUPS 64(AX)(R9*4), Z1
	VMOVUPS 128(AX)(R9*4), Z2
	VMOVUPS 192(AX)(R9*4), Z3
	VMOVUPS (BX)(R9*4), Z4
	VMOVUPS 64(BX)(R9*4), Z5
	VMOVUPS 128(BX)(R9*4), Z6
	VMOVUPS 192(BX)(R9*4), Z7
	MOVQ    amxProduct_addend(R8), R11
	MOVQ    amxProduct_c(R8), R12
	LEAQ    (R11)(R9*4), R11
	LEAQ    (R12)(R9*4), R12
	XORQ    R10, R10 // the row

strip:
	MOVQ  R10, AX
	IMULQ CX, AX
	ADDQ  amxProduct_a(R8), AX
	MOVQ  R9, BX
	IMULQ CX, BX
	ADDQ  amxProduct_b(R8), BX
	LEAQ  (AX)(CX*1), R13
	TILEZERO(0)
	TILEZERO(1)
	TILEZERO(2)
	TILEZERO(3)

deeper:
	TILELOADD(0, rAX, rCX, 4)
	TILELOADD(0, rBX, rDX, 5)
	TDPBUSD(5, 4, 0)
	TILELOADD(64, rBX, rDX, 6)
	TDPBUSD(6, 4, 1)
	TILELOADD(128, rBX, rDX, 7)
	TDPBUSD(7, 4, 2)
	TILELOADD(192, rBX, rDX, 5)
	TDPBUSD(5, 4, 3)
	ADDQ $64, AX
	ADDQ $4096, BX
	CMPQ AX, R13
	JNE  deeper

	TILESTORED(0, 0, rDI, rDX)
	TILESTORED(1, 64, rDI, rDX)
	TILESTORED(2, 128, rDI, rDX)
	TILESTORED(3, 192, rDI, rDX)
	MOVQ DI, SI
	MOVQ amxProduct_aScale(R8), AX

row:
	VBROADCASTSS (AX)(R10*4), Z8
	FINISH(0, Z0, Z4)
	FINISH(64, Z1, Z5)
	FINISH(128, Z2, Z6)
	FINISH(192, Z3, Z7)
	ADDQ  DX, SI
	ADDQ  amxProduct_addendRow(R8), R11
	ADDQ  amxProduct_cRow(R8), R12
	INCQ  R10
	CMPQ  R10, amxProduct_rows(R8)
	JEQ   nextBlock
	TESTQ $15, R10
	JNE   row
	JMP   strip

nextBlock:
	ADDQ $64, R9
	CMPQ R9, amxProduct_cols(R8)
	JNE  block

	TILERELEASE
	VZEROUPPER
	RET
