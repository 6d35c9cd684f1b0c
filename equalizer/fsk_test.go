package equalizer_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/cmplxs"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

// An fskScene is one noisy block, with receivers that work on its samples by
// the definitions.
type fskScene struct {
	block equalizer.FSKBlock
	fsk   *modem.CPFSK
	taps  []complex128
	sent  []int
	y     [][]complex128
	n0    float64
}

func newFSKScene(r *rand.Rand, b equalizer.FSKBlock, spacing int, ebN0 float64) *fskScene {
	s := &fskScene{block: b, fsk: testkit.Must(modem.NewCPFSK(b.Modulation))}
	s.n0 = float64(s.fsk.Samples()) / float64(s.fsk.Bits()) * math.Pow(10, -ebN0/10)
	s.taps = testkit.Gaussian(r, (b.Prefix+1)*b.Rx*b.Tx)
	for i := range s.taps {
		s.taps[i] /= complex(math.Sqrt(float64(b.Prefix/spacing+1)), 0)
		if i/(b.Rx*b.Tx)%spacing != 0 {
			s.taps[i] = 0
		}
	}
	s.sent = testkit.Must(modem.RandomLabels(nil, b.Tx*b.Symbols, s.fsk.Bits(), r))
	s.y = withNoise(r, s.output(s.modulate(s.sent)), s.n0)
	return s
}

// drawFSKScene draws a scene of at most so many bits in a symbol time and in
// the block.
func drawFSKScene(t *rapid.T, r *rand.Rand, timeBits, blockBits int) *fskScene {
	bits := rapid.IntRange(1, 3).Draw(t, "bits")
	b := equalizer.FSKBlock{
		Tx: rapid.IntRange(1, timeBits/bits).Draw(t, "tx"), Rx: rapid.IntRange(1, 2).Draw(t, "rx"),
		Modulation: modem.CPFSKConfig{Tones: 1 << bits, Index: 0.2 + r.Float64(), Samples: 2 + r.IntN(5)},
	}
	b.Symbols = 1 + r.IntN(min(7, blockBits/(bits*b.Tx)))
	b.Prefix = r.IntN(min(b.Symbols, 3)*b.Modulation.Samples + 1)
	return newFSKScene(r, b, 1+r.IntN(3), 10*r.Float64()-3)
}

func (s *fskScene) modulate(labels []int) (x [][]complex128) {
	for stream := range slices.Chunk(labels, s.block.Symbols) {
		s.fsk.Reset()
		x = append(x, testkit.Must(s.fsk.Modulate(nil, stream)))
	}
	return x
}

func (s *fskScene) output(x [][]complex128) [][]complex128 {
	return circularChannel(s.taps, x, s.block.Rx, len(x[0]))
}

func (s *fskScene) distance(x [][]complex128) (sum float64) {
	for r, row := range s.output(x) {
		for i, v := range row {
			sum += real((v - s.y[r][i]) * cmplx.Conj(v-s.y[r][i]))
		}
	}
	return sum
}

// digits splits a choice into n labels.
func (s *fskScene) digits(choice, n int) (labels []int) {
	for i := range n {
		labels = append(labels, choice>>(i*s.fsk.Bits())%s.block.Modulation.Tones)
	}
	return labels
}

// cancel returns the decisions of the FDE and of each pass.
func (s *fskScene) cancel(passes int) [][]int {
	b, c := s.block, s.fsk.Samples()
	fde := testkit.Must(equalizer.NewFDE(equalizer.FDEConfig{
		Tx: b.Tx, Rx: b.Rx, Size: b.Symbols * c, Prefix: b.Prefix, Spectrum: testkit.Must(s.fsk.BlockSpectrum(nil, b.Symbols)),
	}))
	x := testkit.Must(fde.Equalize(nil, s.taps, s.y, s.n0))
	place := func(t, k, label int, phase complex128) (next complex128) {
		s.fsk.Reset()
		for p, v := range testkit.Must(s.fsk.Modulate(nil, []int{label})) {
			x[t][k*c+p] = phase * v
		}
		return phase * cmplx.Rect(1, s.fsk.Phase())
	}
	var labels []int
	for t := range x {
		z := testkit.Must(s.fsk.Correlate(nil, x[t]))
		for k, label := range testkit.Must(s.fsk.Demodulate(nil, x[t])) {
			place(t, k, label, cmplx.Rect(1, cmplx.Phase(z[k*b.Modulation.Tones+label])))
			labels = append(labels, label)
		}
	}
	stages := [][]int{slices.Clone(labels)}
	for range passes {
		phases := slices.Repeat([]complex128{1}, b.Tx)
		for k := range b.Symbols {
			best, least := 0, math.Inf(1)
			for choice := range 1 << (b.Tx * s.fsk.Bits()) {
				for t, label := range s.digits(choice, b.Tx) {
					place(t, k, label, phases[t])
				}
				if d := s.distance(x); d < least {
					best, least = choice, d
				}
			}
			for t, label := range s.digits(best, b.Tx) {
				labels[t*b.Symbols+k], phases[t] = label, place(t, k, label, phases[t])
			}
		}
		stages = append(stages, slices.Clone(labels))
	}
	return stages
}

