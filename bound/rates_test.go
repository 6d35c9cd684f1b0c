package bound_test

import (
	"errors"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

type exactRates func(size int, fading *bound.Fading, n0 float64) (bound.Rates, error)

var allExactRates = map[string]exactRates{
	"PSK": bound.PSK, "QAM": bound.QAM, "CoherentFSK": bound.CoherentFSK, "NoncoherentFSK": bound.NoncoherentFSK,
}

func TestPublishedRates(t *testing.T) {
	none := bound.NoFading()
	nakagami := func(m float64) *bound.Fading { return testkit.Must(bound.Nakagami(m, 1)) }
	for _, c := range []struct {
		rates    exactRates
		size     int
		fading   *bound.Fading
		n0, want float64
	}{
		{bound.PSK, 2, none, 1, 0.078650},
		{bound.PSK, 2, none, math.Pow(10, -0.6), 2.3883e-3},
		{bound.QAM, 16, none, 0.025, 1.7542e-3},
		{bound.PSK, 2, testkit.Must(bound.Rayleigh(1)), 0.1, 0.023269},
		{bound.PSK, 2, testkit.Must(bound.Rician(0, 1)), 0.1, 0.023269},
		{bound.PSK, 2, testkit.Must(bound.Rician(math.Inf(1), 1)), 1, 0.078650},
		{bound.PSK, 2, nakagami(0.5), 0.1, 0.070024},
		{bound.PSK, 2, nakagami(0.75), 0.1, 0.038351},
		{bound.PSK, 2, nakagami(2), 0.1, 0.0055282},
	} {
		require.InEpsilon(t, c.want, testkit.Must(c.rates(c.size, c.fading, c.n0)).BER, 4e-5)
	}
}

func TestClosedFormsAtEveryDepth(t *testing.T) {
	none := bound.NoFading()
	for _, snr := range []float64{1e-12, 1e-4, 0.3, 5, 80, 680} {
		q := math.Erfc(math.Sqrt(snr)) / 2
		require.InEpsilon(t, q, testkit.Must(bound.PSK(2, none, 1/snr)).BER, 1e-11)
		require.InEpsilon(t, q, testkit.Must(bound.CoherentFSK(2, none, 0.5/snr)).BER, 1e-11)
		require.InEpsilon(t, math.Exp(-snr)/2, testkit.Must(bound.NoncoherentFSK(2, none, 0.5/snr)).BER, 1e-11)
		for _, rates := range []exactRates{bound.PSK, bound.QAM} {
			got := testkit.Must(rates(4, none, 0.5/snr))
			require.InEpsilon(t, q, got.BER, 1e-11)
			require.InEpsilon(t, 2*q-q*q, got.SER, 1e-11)
		}
	}
	for _, l := range []int{1, 2, 10} {
		for _, snr := range []float64{1e-9, 1, 1e3, 1e29} {
			combined := func(p float64) (sum float64) {
				for k := range l {
					sum += float64(combin.Binomial(l-1+k, k)) * math.Pow(1-p, float64(k))
				}
				return sum * math.Pow(p, float64(l))
			}
			fading := testkit.Must(bound.Rayleigh(l))
			bpsk := 0.5 / (1 + snr) / (1 + math.Sqrt(snr/(1+snr)))
			require.InEpsilon(t, combined(bpsk), testkit.Must(bound.PSK(2, fading, 1/snr)).BER, 1e-11)
			require.InEpsilon(t, combined(1/(2+snr)), testkit.Must(bound.NoncoherentFSK(2, fading, 1/snr)).BER, 1e-11)
		}
	}
}

// The textbook sum for one Rayleigh branch, with enough bits to survive its
// cancellation.
func TestNoncoherentFSKMatchesTheAlternatingSum(t *testing.T) {
	for _, size := range []int{4, 64, 1024} {
		for _, snr := range []float64{1e-3, 10, 1e6, 1e299} {
			number := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(1300) }
			sum, binomial := number(0), number(-1)
			for k := 1.0; k < float64(size); k++ {
				binomial.Mul(binomial, number(k-float64(size))).Quo(binomial, number(k))
				term := number(snr)
				sum.Add(sum, term.Quo(binomial, term.Mul(term, number(k)).Add(term, number(1+k))))
			}
			want, _ := sum.Float64()
			require.InEpsilon(t, want, testkit.Must(bound.NoncoherentFSK(size, testkit.Must(bound.Rayleigh(1)), 1/snr)).SER, 1e-11)
		}
	}
	for _, snr := range []float64{0.1, 30, 1370} {
		want := 1.5*math.Exp(-snr/2) - math.Exp(-2*snr/3) + math.Exp(-3*snr/4)/4
		require.InEpsilon(t, want, testkit.Must(bound.NoncoherentFSK(4, bound.NoFading(), 1/snr)).SER, 1e-10)
	}
}

