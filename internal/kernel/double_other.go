//go:build !amd64 && !arm64

package kernel

func fastest64() set64 { return plain64 }
