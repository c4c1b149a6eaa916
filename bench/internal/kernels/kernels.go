// Package kernels reports the Go benchmark of matrix products, for each set of
// instructions that the processor has. Each rate is the best of three runs on one core.
package kernels

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

// Run prints the table.
func Run(b *stopwatch.Bench) {
	b.Run(stopwatch.Peer("go", "test -C", b.Need("internal/kernel"), "-c", "-o", b.Path("kernel.exe")).On(2))
	args := "-test.run ^$ -test.bench Products -test.count 3 -test.benchtime " + strconv.Itoa(b.Size(1, 300, 1000)) + "ms"
	output := b.Run(stopwatch.Peer(b.Path("kernel.exe"), args)).Output

	var sets []string
	rates := map[[2]string]float64{}
	for _, m := range regexp.MustCompile(`Products/(\S+)/(\w+)\s.*\s(\S+) GMAC/s`).FindAllStringSubmatch(output, -1) {
		rate, err := strconv.ParseFloat(m[3], 64)
		b.Check(err)
		key := [2]string{m[1], m[2]}
		sets, rates[key] = append(sets, m[1]), max(rates[key], rate)
	}
	if sets == nil {
		b.Fail("found no rates in %q", output)
	}
	b.Say("Billions of multiply-adds a second, in a product of 252×256 by 256×512:")
	b.Heading("Kernels", "Floats", "Bytes")
	for _, set := range slices.Compact(sets) {
		b.Row(set, stopwatch.Cell("%.1f", rates[[2]string{set, "float32"}]), stopwatch.Cell("%.1f", rates[[2]string{set, "int8"}]))
	}
}
