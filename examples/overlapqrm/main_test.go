package main

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/examples/internal/clitest"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/sim"
)

func TestAgreesWithTheReference(t *testing.T) {
	for i, want := range testkit.ReadTable(t, "testdata/reference.csv") {
		trials := 10_000
		if !testkit.Full() {
			if trials = 500; testing.Short() && i%10 != 3 {
				continue
			}
		}
		line := fmt.Sprintf("-receiver %s -block %s -survivors %s -pick %s -iterations %s -snr %s -trials %d",
			want["system"], want["Nc"], want["M"], want["X"], want["I"], want["esn0_db"], trials)
		if want["qr"] != "" {
			line += " -qr " + want["qr"]
		}
		t.Run(line, func(t *testing.T) {
			per, got := want.Float("per"), clitest.Sweep(t, example, line)[0].Float("rate")
			stdErr := math.Sqrt(per * (1 - per) / float64(trials))
			t.Logf("%.4f against %.4f: %.1f joint standard errors", got, per, (got-per)/math.Hypot(stdErr, want.Float("per_stderr")))
			testkit.Agree(t, per, want.Float("per_stderr"), got, stdErr)
		})
	}
}

// BenchmarkPacket times the whole link at 22 dB.
func BenchmarkPacket(b *testing.B) {
	for _, s := range []setup{overlap(64, 8, 0), overlap(64, 32, 1), overlap(64, 4, 2), baseline("ts"), baseline("cp"), baseline("fde")} {
		b.Run(fmt.Sprintf("%s/X=%d/I=%d", s.receiver, s.pick, s.iterations), func(b *testing.B) {
			l, batch := testkit.Must(s.build()), &sim.Batch{Point: 22, Trials: 1, Rand: testkit.Rand(1), Errors: [][]int{{0}}}
			b.ReportAllocs()
			for b.Loop() {
				require.NoError(b, l.run(batch))
			}
		})
	}
}
