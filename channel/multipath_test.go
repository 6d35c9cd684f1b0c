package channel_test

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

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
)

func uniformMultipath(tx, rx, paths int, spacing float64) *channel.Multipath {
	profile := testkit.Must(channel.UniformProfile(paths, spacing))
	return testkit.Must(channel.NewMultipath(channel.MultipathConfig{Tx: tx, Rx: rx, Profile: profile}))
}

func TestMultipathConvolvesHoweverTheInputIsSplit(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		r := testkit.Rand(1)
		for _, c := range []struct{ tx, rx, paths, spacing int }{{1, 1, 1, 1}, {1, 1, 16, 1}, {2, 3, 5, 2}, {3, 2, 3, 1}, {1, 2, 2, 300}} {
			m := uniformMultipath(c.tx, c.rx, c.paths, float64(c.spacing))
			require.Equal(t, (c.paths-1)*c.spacing+1, m.Len())
			require.Zero(t, m.Latency())
			taps, x := testkit.Must(m.Draw(nil, 1, r)), randomSignal(r, c.tx, 601)
			taps[len(taps)/2] = 1i // taps need not follow the profile
			y := testkit.Must(m.Apply(nil, taps, x))
			requireConvolution(t, y, x, func(int) []complex128 { return taps })
			m.Reset()
			require.Equal(t, y, inPieces(r, x, func(x [][]complex128) ([][]complex128, error) { return m.Apply(nil, taps, x) }))
		}
	})
}

func TestMultipathKeepsItsPastUnderNewTaps(t *testing.T) {
	m := uniformMultipath(1, 1, 2, 1)
	require.Equal(t, [][]complex128{{0}}, testkit.Must(m.Apply(nil, []complex128{0, 0}, [][]complex128{{3}})))
	require.Error(t, errorOf(m.Apply(nil, []complex128{1, 1}, [][]complex128{{cmplx.NaN()}})))
	require.Equal(t, [][]complex128{{7}}, testkit.Must(m.Apply(nil, []complex128{1, 2}, [][]complex128{{1}})))
}

func TestResponseIsTheDFTOfTheTaps(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		tx, rx, length, size := 1+r.IntN(3), 1+r.IntN(3), 1+r.IntN(12), 1+r.IntN(33)
		m, links := uniformMultipath(tx, rx, length, 1), tx*rx
		taps := testkit.Must(m.Draw(nil, 2, r))
		want := make([]complex128, 2*size*links)
		for i := range want {
			set, k := i/links/size, i/links%size
			for l := range length {
				want[i] += taps[(set*length+l)*links+i%links] * cmplx.Rect(1, -2*math.Pi*float64(k*l)/float64(size))
			}
		}
		testkit.Near(t, want, testkit.Must(m.Response(nil, taps, size)), 1e-12)
	})
}

func TestMultipathPowersFollowTheProfile(t *testing.T) {
	m := testkit.Must(channel.NewMultipath(siso(
		channel.Path{Delay: 3, Power: 1}, channel.Path{Power: 5, K: 4}, channel.Path{Delay: 3, Power: 4})))
	n := trials(30_000)
	h := testkit.Must(m.Draw(nil, n, testkit.Rand(1)))
	for l, want := range []float64{0.5, 0, 0, 0.5} {
		requireMean(t, want, n, func(i int) float64 { return powerOf(h[4*i+l]) })
	}
	requireComplexMean(t, complex(math.Sqrt(0.4), 0), n, func(i int) complex128 { return h[4*i] })
	requireComplexMean(t, 0, n-1, func(i int) complex128 { return h[4*i+3] * cmplx.Conj(h[4*i+7]) })
}

func TestCovarianceIsThatOfTheDraws(t *testing.T) {
	cfg := siso(channel.Path{Power: 1, K: 1}, channel.Path{Delay: 0.4, Power: 2}, channel.Path{Delay: 1.7, Power: 1, K: 3})
	m := testkit.Must(channel.NewMultipath(cfg))
	n, c := trials(10_000), testkit.Must(m.Covariance())
	h := testkit.Must(m.Draw(nil, n, testkit.Rand(1)))
	for a := m.Latency() - 1; a < m.Latency()+4; a++ {
		for b := m.Latency() - 1; b < m.Latency()+4; b++ {
			requireComplexMean(t, c.At(a, b), n, func(i int) complex128 { return h[i*m.Len()+a] * cmplx.Conj(h[i*m.Len()+b]) })
		}
	}
	require.Equal(t, c, testkit.Must(drawnJakes(cfg, 0.1, 1).Covariance()))
}

func fixedPath(delay float64) (*channel.Multipath, []complex128) {
	m := testkit.Must(channel.NewMultipath(siso(channel.Path{Delay: delay, Power: 1, K: math.Inf(1)})))
	return m, testkit.Must(m.Draw(nil, 1, testkit.Rand(1)))
}

func TestHalfSampleDelayHasTwoEqualMainTaps(t *testing.T) {
	m, taps := fixedPath(0.5)
	require.Equal(t, 11, m.Latency())
	require.Equal(t, taps[11], taps[12])
	require.InDelta(t, 0.6366, real(taps[11]), 0.003)
}

