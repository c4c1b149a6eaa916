package kernel

func fastest64() set64 {
	return set64{sumRows64NEON, maxRows64NEON, addToRows64NEON, mul64NEON, dot64NEON, addScaled64NEON, exp64NEON}
}
