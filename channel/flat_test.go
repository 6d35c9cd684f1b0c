package channel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
)

func drawFlat(cfg channel.FlatConfig, n int) []complex128 {
	return testkit.Must(testkit.Must(channel.NewFlat(cfg)).Draw(nil, n, testkit.Rand(1)))
}

func TestFlatRayleighPowerAndErrorRate(t *testing.T) {
	n := trials(300_000)
	f := testkit.Must(channel.NewFlat(channel.FlatConfig{Tx: 1, Rx: 1}))
	src := testkit.Rand(1)
	h := testkit.Must(f.Draw(nil, n, src))
	y := testkit.Must(f.Apply(nil, h, slices.Repeat([]complex128{1}, n)))
	y = testkit.Must(channel.AddNoise(y, y, 0.1, src))
	requireMean(t, 1, n, func(i int) float64 { return powerOf(h[i]) })
	requireRate(t, 0.023269, n, func(i int) bool { return real(y[i]/h[i]) < 0 })
}

func TestFlatRician(t *testing.T) {
	n := trials(50_000)
	h := drawFlat(channel.FlatConfig{Tx: 1, Rx: 1, K: 4}, n)
	direct := complex(math.Sqrt(0.8), 0)
	requireComplexMean(t, direct, n, func(i int) complex128 { return h[i] })
	requireMean(t, 0.2, n, func(i int) float64 { return powerOf(h[i] - direct) })

	require.Equal(t, testkit.Must(channel.Noise(nil, 6, 1, testkit.Rand(1))), drawFlat(channel.FlatConfig{Tx: 2, Rx: 3}, 1))
	require.Equal(t, []complex128{1, 1, 1, 1}, drawFlat(channel.FlatConfig{Tx: 2, Rx: 2, K: math.Inf(1)}, 1))
}

func TestFlatApplySharesVectorsOut(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		tx, rx, matrices, each := 1+r.IntN(5), 1+r.IntN(5), 1+r.IntN(9), 1+r.IntN(4)
		h, x := testkit.Gaussian(r, matrices*rx*tx), testkit.Gaussian(r, matrices*each*tx)
		want := make([]complex128, matrices*each*rx)
		for i := range want {
			for c := range tx {
				want[i] += h[(i/rx/each*rx+i%rx)*tx+c] * x[i/rx*tx+c]
			}
		}
		f := testkit.Must(channel.NewFlat(channel.FlatConfig{Tx: tx, Rx: rx}))
		testkit.Near(t, want, testkit.Must(f.Apply(nil, h, x)), 1e-13)
	})
}

func TestFlatDoesNotAllocate(t *testing.T) {
	r := testkit.Must(channel.ExponentialCorrelation(2, 0.5))
	f := testkit.Must(channel.NewFlat(channel.FlatConfig{Tx: 2, Rx: 2, K: 1, TxCorrelation: r, RxCorrelation: r}))
	var h, y []complex128
	x, src := make([]complex128, 20), testkit.Rand(1)
	testkit.NoAllocs(t, func() {
		h = testkit.Must(f.Draw(h, 10, src))
		y = testkit.Must(f.Apply(y, h, x))
	})
}

func TestFlatRefuses(t *testing.T) {
	require.ErrorContains(t, errorOf(channel.NewFlat(channel.FlatConfig{Rx: 1})), "Tx is 0")
	for _, k := range []float64{-1, math.NaN()} {
		require.ErrorContains(t, errorOf(channel.NewFlat(channel.FlatConfig{Tx: 1, Rx: 1, K: k})), "K is")
	}
	f, v := testkit.Must(channel.NewFlat(channel.FlatConfig{Tx: 2, Rx: 2})), make([]complex128, 14)
	require.ErrorContains(t, errorOf(f.Apply(nil, v[:8], v[8:])), "3 vectors for 2 matrices")
	require.ErrorContains(t, errorOf(f.Apply(v, v[:4], v[4:6])), "overlaps")
	require.ErrorContains(t, errorOf(f.Draw(nil, math.MaxInt, testkit.Rand(1))), "dst would hold")
	require.ErrorContains(t, errorOf(new(channel.Flat).Draw(nil, 1, testkit.Rand(1))), "nil or zero")
}
