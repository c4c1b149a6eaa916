// System times SQLite and XML in scripts beside Python's standard library, on one
// core each. From the project's root, on Linux with python3 on the PATH:
//
//	go run ./bench/system
//
// Both programs of a pair must find the same. A time is the least wall time of the
// whole command over three runs; that of the inserts includes syncing their file.
package main

import (
	"bytes"
	"embed"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

//go:embed *.atn *.py
var programs embed.FS

var (
	rows      = flag.Int("rows", 100_000, "rows to insert")
	megabytes = flag.Int("megabytes", 200, "size of the larger XML file")
)

func main() {
	flag.Parse()
	stopwatch.Main(func(b *stopwatch.Bench) {
		for _, name := range []string{"inserts.atn", "inserts.py", "stream.atn", "stream.py"} {
			text, err := programs.ReadFile(name)
			b.Err = errors.Join(b.Err, err)
			b.Write(name, text)
		}
		b.Heading("Job", "Athanor (s)", "Python (s)", "Ratio", "Athanor (MB)", "Python (MB)")
		compare(b, fmt.Sprint(*rows, " inserts in one transaction"), "inserts", *rows)
		for _, size := range []int{max(*megabytes/100, 1), *megabytes} {
			b.Write("corpus.xml", corpus(size*1e6))
			compare(b, fmt.Sprintf("Streaming %d MB of XML", size), "stream", "corpus.xml")
		}
	})
}

func corpus(size int) []byte {
	text := bytes.NewBufferString("<corpus>\n")
	for i := 0; text.Len() < size; i++ {
		fmt.Fprintf(text, `<p n="%d">The <name type="ship">Petrel %[1]d</name> left the harbour at dawn with salt &amp; timber, `+
			"and was <hi>not</hi> seen again until the spring.</p>\n", i)
	}
	text.WriteString("</corpus>\n")
	return text.Bytes()
}

// A result is the best of a program's runs. Each prints a count, then its peak memory.
type result struct {
	count              int
	seconds, kilobytes float64
}

func compare(b *stopwatch.Bench, title, name string, argument any) {
	ours, peer := result{seconds: math.Inf(1)}, result{seconds: math.Inf(1)}
	for range 3 {
		ours.measure(b, b.Athanor, fmt.Sprintf("run %s.atn %v", name, argument))
		peer.measure(b, "python3", fmt.Sprintf("%s.py %v", name, argument))
	}
	if b.Err == nil && ours.count != peer.count {
		b.Err = fmt.Errorf("%s: athanor counted %d, and Python %d", name, ours.count, peer.count)
	}
	b.Row(title, ours.seconds, peer.seconds, ours.seconds/peer.seconds, ours.kilobytes*1024/1e6, peer.kilobytes*1024/1e6)
}

func (r *result) measure(b *stopwatch.Bench, program, args string) {
	_ = os.Remove(b.Path("words.db"))
	if run := b.Run(1, program, args); b.Err == nil {
		r.seconds = min(r.seconds, run.Wall)
		_, b.Err = fmt.Sscanf(run.Output, "%d\nVmHWM: %f", &r.count, &r.kilobytes)
	}
}
