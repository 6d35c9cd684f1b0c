package equalizer_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func qrmSymbols(r *rand.Rand, c *modem.Constellation, n int) (labels []int, symbols []complex128) {
	labels = testkit.Must(modem.RandomLabels([]int{}, n, c.Bits(), r))
	return labels, testkit.Must(c.Map(nil, labels))
}

// qrmReceive returns x through taps with all its echoes, and noise of variance n0.
func qrmReceive(r *rand.Rand, taps, x []complex128, n0 float64) []complex128 {
	y := testkit.Gaussian(r, len(x)+len(taps)-1)
	for i := range y {
		y[i] *= complex(math.Sqrt(n0), 0)
		for l, h := range taps {
			if l <= i && i-l < len(x) {
				y[i] += h * x[i-l]
			}
		}
	}
	return y
}

func drawQRMLink(t *rapid.T, r *rand.Rand) (cfg equalizer.QRMConfig, taps []complex128) {
	cfg = equalizer.QRMConfig{
		Constellation: []*modem.Constellation{modem.NewBPSK(), testkit.Must(modem.NewPSK(8)), testkit.Must(modem.NewQAM(16))}[r.IntN(3)],
		Size:          1 + r.IntN(24), K: 1 + r.IntN(5), MMSE: r.IntN(2) == 0, Iterations: r.IntN(5),
	}
	cfg.Pick, taps = 1+r.IntN(cfg.Size), testkit.Gaussian(r, 1+r.IntN(9))
	clear(taps[:rapid.IntRange(0, len(taps)-1).Draw(t, "leading zeros")])
	return cfg, taps
}

// overlapByPasses is the paper's receiver as written: whole passes in turn, each
// with its own decisions, and every window cancelled and searched afresh.
func overlapByPasses(cfg equalizer.QRMConfig, taps, y []complex128, edges equalizer.Edges, n0 float64) (labels []int) {
	memory := len(taps) - 1
	var former map[int]complex128 // the decisions of the pass before, by time
	for known, pass := len(y), 0; pass <= cfg.Iterations; pass++ {
		decided, after := map[int]complex128{}, map[int]complex128{}
		for i, x := range edges.Before {
			decided[i-len(edges.Before)] = x
		}
		for i, x := range edges.After {
			after[len(y)-memory+i], decided[len(y)-memory+i] = x, x
		}
		labels = nil
		for {
			at, block, later := len(labels), detector.BlockQRMConfig{Constellation: cfg.Constellation, Size: cfg.Size, Pick: cfg.Pick, K: cfg.K, MMSE: cfg.MMSE}, former
			if at+cfg.Size+memory > known {
				if block.Size, block.Pick, later = len(y)-memory-at, 0, after; edges.Open || block.Size == 0 {
					break
				}
			}
			window := slices.Clone(y[at:][:block.Size+memory])
			for i := range window {
				for l, h := range taps {
					if i-l < 0 {
						window[i] -= h * decided[at+i-l]
					} else if i-l >= block.Size {
						window[i] -= h * later[at+i-l]
					}
				}
			}
			for _, label := range testkit.Must(testkit.Must(detector.NewBlockQRM(block)).Detect(nil, taps, window, n0)) {
				decided[len(labels)], labels = cfg.Constellation.Points()[label], append(labels, label)
			}
		}
		if former = decided; edges.Open {
			known = len(labels)
		}
	}
	return labels
}

func TestOverlapPacketAndStreamEqualWholePasses(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		cfg, taps := drawQRMLink(t, r)
		receiver, n0, n := testkit.Must(equalizer.NewOverlapQRM(cfg)), 0.3*r.Float64(), 1+r.IntN(20*cfg.Pick)
		edges := equalizer.Edges{Before: testkit.Gaussian(r, r.IntN(12)), Open: r.IntN(2) == 0}
		sent, samples := n, n+len(taps)-1
		if edges.Open {
			samples = testkit.Must(receiver.Samples(n, len(taps)))
			sent = samples
		} else {
			edges.After = testkit.Gaussian(r, r.IntN(12))
		}
		_, x := qrmSymbols(r, cfg.Constellation, sent)
		y := qrmReceive(r, taps, slices.Concat(edges.Before, x, edges.After), n0)[len(edges.Before):][:samples]

		want := overlapByPasses(cfg, taps, y, edges, n0)
		require.Equal(t, want, testkit.Must(receiver.Detect(nil, taps, y, edges, n0)))
		require.GreaterOrEqual(t, len(want), n)

		require.NoError(t, receiver.Start(taps, edges.Before, n0))
		require.Less(t, len(testkit.Must(receiver.Receive(nil, y[:samples-1]))), n, "one sample fewer does not suffice")
		receiver.Reset()
		var got []int
		for longest := 2 << r.IntN(7); len(y) > 0; {
			piece := min(r.IntN(longest), len(y))
			got, y = append(got, testkit.Must(receiver.Receive(nil, y[:piece]))...), y[piece:]
		}
		if !edges.Open {
			got = append(got, testkit.Must(receiver.Flush(nil, edges.After))...)
		}
		require.Equal(t, want, got)
	})
}