func TestFSKCancellerEqualsTheSearchOnSamples(t *testing.T) {
	timeBits := 6
	if testing.Short() {
		timeBits = 3
	}
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		s := drawFSKScene(t, r, timeBits, 24)
		c := testkit.Must(equalizer.NewFSKCanceller(equalizer.FSKCancellerConfig{Block: s.block, Iterations: 4}))
		want := s.cancel(4)
		require.Equal(t, want, testkit.Must(c.DetectIterations(nil, s.taps, s.y, s.n0)))
		require.Equal(t, want[4], testkit.Must(c.Detect(nil, s.taps, s.y, s.n0)))
	})
}

func TestFSKSequenceWithAFullListIsMaximumLikelihood(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		s := drawFSKScene(t, r, 4, 8)
		var want []int
		least, blocks := math.Inf(1), 1<<(len(s.sent)*s.fsk.Bits())
		for choice := range blocks {
			labels := s.digits(choice, len(s.sent))
			if d := s.distance(s.modulate(labels)); d < least {
				want, least = labels, d
			}
		}
		survivors := blocks >> (s.block.Tx * s.fsk.Bits()) // the last time needs only one
		seq := testkit.Must(equalizer.NewFSKSequence(equalizer.FSKSequenceConfig{Block: s.block, K: survivors, Iterations: 1 + r.IntN(2)}))
		require.Equal(t, want, testkit.Must(seq.Detect(nil, s.taps, s.y, s.n0)))
	})
}

func paperFSKBlock(tones, antennas int) equalizer.FSKBlock {
	return equalizer.FSKBlock{
		Tx: antennas, Rx: antennas, Symbols: 16, Prefix: 8 * tones, Modulation: modem.CPFSKConfig{Tones: tones, Index: 0.7},
	}
}

type fskDetector interface {
	Detect(dst []int, taps []complex128, y [][]complex128, n0 float64) ([]int, error)
}

func bothFSKReceivers(b equalizer.FSKBlock) map[string]fskDetector {
	return map[string]fskDetector{
		"canceller": testkit.Must(equalizer.NewFSKCanceller(equalizer.FSKCancellerConfig{Block: b})),
		"sequence":  testkit.Must(equalizer.NewFSKSequence(equalizer.FSKSequenceConfig{Block: b})),
	}
}

func TestFSKReceiversOnEveryTierAndSeveralBlocks(t *testing.T) {
	r := testkit.Rand(1)
	s := newFSKScene(r, paperFSKBlock(8, 4), 4, 20)
	second := testkit.Must(modem.RandomLabels(nil, len(s.sent), 3, r))
	y := s.output(s.modulate(second))
	var want []int
	for i := range y {
		y[i] = slices.Concat(s.y[i], y[i])
		want = slices.Concat(want, s.sent[16*i:][:16], second[16*i:][:16])
	}
	testkit.EachTier(t, func(t *testing.T) {
		for _, receiver := range bothFSKReceivers(s.block) {
			var got []int
			testkit.NoAllocs(t, func() { got = testkit.Must(receiver.Detect(got, s.taps, y, s.n0)) })
			require.Equal(t, want, got)
		}
	})
}

func TestFSKSequenceNeverGetsWorseWithPasses(t *testing.T) {
	r := testkit.Rand(2)
	for range 30 {
		s, least := newFSKScene(r, paperFSKBlock(2, 2), 1, 0), math.Inf(1)
		for passes := 1; passes <= 3; passes++ {
			seq := testkit.Must(equalizer.NewFSKSequence(equalizer.FSKSequenceConfig{Block: s.block, K: 2, Iterations: passes}))
			d := s.distance(s.modulate(testkit.Must(seq.Detect(nil, s.taps, s.y, s.n0))))
			require.LessOrEqual(t, d, least)
			least = d
		}
	}
}