func TestFractionalDelayHasUnitEnergyAndLinearPhase(t *testing.T) {
	for _, delay := range []float64{1e-7, 2e-6, 0.01, 0.1, 0.25, 0.4, 0.5, 0.77, 0.999998, 3.5, 40.3} {
		m, taps := fixedPath(delay)
		require.InDelta(t, 1, cmplxs.Norm(taps, 2), 1e-12)
		for k, h := range testkit.Must(m.Response(nil, taps, 200)) {
			f := math.Remainder(float64(k)/200, 1)
			require.Less(t, 10*math.Log10(powerOf(h)), 2.0)
			if math.Abs(f) <= 0.4 {
				want := cmplx.Rect(1, -2*math.Pi*f*(delay+float64(m.Latency())))
				require.Less(t, cmplx.Abs(h-want), 0.017, "0.15 dB, at delay %g and frequency %g", delay, f)
			}
		}
	}
}

func TestMultipathDoesNotAllocate(t *testing.T) {
	m, r := uniformMultipath(2, 3, 4, 1.5), testkit.Rand(1)
	var taps, response []complex128
	var y [][]complex128
	x := randomSignal(r, 2, 333)
	testkit.NoAllocs(t, func() {
		m.Reset()
		taps = testkit.Must(m.Draw(taps, 1, r))
		y = testkit.Must(m.Apply(y, taps, x))
		response = testkit.Must(m.Response(response, taps, 64))
	})
}

func TestMultipathRefuses(t *testing.T) {
	for message, cfg := range map[string]channel.MultipathConfig{
		"len(Profile) is 0":        siso(),
		"Profile has power 0":      siso(channel.Path{}),
		"to 65536, in Profile[1]":  siso(channel.Path{Power: 1}, channel.Path{Delay: -1}),
		"Power is NaN":             siso(channel.Path{Power: math.NaN()}),
		"K is -1":                  siso(channel.Path{Power: 1, K: -1}),
		"DirectShift is 2":         siso(channel.Path{Power: 1, DirectShift: 2}),
		"Rx is 0":                  {Tx: 1, Profile: channel.Profile{{Power: 1}}},
		"taps for each of 1048576": {Tx: 1024, Rx: 1024, Profile: channel.Profile{{Delay: 65536, Power: 1}}},
	} {
		require.ErrorContains(t, errorOf(channel.NewMultipath(cfg)), message)
		require.ErrorContains(t, errorOf(channel.NewJakes(cfg, 0)), message)
	}
	m, taps, x := uniformMultipath(1, 1, 2, 1), []complex128{1, 2}, [][]complex128{{1, 2}}
	require.ErrorContains(t, errorOf(m.Apply(nil, taps[:1], x)), "taps has length 1, want 2")
	require.ErrorContains(t, errorOf(m.Apply(nil, taps, nil)), "x has 0 antennas")
	require.ErrorContains(t, errorOf(m.Apply(x, taps, x)), "overlaps x")
	require.ErrorContains(t, errorOf(m.Apply([][]complex128{taps}, taps, x)), "overlaps taps")
	require.ErrorContains(t, errorOf(m.Response(nil, taps, 0)), "size is 0")
	require.ErrorContains(t, errorOf(m.Draw(nil, -1, testkit.Rand(1))), "-1")
	require.ErrorContains(t, errorOf(new(channel.Multipath).Covariance()), "nil or zero")
	require.ErrorContains(t, errorOf(channel.UniformProfile(3, 1e5)), "spacing")

	const long = 1 << 16
	dense, silence := slices.Repeat([]complex128{1}, long), [][]complex128{make([]complex128, 16*long+1)}
	require.ErrorContains(t, errorOf(uniformMultipath(1, 1, long, 1).Apply(nil, dense, silence)), "at most 1048576 in one call")
}

func BenchmarkMultipath(b *testing.B) {
	for _, c := range []struct{ tx, rx, paths, n int }{{1, 1, 16, 4096}, {1, 1, 16, 64}, {1, 1, 3, 256}, {2, 2, 16, 144}, {4, 4, 16, 288}} {
		m, r := uniformMultipath(c.tx, c.rx, c.paths, 1), testkit.Rand(1)
		taps, x, y := testkit.Must(m.Draw(nil, 1, r)), randomSignal(r, c.tx, c.n), randomSignal(r, c.rx, c.n)
		var response []complex128
		run := func(name string, f func()) {
			b.Run(fmt.Sprintf("%dx%d/taps=%d/n=%d/%s", c.tx, c.rx, c.paths, c.n, name), func(b *testing.B) {
				for b.Loop() {
					f()
				}
			})
		}
		run("Apply", func() { testkit.Must(m.Apply(y, taps, x)) })
		run("Draw", func() { testkit.Must(m.Draw(taps, 1, r)) })
		run("Response128", func() { response = testkit.Must(m.Response(response, taps, 128)) })
	}
}
