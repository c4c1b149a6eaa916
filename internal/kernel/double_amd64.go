package kernel

import "golang.org/x/sys/cpu"

func fastest64() set64 {
	if !cpu.X86.HasAVX2 {
		return plain64
	}
	return set64{sumRows64AVX2, maxRows64AVX2, addToRows64AVX2, mul64AVX2, dot64AVX2, addScaled64AVX2, exp64AVX2}
}