func TestFSKReceiversRefuse(t *testing.T) {
	for cause, change := range map[string]func(*equalizer.FSKBlock){
		"Tones^Tx is 8^7":   func(b *equalizer.FSKBlock) { b.Tx = 7 },
		"steps a block":     func(b *equalizer.FSKBlock) { b.Tx, b.Symbols = 6, 10000 },
		"Rx is 0":           func(b *equalizer.FSKBlock) { b.Rx = 0 },
		"Symbols is 0":      func(b *equalizer.FSKBlock) { b.Symbols = 0 },
		"Prefix is -1":      func(b *equalizer.FSKBlock) { b.Prefix = -1 },
		"Tones is 3":        func(b *equalizer.FSKBlock) { b.Modulation.Tones = 3 },
		"Samples·Tones² is": func(b *equalizer.FSKBlock) { b.Modulation.Tones = 128 },
		"alias":             func(b *equalizer.FSKBlock) { b.Modulation.Samples, b.Modulation.Index = 4, 1 },
	} {
		b := paperFSKBlock(8, 2)
		change(&b)
		_, err := equalizer.NewFSKCanceller(equalizer.FSKCancellerConfig{Block: b})
		require.ErrorContains(t, err, cause)
		_, err = equalizer.NewFSKSequence(equalizer.FSKSequenceConfig{Block: b})
		require.ErrorContains(t, err, cause)
	}
	s := newFSKScene(testkit.Rand(1), paperFSKBlock(2, 2), 1, 10)
	s.block.Prefix--
	for _, receiver := range bothFSKReceivers(s.block) {
		_, err := receiver.Detect(nil, s.taps, s.y, s.n0)
		require.ErrorContains(t, err, "prefix is shorter than the channel")
	}
	for _, receiver := range []fskDetector{new(equalizer.FSKCanceller), (*equalizer.FSKSequence)(nil)} {
		_, err := receiver.Detect(nil, s.taps, s.y, s.n0)
		require.ErrorContains(t, err, "constructor")
	}
}

func BenchmarkFSKReceivers(b *testing.B) {
	for _, c := range []struct {
		tones, antennas int
		ebN0            float64
	}{{2, 2, 6}, {2, 4, 3}, {8, 4, 0}} {
		s := newFSKScene(testkit.Rand(1), paperFSKBlock(c.tones, c.antennas), c.tones/2, c.ebN0)
		for _, name := range []string{"canceller", "sequence"} {
			receiver := bothFSKReceivers(s.block)[name]
			b.Run(fmt.Sprintf("%s/%dFSK/%dx%[3]d", name, c.tones, c.antennas), func(b *testing.B) {
				var got []int
				for b.Loop() {
					got = testkit.Must(receiver.Detect(got, s.taps, s.y, s.n0))
				}
			})
		}
	}
}

func TestBlockReceiversStayFiniteAtExtremeScales(t *testing.T) {
	s := newFSKScene(testkit.Rand(1), equalizer.FSKBlock{
		Tx: 3, Rx: 3, Symbols: 4, Prefix: 3, Modulation: modem.CPFSKConfig{Tones: 2, Index: 1, Samples: 4},
	}, 1, 10)
	scaled := func(x []complex128, by float64) []complex128 {
		x = slices.Clone(x)
		cmplxs.ScaleReal(by, x)
		return x
	}
	finite := func(x []complex128, _ error) {
		require.False(t, slices.ContainsFunc(x, func(v complex128) bool { return cmplx.IsNaN(v) || cmplx.IsInf(v) }))
	}
	receivers, scales := bothFSKReceivers(s.block), []float64{0, 1e-320, 1e-160, 1e-70, 1, 1e59}
	for i := range len(scales) * len(scales) * len(scales) {
		a, b, n0 := scales[i%6], scales[i/6%6], scales[i/36]
		taps, y := scaled(s.taps, a), [][]complex128{scaled(s.y[0], b), scaled(s.y[1], b), scaled(s.y[2], b)}
		for _, receiver := range receivers {
			if got, err := receiver.Detect(nil, taps, y, n0); err == nil {
				require.Len(t, got, len(s.sent))
			}
		}
		x, err := testkit.Must(equalizer.NewFDE(equalizer.FDEConfig{
			Tx: 3, Rx: 3, Size: 16, Prefix: 3, Criterion: equalizer.UnbiasedMMSE, Spectrum: append(make([]float64, 15), 1),
		})).Equalize(nil, taps, y, n0)
		finite(slices.Concat(x...), err)
		if est, err := equalizer.NewBlockEstimator(equalizer.BlockEstimatorConfig{
			Tx: 1, Rx: 3, Pilots: [][]complex128{taps[:16]}, Prefix: 3, Prior: equalizer.TapPrior{Len: 4}, Method: equalizer.Estimation(i % 5 % 2),
		}); err == nil {
			finite(est.Taps(nil, y, n0))
			mse, err := est.MeanSquaredError(n0)
			finite([]complex128{complex(mse, 0)}, err)
		}
	}
}

func TestFSKCancellerCountsItsOperations(t *testing.T) {
	s := newFSKScene(testkit.Rand(1), paperFSKBlock(4, 2), 2, 30)
	count := func(passes int) int64 {
		c := testkit.Must(equalizer.NewFSKCanceller(equalizer.FSKCancellerConfig{Block: s.block, Iterations: passes}))
		for range 2 {
			testkit.Must(c.Detect(nil, s.taps, s.y, s.n0))
		}
		return c.Operations()
	}
	const matchedFilter, cancellation = 2 * 256 * 17 * 4, 2 * 16 * 4 * 2 * 8 // 17 paths; 4 neighbours of 2 streams, on 8 waves
	require.InDelta(t, 1.5*matchedFilter, count(1), 0.5*matchedFilter)
	require.InDelta(t, 2*cancellation, count(2)-count(1), cancellation)
	require.Equal(t, count(2), count(9), "a settled block needs no more passes")
}
