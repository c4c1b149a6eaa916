package stopwatch

import (
	"strings"
	"testing"
)

func TestOutcomes(t *testing.T) {
	for name, c := range map[string]struct {
		benchmark    func(*Bench)
		output, fail string
	}{
		"no data": {
			benchmark: func(b *Bench) { b.Row(b.Need("absent.gz")) },
			output:    "\nSkipped: this needs absent.gz.\n",
		},
		"no peer": {
			benchmark: func(b *Bench) {
				peer := b.Best(Peer("absent-peer", ""))[0]
				b.Row("job", 0.5, peer.CPU, Ratio(peer.CPU, 0.5))
			},
			output: "| job | 0.50 |  |  |\n",
		},
		"failure": {
			benchmark: func(b *Bench) { b.Row(b.Run(Peer("go", "no-such-command")).CPU) },
			fail:      "unknown command",
		},
		"panic": {
			benchmark: func(b *Bench) { b.Row(b.Best()[0]) },
			fail:      "index out of range",
		},
	} {
		t.Run(name, func(t *testing.T) {
			var out strings.Builder
			err := Measure(&out, Options{}, c.benchmark)
			if out.String() != c.output {
				t.Errorf("printed %q, want %q", &out, c.output)
			}
			if (err != nil) != (c.fail != "") || err != nil && !strings.Contains(err.Error(), c.fail) {
				t.Errorf("got the error %v, want %q", err, c.fail)
			}
		})
	}
}