// Far above the threshold, rivals win one at a time.
func TestFSKMeetsItsUnionBoundAtHighSNR(t *testing.T) {
	for _, fading := range []*bound.Fading{
		testkit.Must(bound.Rician(math.Inf(1), 3)), testkit.Must(bound.Rician(2000, 3)), testkit.Must(bound.Nakagami(1e6, 3)),
	} {
		for _, rates := range []exactRates{bound.CoherentFSK, bound.NoncoherentFSK} {
			require.InEpsilon(t, 15*testkit.Must(rates(2, fading, 0.0025)).SER, testkit.Must(rates(16, fading, 0.0025)).SER, 1e-9)
		}
	}
	many := testkit.Must(bound.Rayleigh(1024))
	require.InEpsilon(t, 15*testkit.Must(bound.NoncoherentFSK(2, many, 0.3)).SER, testkit.Must(bound.NoncoherentFSK(16, many, 0.3)).SER, 1e-9)
}

func TestCoherentFSKIsTheMeanOverTheGain(t *testing.T) {
	want := quad.Fixed(func(r float64) float64 { // the envelope at m = 0.5 is half-normal
		return math.Sqrt(2/math.Pi) * math.Exp(-r*r/2) * testkit.Must(bound.CoherentFSK(1024, bound.NoFading(), 0.1/(r*r))).SER
	}, 0, 6, 200, nil, 0)
	require.InEpsilon(t, want, testkit.Must(bound.CoherentFSK(1024, testkit.Must(bound.Nakagami(0.5, 1)), 0.1)).SER, 1e-10)
}

func TestRatesMatchSimulatedRicianDiversity(t *testing.T) {
	const k, branches, size, n0 = 2.0, 2, 16, 0.3
	trials := 40000
	if testing.Short() {
		trials = 4000
	}
	r := testkit.Rand(1)
	constellations := map[string]*modem.Constellation{"PSK": testkit.Must(modem.NewPSK(size)), "QAM": testkit.Must(modem.NewQAM(size))}
	for name, rates := range allExactRates {
		sent, got := make([]int, trials), make([]int, trials)
		for i := range sent {
			h := testkit.Gaussian(r, branches)
			for l := range h {
				h[l] = (h[l] + complex(math.Sqrt(k), 0)) / complex(math.Sqrt(k+1), 0)
			}
			receive := func(x complex128) (estimate complex128, energy float64) {
				var gain complex128
				for l, w := range testkit.Gaussian(r, branches) {
					y := h[l]*x + w*complex(math.Sqrt(n0), 0)
					estimate, gain, energy = estimate+cmplx.Conj(h[l])*y, gain+cmplx.Conj(h[l])*h[l], energy+real(y*cmplx.Conj(y))
				}
				return estimate / gain, energy
			}
			sent[i] = r.IntN(size)
			if c := constellations[name]; c != nil {
				estimate, _ := receive(c.Points()[sent[i]])
				got[i] = testkit.Must(c.Slice(nil, []complex128{estimate}))[0]
				continue
			}
			best := math.Inf(-1)
			for tone := range size {
				var x complex128
				if tone == sent[i] {
					x = 1
				}
				estimate, metric := receive(x)
				if name == "CoherentFSK" {
					metric = real(estimate)
				}
				if metric > best {
					best, got[i] = metric, tone
				}
			}
		}
		want := testkit.Must(rates(size, testkit.Must(bound.Rician(k, branches)), n0))
		agree := func(want float64, count func(counts, sent, got []int) error) {
			counts, values := make([]int, trials), make([]float64, trials)
			require.NoError(t, count(counts, sent, got))
			for i, c := range counts {
				values[i] = float64(c)
			}
			mean, deviation := stat.MeanStdDev(values, nil)
			testkit.Agree(t, want, 0, mean, deviation/math.Sqrt(float64(trials)))
		}
		agree(4*want.BER, modem.CountBitErrors)
		agree(want.SER, modem.CountSymbolErrors)
	}
}