var paperOverlap = equalizer.QRMConfig{Constellation: testkit.Must(modem.NewQAM(16)), Size: 64, Pick: 32, Iterations: 1, K: 4}

func TestOverlapWorksWhenTheFirstOrLastTapsAreZero(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		r := testkit.Rand(1)
		for _, taps := range [][]complex128{{0, 0, 0, 1}, {0, 0, 0.3, 1i, -0.5}, {0.3, 1i, -0.5, 0, 0}, {1}} {
			sent, x := qrmSymbols(r, paperOverlap.Constellation, 1000)
			got, err := testkit.Must(equalizer.NewOverlapQRM(paperOverlap)).Detect(nil, taps, qrmReceive(r, taps, x, 1e-3), equalizer.Edges{}, 1e-3)
			require.NoError(t, err)
			require.Equal(t, sent, got, taps)
		}
	})
}

func TestOverlapRefuses(t *testing.T) {
	cfg := paperOverlap
	cfg.Pick = 65
	_, err := equalizer.NewOverlapQRM(cfg)
	require.EqualError(t, err, "equalizer: Pick is 65, want 1 to 64")

	receiver, good := testkit.Must(equalizer.NewOverlapQRM(paperOverlap)), testkit.Gaussian(testkit.Rand(1), 300)
	taps, bad := good[:4], append(slices.Clone(good), complex(math.NaN(), 0))
	for _, c := range []struct {
		cause   string
		taps, y []complex128
		edges   equalizer.Edges
	}{
		{"taps is empty or all zero", nil, good, equalizer.Edges{}},
		{"taps is empty or all zero", []complex128{0, 0}, good, equalizer.Edges{}},
		{"y[300]", taps, bad, equalizer.Edges{}},
		{"Before[300]", taps, good, equalizer.Edges{Before: bad}},
		{"none at an open end", taps, good, equalizer.Edges{After: good, Open: true}},
		{"y has length 100, want at least 131", taps, good[:100], equalizer.Edges{Open: true}},
		{"y has length 2", taps, good[:2], equalizer.Edges{}},
	} {
		_, err := receiver.Detect(nil, c.taps, c.y, c.edges, 0.01)
		require.ErrorContains(t, err, c.cause)
	}

	want := testkit.Must(receiver.Detect(nil, taps, good, equalizer.Edges{Open: true}, 0.01))
	_, err = receiver.Receive(nil, good)
	require.ErrorContains(t, err, "no stream is under way")
	require.NoError(t, receiver.Start(taps, nil, 0.01))
	_, err = receiver.Receive(nil, bad)
	require.ErrorContains(t, err, "NaN")
	_, err = receiver.Flush(nil, nil)
	require.ErrorContains(t, err, "the stream has 0 samples")
	require.Equal(t, want, testkit.Must(receiver.Receive(nil, good)), "a refusal leaves the stream as it was")
}

// overlapStream returns a channel and a piece of a stream at 22 dB that can be
// fed again and again.
func overlapStream() (taps, piece []complex128, n0 float64) {
	r, n0 := testkit.Rand(1), 16*math.Pow(10, -2.2)
	_, x := qrmSymbols(r, paperOverlap.Constellation, 1000)
	taps = testkit.Gaussian(r, 16)
	return taps, qrmReceive(r, taps, slices.Repeat(x, 2), n0)[1000:2000], n0
}

func TestOverlapAllocatesNothing(t *testing.T) {
	taps, piece, n0 := overlapStream()
	receiver, labels := testkit.Must(equalizer.NewOverlapQRM(paperOverlap)), make([]int, 2*len(piece))
	testkit.NoAllocs(t, func() { testkit.Must(receiver.Detect(labels, taps, piece, equalizer.Edges{}, n0)) })
	receiver.Reset()
	testkit.NoAllocs(t, func() { testkit.Must(receiver.Receive(labels, piece)) })
}

// BenchmarkOverlapStream makes a receiver for each stream, so that B/op is all
// the memory that it ever takes.
func BenchmarkOverlapStream(b *testing.B) {
	taps, piece, n0 := overlapStream()
	labels := make([]int, 2*len(piece))
	for _, symbols := range []int{10_000, 100_000} {
		b.Run(fmt.Sprintf("symbols=%d", symbols), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				receiver := testkit.Must(equalizer.NewOverlapQRM(paperOverlap))
				require.NoError(b, receiver.Start(taps, nil, n0))
				for range symbols / len(piece) {
					testkit.Must(receiver.Receive(labels, piece))
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*symbols), "ns/symbol")
		})
	}
}
