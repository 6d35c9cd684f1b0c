package equalizer_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

// likeliestBlock tries every block of labels, and returns the one for which
// heard comes nearest to y.
func likeliestBlock(cfg equalizer.QRMConfig, y []complex128, heard func(x []complex128) []complex128) (best []int) {
	c, least := cfg.Constellation, math.Inf(1)
	for block := range 1 << (cfg.Size * c.Bits()) {
		labels, metric := make([]int, cfg.Size), 0.0
		for i := range labels {
			labels[i] = block >> (i * c.Bits()) % c.Size()
		}
		for i, v := range heard(testkit.Must(c.Map(nil, labels))) {
			metric += real(y[i]-v)*real(y[i]-v) + imag(y[i]-v)*imag(y[i]-v)
		}
		if metric < least {
			best, least = labels, metric
		}
	}
	return best
}

func TestGuardedReceiversWithAFullListAreExhaustiveML(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		c := []*modem.Constellation{modem.NewBPSK(), testkit.Must(modem.NewQAM(16))}[r.IntN(2)]
		size := rapid.IntRange(1, 8/c.Bits()).Draw(t, "size")
		guard := r.IntN(size + 1)
		cfg := equalizer.QRMConfig{
			Constellation: c, Size: size, K: 1 << ((size - 1) * c.Bits()), MMSE: r.IntN(2) == 0,
			Training: testkit.Gaussian(r, guard), Prefix: guard,
		}
		taps := testkit.Gaussian(r, 1+r.IntN(guard+1))
		clear(taps[:r.IntN(len(taps))])
		taps = append(taps, 0, 0) // no echoes, so no need of a guard

		y, period := testkit.Gaussian(r, 2*(guard+size)+guard), guard+size
		trained := func(x []complex128) []complex128 {
			return qrmReceive(r, taps, slices.Concat(cfg.Training, x, cfg.Training), 0)[guard:][:period]
		}
		want := append(likeliestBlock(cfg, y[guard:], trained), likeliestBlock(cfg, y[guard+period:], trained)...)
		require.Equal(t, want, testkit.Must(testkit.Must(equalizer.NewTrainingQRM(cfg)).Detect(nil, taps, y, 0.3)))

		prefixed := func(x []complex128) []complex128 {
			return qrmReceive(r, taps, slices.Concat(x[size-guard:], x), 0)[guard:][:size]
		}
		want = append(likeliestBlock(cfg, y, prefixed), likeliestBlock(cfg, y[size:], prefixed)...)
		require.Equal(t, want, testkit.Must(testkit.Must(equalizer.NewCyclicQRM(cfg)).Detect(nil, taps, y[:2*size], 0.3)))
	})
}

func TestGuardedReceiversRefuseAndAllocateNothing(t *testing.T) {
	cfg := equalizer.QRMConfig{Constellation: modem.NewBPSK(), Size: 20, K: 2, Training: []complex128{1, -1}, Prefix: 2}
	for samples, detect := range map[int]func([]int, []complex128, []complex128, float64) ([]int, error){
		24: testkit.Must(equalizer.NewTrainingQRM(cfg)).Detect,
		20: testkit.Must(equalizer.NewCyclicQRM(cfg)).Detect,
	} {
		y, labels := testkit.Gaussian(testkit.Rand(1), samples), make([]int, cfg.Size)
		refuses := func(cause string, taps, y []complex128) {
			_, err := detect(nil, taps, y, 0.1)
			require.ErrorContains(t, err, cause)
		}
		refuses("taps is empty or all zero", nil, y)
		refuses("taps is empty or all zero", []complex128{0}, y)
		refuses("want at least 3", y[:4], y)
		refuses("y has length 7", y[:3], y[:7])
		refuses("NaN", y[:3], append([]complex128{complex(math.NaN(), 0)}, y[1:]...))
		testkit.NoAllocs(t, func() { testkit.Must(detect(labels, y[:3], y, 0.1)) })
	}
}

func TestQRMReceiversGiveLabelsAtExtremeScales(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
			scale := func() float64 { return []float64{1e-320, 1e-160, 1, 1e55}[r.IntN(4)] }
			cfg, taps := drawQRMLink(t, r)
			cfg.Size = max(cfg.Size, len(taps))
			cfg.Prefix, cfg.Training = len(taps), testkit.Gaussian(r, len(taps))
			y := testkit.Gaussian(r, cfg.Size+2*len(taps))
			for _, values := range [][]complex128{taps, y} {
				for by, i := complex(scale(), 0), 0; i < len(values); i++ {
					values[i] *= by
				}
			}
			n0 := scale() * float64(r.IntN(2))
			for _, labels := range [][]int{
				testkit.Must(testkit.Must(equalizer.NewOverlapQRM(cfg)).Detect(nil, taps, y, equalizer.Edges{}, n0)),
				testkit.Must(testkit.Must(equalizer.NewTrainingQRM(cfg)).Detect(nil, taps, y, n0)),
				testkit.Must(testkit.Must(equalizer.NewCyclicQRM(cfg)).Detect(nil, taps, y[:cfg.Size], n0)),
			} {
				require.GreaterOrEqual(t, slices.Min(labels), 0)
				require.Less(t, slices.Max(labels), cfg.Constellation.Size())
			}
		})
	})
}
