package modem_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func cubicMap(x float64) float64    { return 4*x*x*x - 3*x }
func logisticMap(x float64) float64 { return 4 * x * (1 - x) }
func tentMap(x float64) float64     { return 1 - 2*math.Abs(x) }

// requireBroadband modulates the next 4096 values and averages the spectra of
// 128 blocks of 32. A white signal has 1 ± 0.09 in each bin, and a tone has 32
// in one.
func requireBroadband(t *testing.T, chaos *modem.Chaos) {
	t.Helper()
	const bins, blocks = 32, 128
	carrier := testkit.Must(testkit.Must(modem.NewFM(0.5)).Modulate(nil, testkit.Must(chaos.Next(nil, bins*blocks))))
	power, fft := make([]float64, bins), fourier.NewCmplxFFT(bins)
	for block := range slices.Chunk(carrier, bins) {
		for i, v := range fft.Coefficients(nil, block) {
			power[i] += real(v*cmplx.Conj(v)) / (bins * blocks)
		}
	}
	require.Less(t, slices.Max(power), 8.0)
	require.Greater(t, slices.Min(power), 0.1)
}

func TestChaosFollowsItsMap(t *testing.T) {
	for name, c := range map[string]struct {
		cfg    modem.ChaosConfig
		scaled func(float64) float64
	}{
		"cubic":    {modem.ChaosConfig{Start: 0.3}, cubicMap},
		"tent":     {modem.ChaosConfig{Map: tentMap, Start: 0.3}, tentMap},
		"logistic": {modem.ChaosConfig{Map: logisticMap, Max: 1, Start: 0.65}, func(x float64) float64 { return 1 - 2*x*x }},
	} {
		last := 0.3
		for _, x := range testkit.Must(testkit.Must(modem.NewChaos(c.cfg)).Next(nil, 2000)) {
			require.InDelta(t, c.scaled(last), x, 2e-13, name)
			last = x
		}
	}
}

func TestCubicChaosHasTheArcsineLaw(t *testing.T) {
	const n = 100_000
	var mean, square, lagOne, last float64
	for _, x := range testkit.Must(testkit.Must(modem.NewChaos(modem.ChaosConfig{})).Next(nil, n)) {
		mean, square, lagOne, last = mean+x/n, square+x*x/n, lagOne+x*last/n, x
	}
	testkit.Agree(t, 0, 0, mean, math.Sqrt(0.5/n))
	testkit.Agree(t, 0.5, 0, square, math.Sqrt(0.125/n))
	testkit.Agree(t, 0, 0, lagOne, math.Sqrt(0.25/n))
}

func TestChaosLeavesFixedPointsAndCycles(t *testing.T) {
	starts := []modem.ChaosConfig{
		{Start: 0}, {Start: 1}, {Start: -1}, {Start: 0.5}, {Start: 0.5 + 1e-9}, {Start: 1e-300},
		{Start: math.Sqrt(0.5)}, // period two
		{Map: cubicMap, Start: 1},
		{Map: logisticMap, Max: 1}, {Map: logisticMap, Max: 1, Start: 0.75}, {Map: logisticMap, Max: 1, Start: 0.5},
		{Map: tentMap, Start: 0.3}, {Map: tentMap, Start: -1},
	}
	for _, cfg := range starts {
		requireBroadband(t, testkit.Must(modem.NewChaos(cfg)))
	}
}

func TestChaosLeavesEvenAStableFixedPoint(t *testing.T) {
	chaos := testkit.Must(modem.NewChaos(modem.ChaosConfig{Map: func(x float64) float64 { return x / 2 }}))
	for run := range slices.Chunk(testkit.Must(chaos.Next(nil, 2000)), 200) {
		require.Greater(t, slices.Max(run)-slices.Min(run), 0.1)
	}
}

func TestChaosIsBroadbandAfterTwentyMillionSamples(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	// Plain iteration from this start sticks at -1 after 12,561,881 steps.
	chaos := testkit.Must(modem.NewChaos(modem.ChaosConfig{Start: 0.3}))
	var x []float64
	for range 2000 {
		x = testkit.Must(chaos.Next(x, 10_000))
		require.NotEqual(t, x[0], x[1])
	}
	requireBroadband(t, chaos)
}

func TestChaosAndFMIgnoreHowCallsAreSplit(t *testing.T) {
	chaos, fm := testkit.Must(modem.NewChaos(modem.ChaosConfig{Start: 0.1})), testkit.Must(modem.NewFM(0.3))
	next := func(n int) []complex128 { return testkit.Must(fm.Modulate(nil, testkit.Must(chaos.Next(nil, n)))) }
	whole := next(300)
	chaos.Reset()
	fm.Reset()
	require.Equal(t, whole, slices.Concat(next(1), next(0), next(199), next(100)))
}

func TestFMIntegratesItsInput(t *testing.T) {
	r := testkit.Rand(1)
	for _, deviation := range []float64{1e-3, 0.125, 0.5, 2, 7.3} {
		x, want := []float64{1, -1, 0.5, 0}, []complex128{}
		for range 1000 {
			x = append(x, 2*r.Float64()-1)
		}
		var turns float64
		for _, v := range x {
			turns = math.Remainder(turns+deviation*v, 1)
			want = append(want, cmplx.Rect(1, 2*math.Pi*turns))
		}
		got := testkit.Must(testkit.Must(modem.NewFM(deviation)).Modulate(nil, x))
		testkit.Near(t, want, got, 1e-12)
		for _, v := range got {
			require.InDelta(t, 1, cmplx.Abs(v), 1e-15)
		}
	}
}

func TestChaosAndFMRefuseBadInput(t *testing.T) {
	for cause, cfg := range map[string]modem.ChaosConfig{
		"the start is 1.5, want -1 to 1": {Start: 1.5},
		"the start is NaN":               {Start: math.NaN()},
		"for the cubic map":              {Max: 1},
		"more than Min":                  {Map: tentMap, Min: 1, Max: -1},
		"Max is +Inf":                    {Map: tentMap, Max: math.Inf(1)},
	} {
		_, err := modem.NewChaos(cfg)
		require.ErrorContains(t, err, cause)
	}
	_, err := testkit.Must(modem.NewChaos(modem.ChaosConfig{Map: logisticMap, Start: -0.5})).Next(nil, 9)
	require.EqualError(t, err, "modem: Map(-0.5) is -3, want -1 to 1")
	_, err = testkit.Must(modem.NewChaos(modem.ChaosConfig{Map: math.Sqrt, Start: -0.5})).Next(nil, 9)
	require.ErrorContains(t, err, "is NaN")
	_, err = modem.NewFM(0)
	require.ErrorContains(t, err, "deviation is 0")
	_, err = testkit.Must(modem.NewFM(1)).Modulate(nil, []float64{0, math.NaN()})
	require.ErrorContains(t, err, "x[1] is NaN")
}
