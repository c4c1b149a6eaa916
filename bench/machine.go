package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

// describeMachine prints the hardware, and which peers of the benchmarks it has.
func describeMachine(chosen []benchmark) {
	var found, missing []string
	for _, b := range chosen {
		for _, peer := range b.peers {
			switch {
			case slices.Contains(found, peer) || slices.Contains(missing, peer):
			case stopwatch.Has(peer):
				found = append(found, peer)
			default:
				missing = append(missing, peer)
			}
		}
	}
	fmt.Printf("# Benchmarks\n\n- Processor: %s, %d cores\n", processor(), runtime.NumCPU())
	fmt.Printf("- Vector instructions: %s\n", list(vectorInstructions()))
	fmt.Printf("- System: %s/%s, %s\n", runtime.GOOS, runtime.GOARCH, runtime.Version())
	fmt.Printf("- Peers on PATH: %s\n- Peers missing, whose cells stay empty: %s\n", list(found), list(missing))
}

func list(names []string) string { return cmp.Or(strings.Join(names, ", "), "none") }

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	if name := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); name != nil {
		return string(name[1])
	}
	name, _ := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output() // macOS
	return cmp.Or(strings.TrimSpace(string(name)), os.Getenv("PROCESSOR_IDENTIFIER"), "unknown")
}

// vectorInstructions lists those that decide which kernels run.
func vectorInstructions() (names []string) {
	for _, set := range []struct {
		name    string
		present bool
	}{
		{"AVX2", cpu.X86.HasAVX2}, {"AVX-512", cpu.X86.HasAVX512F}, {"VNNI", cpu.X86.HasAVX512VNNI}, {"AMX", cpu.X86.HasAMXInt8},
		{"NEON", cpu.ARM64.HasASIMD}, {"dot product", cpu.ARM64.HasASIMDDP},
	} {
		if set.present {
			names = append(names, set.name)
		}
	}
	return names
}
