package peerbench

import (
	"testing"

	"github.com/baseband/baseband/detector"
)

// A workload is ready to run: each call of run does items of them, and check
// judges the last call's output.
type workload struct {
	items int
	run   func()
	check func(testing.TB)
}

type entry struct {
	name    string
	prepare func() workload
}

// pool is the number of channels in a MIMO workload, with one vector each.
const pool = 1024

// The limits on error rates are those of the peers.
var peers = []entry{
	{"mmse4x4", func() workload { return hard(detector.NewMMSE, mimo{4, 4, 16, pool, 20}, 0.08, 0.25) }},
	{"mmse8x8", func() workload { return hard(detector.NewMMSE, mimo{8, 8, 16, pool, 20}, 0.08, 0.25) }},
	{"sic4x4", func() workload { return hard(detector.NewMMSESIC, mimo{4, 4, 16, pool, 20}, 0.02, 0.12) }},
	{"qr4x4", func() workload { return qr(4, 4, pool) }},
	{"qr8x8", func() workload { return qr(8, 8, pool) }},
	{"ml4x4", func() workload { return hard(detector.NewSphere, mimo{4, 4, 16, pool, 20}, 0.002, 0.04) }},
	{"mlsoft4x4qpsk", func() workload { return soft(detector.NewML, mimo{4, 4, 4, pool, 10}, 0.005, 0.04) }},
	{"kbest4x4", func() workload { return hard(detector.NewKBest, mimo{4, 4, 16, pool, 20}, 0.002, 0.04) }},
	{"awgn", awgn},
	{"fir16", func() workload { return fir(16, 4096) }},
	{"demap64", func() workload { return demap(64, 0.01, 0.004, 0.014) }},
	{"fft128", func() workload { return fft(128) }},
	{"fft1024", func() workload { return fft(1024) }},
	{"link4x4", link},
}

func benchmark(b *testing.B, entries []entry) {
	for _, e := range entries {
		b.Run(e.name, func(b *testing.B) {
			w := e.prepare()
			w.run()
			b.ReportAllocs()
			for b.Loop() {
				w.run()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(w.items), "ns/item")
			w.check(b)
		})
	}
}

func BenchmarkPeer(b *testing.B) { benchmark(b, peers) }

func TestWorkloadsPassTheirChecks(t *testing.T) {
	for _, e := range peers {
		t.Run(e.name, func(t *testing.T) {
			w := e.prepare()
			w.run()
			w.check(t)
		})
	}
}
