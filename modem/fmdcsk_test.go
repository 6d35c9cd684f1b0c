package modem_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/cmplxs"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func TestFMDCSKSendsThePapersWaveform(t *testing.T) {
	const segment = 3
	w := [4][4]complex128{{1, 1, 1, 1}, {1, -1, 1, -1}, {1, 1, -1, -1}, {1, -1, -1, 1}} // (3-2)
	start := modem.ChaosConfig{Start: 0.3}
	frequency := testkit.Must(testkit.Must(modem.NewChaos(start)).Next(nil, 4*segment))
	carrier := testkit.Must(testkit.Must(modem.NewFM(0.2)).Modulate(nil, frequency))
	var want []complex128
	for s, rows := range [][2]int{{0, 2}, {0, 3}, {1, 2}, {1, 3}} {
		for i := range 4 {
			for _, c := range carrier[s*segment:][:segment] {
				want = append(want, (w[rows[0]][i]+w[rows[1]][i])*c/cmplx.Sqrt(4*segment))
			}
		}
	}
	m := testkit.Must(modem.NewFMDCSK(modem.FMDCSKConfig{Streams: 2, Spread: 4 * segment, Chaos: start, Deviation: 0.2}))
	labels := []int{1, 1, 1, 0, 0, 1, 0, 0}
	testkit.Near(t, want, testkit.Must(m.Modulate(nil, labels)), 1e-15)

	m.Reset()
	testkit.Near(t, want, slices.Concat(testkit.Must(m.Modulate(nil, labels[:2])), testkit.Must(m.Modulate(nil, labels[2:]))), 1e-15)
	require.NoError(t, m.Restart(0.3))
	testkit.Near(t, want, testkit.Must(m.Modulate(nil, labels)), 1e-15)
}

// Every user has its own carrier and its own flat channel, up to 60 dB apart.
func TestFMDCSKUsersShareAWalshSet(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
			const symbols = 3
			streams, users, rx := 1<<r.IntN(4), 1+r.IntN(4), 1+r.IntN(3)
			spread := 2 * streams * []int{1: 1, 2, 4, 4}[users] * (1 + r.IntN(9))
			y := make([][]complex128, rx)
			for n := range y {
				y[n] = make([]complex128, symbols*spread)
			}
			modems, sent, gain := make([]*modem.FMDCSK, users), make([][]int, users), make([]float64, users)
			for u := range modems {
				modems[u] = testkit.Must(modem.NewFMDCSK(modem.FMDCSKConfig{
					Streams: streams, Spread: spread, Users: users, User: u, Chaos: modem.ChaosConfig{Start: r.Float64()},
				}))
				sent[u] = testkit.Must(modem.RandomLabels(nil, symbols*streams, 1, r))
				x := testkit.Must(modems[u].Modulate(nil, sent[u]))
				require.InDelta(t, math.Sqrt(float64(len(sent[u]))), cmplxs.Norm(x, 2), 1e-12, "unit energy a bit")
				h := testkit.Gaussian(r, rx)
				cmplxs.ScaleReal(math.Pow(1e-3, r.Float64()), h)
				for n := range y {
					cmplxs.AddScaled(y[n], h[n], x)
				}
				gain[u] = math.Pow(cmplxs.Norm(h, 2), 2)
			}
			for u, m := range modems {
				require.Equal(t, sent[u], testkit.Must(m.Demodulate(nil, y)))
				var want []float64
				for _, bit := range sent[u] {
					want = append(want, gain[u]*float64(bit), gain[u]*float64(1-bit))
				}
				require.InDeltaSlice(t, want, testkit.Must(m.Energies(nil, y)), 1e-9*gain[u])
			}
		})
	})
}

// With a segment of one sample on one antenna, FM-DCSK is noncoherent
// orthogonal signalling, whose error rate is exp(-Eb/2N0)/2.
func TestFMDCSKMeetsNoncoherentTheory(t *testing.T) {
	const bits, ebN0 = 40_000, 4.0
	r := testkit.Rand(3)
	m := testkit.Must(modem.NewFMDCSK(modem.FMDCSKConfig{Streams: 4, Spread: 8}))
	sent := testkit.Must(modem.RandomLabels(nil, bits, 1, r))
	x := testkit.Must(m.Modulate(nil, sent))
	y := [][]complex128{slices.Clone(x)}
	cmplxs.AddScaled(y[0], cmplx.Sqrt(1/ebN0), testkit.Gaussian(r, len(x)))
	got, errors := testkit.Must(m.Demodulate(nil, y)), []int{0}
	require.NoError(t, modem.CountBitErrors(errors, sent, got))
	want := math.Exp(-ebN0/2) / 2
	testkit.Agree(t, want, 0, float64(errors[0])/bits, math.Sqrt(want*(1-want)/bits))

	x, got, y[0] = testkit.Must(m.Modulate(x, sent[:8])), got[:8], y[0][:16]
	testkit.NoAllocs(t, func() { x, got = testkit.Must(m.Modulate(x, sent[:8])), testkit.Must(m.Demodulate(got, y)) })
}

func TestFMDCSKRefusesBadInput(t *testing.T) {
	for cause, cfg := range map[string]modem.FMDCSKConfig{
		"Spread is 100, want a multiple of 8 to fit 4 substreams": {Streams: 4, Spread: 100},
		"Spread is 4, want a multiple of 8":                       {Streams: 4, Spread: 4},
		"Spread is 12, want a multiple of 8 to fit 3 substreams":  {Users: 3, Spread: 12},
		"Spread is 0":                       {},
		"Streams is 3, want a power of two": {Streams: 3, Spread: 12},
		"User is 2, want 0 to 1":            {Users: 2, User: 2, Spread: 8},
		"deviation is -1":                   {Spread: 8, Deviation: -1},
		"start is 2":                        {Spread: 8, Chaos: modem.ChaosConfig{Start: 2}},
	} {
		_, err := modem.NewFMDCSK(cfg)
		require.ErrorContains(t, err, cause)
	}
	m, y := testkit.Must(modem.NewFMDCSK(modem.FMDCSKConfig{Streams: 2, Spread: 4})), make([]complex128, 8)
	for cause, y := range map[string][][]complex128{
		"y[1] has 4 samples, want 8 as on antenna 0": {y, y[:4]},
		"has length 6, want a multiple of 4":         {y[:6]},
		"antennas in y is 0":                         nil,
		"y[0][1] is (NaN":                            {{0, cmplx.NaN(), 0, 0}},
	} {
		_, err := m.Demodulate(nil, y)
		require.ErrorContains(t, err, cause)
		_, err = m.Energies(nil, y)
		require.ErrorContains(t, err, cause)
	}
	_, err := m.Modulate(nil, []int{0, 2})
	require.ErrorContains(t, err, "labels[1] is 2")
	_, err = m.Modulate(nil, []int{0})
	require.ErrorContains(t, err, "multiple of 2")
}
