// Package system times SQLite and XML in scripts beside Python's standard library,
// on one core each. It needs Linux.
//
// Both programs of a pair must find the same. A time is the least wall time of the
// whole command over three runs; that of the inserts includes syncing their file.
package system

import (
	"bytes"
	"embed"
	"fmt"
	"os"
	"runtime"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
)

//go:embed *.atn *.py
var programs embed.FS

// Run prints the table.
func Run(b *stopwatch.Bench) {
	if runtime.GOOS != "linux" {
		b.Skip("Linux")
	}
	b.Check(os.CopyFS(b.Path(""), programs))
	b.Heading("Job", "Athanor, s", "Python, s", "Times as fast", "Athanor, MB", "Python, MB")
	rows := b.Size(1000, 100e3, 100e3)
	compare(b, fmt.Sprint(rows, " inserts in one transaction"), "inserts", fmt.Sprint(rows))
	for _, size := range []int{b.Size(1, 2, 2), b.Size(2, 50, 200)} {
		b.Write("corpus.xml", corpus(size*1e6))
		compare(b, fmt.Sprintf("Streaming %d MB of XML", size), "stream", "corpus.xml")
	}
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

func compare(b *stopwatch.Bench, title, name, argument string) {
	commands := [2]stopwatch.Command{b.Ours("run", name+".atn", argument), stopwatch.Peer(stopwatch.Python(), name+".py", argument)}
	var best [2]stopwatch.Run
	var counts [2]int
	for round := range b.Size(1, 3, 3) {
		for i, c := range commands {
			b.Check(os.RemoveAll(b.Path("words.db")))
			run := b.Run(c)
			if !run.Absent { // each program prints a count, then its peak memory
				var kilobytes float64
				_, err := fmt.Sscanf(run.Output, "%d\nVmHWM: %f", &counts[i], &kilobytes)
				b.Check(err)
				run.Megabytes = kilobytes * 1024 / 1e6
			}
			if round > 0 {
				run = run.Least(best[i])
			}
			best[i] = run
		}
	}
	ours, peer := best[0], best[1]
	if !peer.Absent && counts[0] != counts[1] {
		b.Fail("%s: athanor counted %d, and Python %d", name, counts[0], counts[1])
	}
	b.Row(title, ours.Wall, peer.Wall, stopwatch.Ratio(peer.Wall, ours.Wall), stopwatch.Cell("%.0f", ours.Megabytes), stopwatch.Cell("%.0f", peer.Megabytes))
}
