package channel_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/cmplxs"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
)

func drawnJakes(cfg channel.MultipathConfig, doppler float64, seed uint64) *channel.Jakes {
	j := testkit.Must(channel.NewJakes(cfg, doppler))
	if err := j.Draw(testkit.Rand(seed)); err != nil {
		panic(err)
	}
	return j
}

// fading returns the next n gains of a channel of one tap.
func fading(j *channel.Jakes, n int) []complex128 {
	return testkit.Must(j.Apply(nil, [][]complex128{slices.Repeat([]complex128{1}, n)}))[0]
}

func TestJakesAutocorrelationOverDraws(t *testing.T) {
	// Antennas stand in for most draws: they are uncorrelated.
	cfg := siso(channel.Path{Power: 1})
	cfg.Rx = 20
	for _, scale := range []int{1, 70} { // a knot at every sample, and at every 35th
		j, src := drawnJakes(cfg, 0.01/float64(scale), 1), testkit.Rand(2)
		lags := map[int]float64{0: 1, 10: 0.9037, 20: 0.6425, 61: -0.4028}
		h := map[int][]complex128{}
		for range trials(1000) {
			require.NoError(t, j.Draw(src))
			for lag := range lags {
				h[lag] = append(h[lag], testkit.Must(j.Taps(nil, (1000+lag)*scale+1))...)
			}
		}
		n := len(h[0])
		for lag, want := range lags {
			requireComplexMean(t, complex(want, 0), n, func(i int) complex128 { return h[lag][i] * cmplx.Conj(h[0][i]) })
			requireComplexMean(t, 0, n, func(i int) complex128 { return h[lag][i] * h[0][i] }) // I and Q are alike and uncorrelated
		}
		requireRate(t, 1-math.Exp(-0.1), n, func(i int) bool { return powerOf(h[0][i]) < 0.1 })
		requireComplexMean(t, 0, n-1, func(i int) complex128 { return h[0][i] * cmplx.Conj(h[0][i+1]) })
		requireComplexMean(t, 0, n-cfg.Rx, func(i int) complex128 { return h[0][i] * cmplx.Conj(h[0][i+cfg.Rx]) })
	}
}

func TestJakesAutocorrelationAlongOneDraw(t *testing.T) {
	const doppler, stretch = 0.1, 1000 // stretches of 100 periods are all but independent
	n := trials(300)
	h := fading(drawnJakes(siso(channel.Path{Power: 1}), doppler, 3), (n+1)*stretch)
	for _, lag := range []int{0, 1, 2, 6, 11, 36} {
		requireComplexMean(t, complex(math.J0(2*math.Pi*doppler*float64(lag)), 0), n, func(i int) complex128 {
			return cmplxs.Dot(h[i*stretch:][:stretch], h[i*stretch+lag:][:stretch]) / stretch
		})
	}
}

func TestJakesHasNoJumps(t *testing.T) {
	const doppler = 0.001
	h := fading(drawnJakes(siso(channel.Path{Power: 1}), doppler, 4), 70_000) // across two changes of ring
	for i := range len(h) - 1 {
		if step := cmplx.Abs(h[i+1] - h[i]); step > 4*math.Sqrt2*math.Pi*doppler {
			require.Failf(t, "jump", "of %g at %d, over four times the RMS step", step, i)
		}
	}
}

func TestJakesAppliesTheTapsThatItReports(t *testing.T) {
	cfg := channel.MultipathConfig{Tx: 2, Rx: 3, Profile: channel.Profile{{Power: 1, K: 2, DirectShift: -0.3}, {Delay: 2.5, Power: 1}, {Delay: 20, Power: 1}}}
	testkit.EachTier(t, func(t *testing.T) {
		r := testkit.Rand(1)
		for _, doppler := range []float64{0, 1.5e-5, 3e-4, 0.2} {
			j, x := drawnJakes(cfg, doppler, 5), randomSignal(r, 2, 350)
			y := testkit.Must(j.Apply(nil, x))
			requireConvolution(t, y, x, func(n int) []complex128 { return testkit.Must(j.Taps(nil, n)) })
			j.Reset()
			require.Equal(t, y, inPieces(r, x, func(x [][]complex128) ([][]complex128, error) {
				testkit.Must(j.Taps(nil, r.IntN(1e9)))
				return j.Apply(nil, x)
			}))
		}
	})
}

func TestJakesWithoutDopplerStandsStill(t *testing.T) {
	h := fading(drawnJakes(siso(channel.Path{Power: 1}), 0, 6), 300)
	require.NotZero(t, h[0])
	require.Equal(t, slices.Repeat(h[:1], 300), h)
}

func TestJakesDirectPartIsATone(t *testing.T) {
	got := fading(drawnJakes(siso(channel.Path{Power: 1, K: math.Inf(1), DirectShift: 0.7}), 1e-4, 7), 5000)
	want := make([]complex128, len(got))
	for n := range want {
		want[n] = cmplx.Rect(1, 2*math.Pi*0.7e-4*float64(n))
	}
	testkit.Near(t, want, got, 1e-4)
}

func TestJakesDoesNotAllocate(t *testing.T) {
	j, r := drawnJakes(siso(channel.Path{Delay: 0.3, Power: 1}), 1e-3, 1), testkit.Rand(1)
	var taps, response []complex128
	var y [][]complex128
	x := randomSignal(r, 1, 100)
	testkit.NoAllocs(t, func() {
		if j.Draw(r) != nil {
			t.Fail()
		}
		y = testkit.Must(j.Apply(y, x))
		taps = testkit.Must(j.Taps(taps, 50))
		response = testkit.Must(j.Response(response, taps, 32))
	})
}

func TestJakesRefuses(t *testing.T) {
	cfg := siso(channel.Path{Power: 1})
	require.EqualError(t, errorOf(channel.NewJakes(cfg, 70)), "channel: doppler is 70, want 0 to 0.5")
	j := testkit.Must(channel.NewJakes(cfg, 0.1))
	require.ErrorContains(t, errorOf(j.Apply(nil, [][]complex128{{1}})), "Draw first")
	require.ErrorContains(t, j.Draw(nil), "src is nil")
	require.ErrorContains(t, errorOf(drawnJakes(cfg, 0.1, 1).Taps(nil, -1)), "time is -1")
	require.ErrorContains(t, errorOf(new(channel.Jakes).Taps(nil, 0)), "nil or zero")
}

// One millisecond at 7.68 MHz and 300 Hz, on a new draw.
func BenchmarkJakes(b *testing.B) {
	const rate = 7.68e6
	for _, antennas := range []int{1, 4} {
		b.Run(fmt.Sprintf("%dx%[1]d", antennas), func(b *testing.B) {
			cfg := channel.MultipathConfig{Tx: antennas, Rx: antennas, Profile: testkit.Must(channel.TDLA.Profile(rate, 0))}
			j, r := drawnJakes(cfg, 300/rate, 1), testkit.Rand(1)
			x, y := randomSignal(r, antennas, rate/1000), randomSignal(r, antennas, rate/1000)
			for b.Loop() {
				require.NoError(b, j.Draw(r))
				testkit.Must(j.Apply(y, x))
			}
		})
	}
}
