package channel_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/cmplxs"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
)

func TestNoiseScale(t *testing.T) {
	n := trials(1_000_000)
	zeros := make([]complex128, n)
	w := testkit.Must(channel.AddNoise(zeros, zeros, 0.1, testkit.Rand(1)))
	requireComplexMean(t, 0, n, func(i int) complex128 { return w[i] })
	requireMean(t, 0.05, n, func(i int) float64 { return real(w[i]) * real(w[i]) })
	requireMean(t, 0.05, n, func(i int) float64 { return imag(w[i]) * imag(w[i]) })
	requireMean(t, 0, n, func(i int) float64 { return real(w[i]) * imag(w[i]) })
	requireComplexMean(t, 0, n-1, func(i int) complex128 { return w[i] * cmplx.Conj(w[i+1]) })
}

func TestNoiseGivesTheErrorRateOfBPSK(t *testing.T) {
	x := slices.Repeat([]complex128{1}, trials(500_000))
	for db, want := range map[float64]float64{0: 0.078650, 6: 2.3883e-3} {
		y := testkit.Must(channel.AddNoise(nil, x, testkit.Must(channel.N0FromEbN0(db, 1)), testkit.Rand(2)))
		requireRate(t, want, len(y), func(i int) bool { return real(y[i]) < 0 })
	}
}

// Of 8e7 parts, 46 should lie beyond five standard deviations.
func TestNoiseTails(t *testing.T) {
	const block = 4000
	blocks, src := trials(10_000), testkit.Rand(3)
	var w []complex128
	var beyond [6]float64
	for range blocks {
		w = testkit.Must(channel.Noise(w, block, 2, src))
		for _, v := range w {
			if powerOf(v) < 9 {
				continue
			}
			for sigmas := 3; sigmas <= 5; sigmas++ {
				for _, part := range [2]float64{real(v), imag(v)} {
					if math.Abs(part) > float64(sigmas) {
						beyond[sigmas]++
					}
				}
			}
		}
	}
	for sigmas := 3; sigmas <= 5; sigmas++ {
		want := 2 * block * float64(blocks) * math.Erfc(float64(sigmas)/math.Sqrt2)
		testkit.Agree(t, want, math.Sqrt(want), beyond[sigmas], 0)
	}
}

func TestNoiseOfNeighbouringSeedsAndCallsIsUncorrelated(t *testing.T) {
	n := trials(100_000)
	var draws [][]complex128
	for seed := range uint64(3) {
		src := rand.NewPCG(seed, 0)
		for range 2 {
			w := testkit.Must(channel.Noise(nil, n, 1, src))
			for _, other := range draws {
				require.Less(t, cmplx.Abs(cmplxs.Dot(w, other))/float64(n), 4/math.Sqrt(float64(n)))
			}
			draws = append(draws, w)
		}
	}
}

func TestAddNoiseAddsWhatNoiseDraws(t *testing.T) {
	x := testkit.Gaussian(testkit.Rand(4), 77)
	want := testkit.Must(channel.Noise(nil, len(x), 0.3, testkit.Rand(5)))
	cmplxs.Add(want, x)
	testkit.Near(t, want, testkit.Must(channel.AddNoise(nil, x, 0.3, testkit.Rand(5))), 1e-14)

	src := testkit.Rand(6)
	require.Equal(t, x, testkit.Must(channel.AddNoise(nil, x, 0, src)))
	testkit.NoAllocs(t, func() { testkit.Must(channel.AddNoise(x, testkit.Must(channel.Noise(x, 77, 1, src)), 1, src)) })
}

func TestNoiseRefuses(t *testing.T) {
	x, src := make([]complex128, 4), testkit.Rand(1)
	require.ErrorContains(t, errorOf(channel.Noise(nil, -1, 1, src)), "-1")
	require.ErrorContains(t, errorOf(channel.Noise(nil, 1, -1, src)), "n0 is -1")
	require.ErrorContains(t, errorOf(channel.Noise(nil, 1, 1, nil)), "src is nil")
	require.ErrorContains(t, errorOf(channel.AddNoise(x[1:], x[:3], 1, src)), "overlaps")
	require.ErrorContains(t, errorOf(channel.AddNoise(nil, []complex128{cmplx.Inf()}, 1, src)), "x[0]")
}

func TestAntennaNoiseIsNoiseOnEachInTurn(t *testing.T) {
	x, r := [][]complex128{{1, 2, 3}, {4, 5, 6}}, testkit.Rand(1)
	want := [][]complex128{testkit.Must(channel.AddNoise(nil, x[0], 0.1, r)), testkit.Must(channel.AddNoise(nil, x[1], 0.1, r))}
	require.Equal(t, want, testkit.Must(channel.AddAntennaNoise(nil, x, 0.1, testkit.Rand(1))))
	require.Equal(t, want, testkit.Must(channel.AddAntennaNoise(x, x, 0.1, testkit.Rand(1))))
	_, err := channel.AddAntennaNoise(nil, [][]complex128{{1}, {}}, 0.1, r)
	require.ErrorContains(t, err, "x[1] has 0 samples")
}