func TestZeroForcingMatchesProjectedChannels(t *testing.T) {
	const rx, n0 = 3, 0.5
	r, values := testkit.Rand(2), make([]float64, 20000)
	dot := func(a, b []complex128) (sum complex128) {
		for i := range a {
			sum += cmplx.Conj(a[i]) * b[i]
		}
		return sum
	}
	for i := range values {
		a, b := testkit.Gaussian(r, rx), testkit.Gaussian(r, rx)
		values[i] = math.Erfc(math.Sqrt(real(dot(a, a)-dot(a, b)*dot(b, a)/dot(b, b))/n0)) / 2
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	want := testkit.Must(bound.PSK(2, testkit.Must(bound.ZeroForcing(2, rx)), n0))
	testkit.Agree(t, want.BER, 0, mean, deviation/math.Sqrt(float64(len(values))))
}

func TestRatesRunFromZeroToGuessing(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for _, fading := range []*bound.Fading{
		bound.NoFading(), testkit.Must(bound.Nakagami(0.5, 1)), testkit.Must(bound.Nakagami(1e6, 1024)), testkit.Must(bound.Rician(1e6, 1024)),
	} {
		for name, rates := range allExactRates {
			var last bound.Rates
			for _, n0 := range []float64{0, 5e-324, 1e-60, 1, 1e60} {
				got := testkit.Must(rates(16, fading, n0))
				require.True(t, got.BER >= last.BER && got.SER >= got.BER, "%s at %g: %v", name, n0, got)
				last = got
			}
			require.InDelta(t, 0.5, last.BER, 1e-6, name)
			require.InDelta(t, 15.0/16, last.SER, 1e-6, name)
		}
	}
}

func TestRequiredN0InvertsARate(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		m, target := 0.5+5*r.Float64(), math.Pow(10, -1-20*r.Float64())
		fading := testkit.Must(bound.Nakagami(m, 1))
		n0, err := bound.RequiredN0(target, func(n0 float64) (float64, error) {
			rates, err := bound.NoncoherentFSK(2, fading, n0)
			return rates.SER, err
		})
		require.NoError(t, err)
		require.InEpsilon(t, 1/(2*m*(math.Pow(2*target, -1/m)-1)), n0, 1e-11)
	})
}

func TestRatesRefuseBadArguments(t *testing.T) {
	refuses := func(_ any, err error) string { require.Error(t, err); return err.Error() }
	for _, rates := range allExactRates {
		require.Contains(t, refuses(rates(3, bound.NoFading(), 1)), "size is 3")
		require.Contains(t, refuses(rates(0, bound.NoFading(), 1)), "size is 0")
		require.Contains(t, refuses(rates(4, nil, 1)), "Fading is nil")
		require.Contains(t, refuses(rates(4, bound.NoFading(), math.NaN())), "n0 is NaN")
	}
	require.Contains(t, refuses(bound.Nakagami(0.4, 1)), "m is 0.4")
	require.Contains(t, refuses(bound.Rician(-1, 1)), "k is -1")
	require.Contains(t, refuses(bound.ZeroForcing(3, 2)), "rx is 2")
	constant := func(v float64, err error) func(float64) (float64, error) {
		return func(float64) (float64, error) { return v, err }
	}
	require.Contains(t, refuses(bound.RequiredN0(0.1, constant(0.2, nil))), "passes")
	require.Contains(t, refuses(bound.RequiredN0(0.1, constant(0, nil))), "passes")
	require.Contains(t, refuses(bound.RequiredN0(0.1, constant(math.NaN(), nil))), "NaN")
	require.Equal(t, "broken", refuses(bound.RequiredN0(0.1, constant(0, errors.New("broken")))))
}
