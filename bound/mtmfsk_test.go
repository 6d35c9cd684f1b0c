package bound_test

import (
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func mtmfskLink(weight, bits int, fading channel.NakagamiConfig) bound.MTMFSKConfig {
	design := testkit.Must(modem.NewSteiner(weight, bits))
	fading.Tones = design.Tones()
	return bound.MTMFSKConfig{
		Modem:  testkit.Must(modem.NewMTMFSK(modem.MTMFSKConfig{Design: design, Bits: bits})),
		Fading: testkit.Must(channel.NewNakagami(fading)),
	}
}

func mtmfskSER(cfg bound.MTMFSKConfig, n0 float64) float64 {
	return testkit.Must(testkit.Must(bound.NewMTMFSK(cfg)).SER(n0))
}

// pairwiseByBigSum is the pairwise error over d branches whose gain is one gamma
// variable: a negative binomial count, against a fair binomial one.
func pairwiseByBigSum(d, shape int, scale, n0 float64) float64 {
	number := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(200) }
	total := number(0).Add(number(scale), number(2*n0))
	q, sum := number(math.Ldexp(1, 1-2*d)), number(0)
	for range shape {
		q.Mul(q, number(2*n0)).Quo(q, total)
	}
	for n := range d {
		for k := range d - n {
			term := number(0).SetInt(new(big.Int).Binomial(int64(2*d-1), int64(k)))
			sum.Add(sum, term.Mul(term, q))
		}
		q.Mul(q, number(scale)).Quo(q, total).Mul(q, number(float64(shape+n))).Quo(q, number(float64(n+1)))
	}
	p, _ := sum.Float64()
	return p
}

func TestMTMFSKKeepsItsDigitsForRepeatedAndZeroEigenvalues(t *testing.T) {
	const l, m = 6, 4
	for r, gain := range map[float64]struct {
		shape int
		scale float64
	}{0: {l * m, 1.0 / m}, 1: {m, 1.0 * l / m}} {
		cfg := mtmfskLink(3, 4, channel.NakagamiConfig{Branches: l, M: []float64{m}, Correlation: testkit.Must(channel.EqualPowerCorrelation(l, r))})
		for _, target := range []float64{1, 1e-10, 1e-100, 1e-300} {
			n0 := testkit.Must(bound.RequiredN0(target, testkit.Must(bound.NewMTMFSK(cfg)).SER))
			want := 10*pairwiseByBigSum(3*l, 3*gain.shape, gain.scale, 3*n0) + 15*pairwiseByBigSum(2*l, 2*gain.shape, gain.scale, 3*n0)
			require.InEpsilon(t, want, mtmfskSER(cfg, n0), 1e-11)
			require.InEpsilon(t, want, target, 1e-10)
		}
	}
}

// The first term of the series underflows here, though their sum does not.
func TestPairwiseSurvivesAnUnderflowingStart(t *testing.T) {
	const l, snr = 1024, 2.5
	logSum, p := math.Inf(-1), 1/(2+snr)
	for k := 0.0; k < l; k++ {
		a, _ := math.Lgamma(l + k)
		b, _ := math.Lgamma(k + 1)
		c, _ := math.Lgamma(l)
		term := a - b - c + k*math.Log1p(-p) + l*math.Log(p)
		logSum = max(logSum, term) + math.Log1p(math.Exp(-math.Abs(logSum-term)))
	}
	require.InEpsilon(t, math.Exp(logSum), testkit.Must(bound.NoncoherentFSK(2, testkit.Must(bound.Rayleigh(l)), 1/snr)).SER, 1e-10)
}

func TestMTMFSKSumsEveryPairOfUnbalancedBlocks(t *testing.T) {
	r := testkit.Rand(1)
	fading := channel.NakagamiConfig{Branches: 2, Correlation: testkit.Must(channel.EqualPowerCorrelation(2, 0.4))}
	for range 2 * 13 {
		fading.M, fading.Power = append(fading.M, 0.5+r.Float64()), append(fading.Power, r.ExpFloat64())
	}
	cfg := mtmfskLink(3, 4, fading)
	blocks := cfg.Modem.Design().Blocks()
	for rivals, count := range map[bound.Rivals]int{bound.AllBlocks: 26, bound.BlocksInUse: 16} {
		var want float64
		for i, sent := range blocks[:16] {
			for j, rival := range blocks[:count] {
				if own := slices.DeleteFunc(slices.Clone(sent), func(tone int) bool { return slices.Contains(rival, tone) }); i != j {
					want += testkit.Must(bound.NoncoherentFSK(2, testkit.Must(bound.Combined(cfg.Fading, own...)), 3*0.01)).SER / 16
				}
			}
		}
		cfg.Rivals = rivals
		require.InEpsilon(t, want, mtmfskSER(cfg, 0.01), 1e-12)
	}
}

func TestMTMFSKConditionalIsThePapersHypergeometricSum(t *testing.T) {
	printed := func(d, rho float64) (sum float64) { // (41)
		for k := 0.0; k < d; k++ {
			term := math.Exp(-rho) * math.Gamma(d+k) / (math.Pow(2, d+k) * math.Gamma(d) * math.Gamma(k+1))
			for n := 0.0; n < 600; n++ {
				sum += term
				term *= (d + k + n) / (d + n) * rho / 2 / (n + 1)
			}
		}
		return sum
	}
	require.InDelta(t, 0.1342, printed(6, 5), 5e-5)
	design := testkit.Must(modem.NewSteiner(3, 4))
	for _, rho := range []float64{0, 5, 300} {
		got := testkit.Must(bound.MTMFSKConditional(design, 2, rho, 0.6*rho, 1.0/3))
		require.InEpsilon(t, 10*printed(6, rho)+15*printed(4, 0.6*rho), got, 1e-12)
	}
}

func TestMTMFSKIntegralIsRightOrSaysThatItIsNot(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	var refused int
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		weight, l, m := []int{1, 3, 5}[r.IntN(3)], 1+r.IntN(4), 0.5*math.Pow(100, r.Float64())
		cfg := mtmfskLink(weight, 4, channel.NakagamiConfig{
			Branches: l, M: []float64{m}, Correlation: testkit.Must(channel.ExponentialPowerCorrelation(l, r.Float64())),
		})
		phi := func(tones int) bound.Characteristic {
			return testkit.Must(testkit.Must(bound.Combined(cfg.Fading, []int{0, 1, 2, 3, 4}[:tones]...)).Characteristic())
		}
		want := math.Pow(10, -0.5-20*r.Float64())
		n0 := testkit.Must(bound.RequiredN0(want, testkit.Must(bound.NewMTMFSK(cfg)).SER))
		got, doubt, err := bound.MTMFSKIntegral(cfg.Modem.Design(), l, phi(weight), phi(weight-1), n0)
		if err != nil {
			require.ErrorIs(t, err, bound.ErrInaccurate)
			require.Less(t, want, 1e-7)
			refused++
			return
		}
		require.InDelta(t, mtmfskSER(cfg, n0), got, doubt+1e-13*want)
	})
	require.Positive(t, refused)
}

func TestMTMFSKIntegralTakesAnyCharacteristicFunction(t *testing.T) {
	binary := testkit.Must(modem.NewSteiner(1, 1))
	const k, snr = 4.0, 10.0
	rician := func(t float64) complex128 {
		return (1 + k) / complex(1+k, -t) * cmplx.Exp(complex(0, k*t)/complex(1+k, -t))
	}
	got, doubt, err := bound.MTMFSKIntegral(binary, 1, rician, nil, 1/snr)
	require.NoError(t, err)
	require.InDelta(t, (1+k)/(2+2*k+snr)*math.Exp(-k*snr/(2+2*k+snr)), got, doubt)
	require.Less(t, doubt, 1e-12)
	testkit.Near(t, []complex128{rician(3)}, []complex128{testkit.Must(testkit.Must(bound.Rician(k, 1)).Characteristic())(3)}, 1e-15)

	for _, phi := range []bound.Characteristic{
		func(t float64) complex128 { return cmplx.Rect(1, t) },
		func(t float64) complex128 { return complex(math.Sqrt(1-t), 0) },
	} {
		_, _, err = bound.MTMFSKIntegral(binary, 1, phi, nil, 1)
		require.ErrorIs(t, err, bound.ErrInaccurate)
	}
	_, _, err = bound.MTMFSKIntegral(binary, 1, nil, nil, 1)
	require.ErrorContains(t, err, "block is nil")
}

func TestMTMFSKStaysInRange(t *testing.T) {
	for _, m := range []float64{0.5, 1e6} {
		b, last := testkit.Must(bound.NewMTMFSK(mtmfskLink(5, 6, channel.NakagamiConfig{Branches: 64, M: []float64{m}}))), 0.0
		for exponent := -330; exponent < 60; exponent += 3 {
			got := testkit.Must(b.SER(math.Pow10(exponent)))
			require.GreaterOrEqual(t, got, last*(1-1e-14))
			last = got
		}
		require.InEpsilon(t, 81.0/2, last, 1e-14)
	}
}

func TestMTMFSKRefusesBadArguments(t *testing.T) {
	refusal := func(_ any, err error) string { require.Error(t, err); return err.Error() }
	cfg := mtmfskLink(3, 4, channel.NakagamiConfig{})
	require.Contains(t, refusal(bound.NewMTMFSK(bound.MTMFSKConfig{})), "Modem")
	require.Contains(t, refusal(bound.MTMFSKConditional(cfg.Modem.Design(), 2, 1, 2, 1)), "rest is 2")
	require.Contains(t, refusal(bound.MTMFSKConditional(nil, 2, 1, 1, 1)), "design")
	require.Contains(t, refusal(bound.Combined(nil)), "Nakagami is nil")
	require.Contains(t, refusal((*bound.MTMFSK)(nil).SER(1)), "nil or zero")
	cfg.Fading = testkit.Must(channel.NewNakagami(channel.NakagamiConfig{Branches: 2, Power: []float64{1, 2}}))
	require.Contains(t, refusal(bound.NewMTMFSK(cfg)), "Fading has 1 tones, want 13")
	require.Contains(t, refusal(bound.CoherentFSK(4, testkit.Must(bound.Combined(cfg.Fading)), 1)), "unequal branches")
}

// Exponential correlation makes all eigenvalues differ, which is the most work.
// The time per (wL)² must not grow.
func BenchmarkMTMFSKSeries(b *testing.B) {
	for _, l := range []int{2, 8, 32, 128} {
		b.Run(fmt.Sprint("wL=", 5*l), func(b *testing.B) {
			union := testkit.Must(bound.NewMTMFSK(mtmfskLink(5, 10, channel.NakagamiConfig{
				Branches: l, Correlation: testkit.Must(channel.ExponentialPowerCorrelation(l, 0.5)),
			})))
			for b.Loop() {
				testkit.Must(union.SER(0.1))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(25*l*l), "ns/(wL)²")
		})
	}
}

func BenchmarkMTMFSKIntegral(b *testing.B) {
	design := testkit.Must(modem.NewSteiner(5, 10))
	phi := func(branches int) bound.Characteristic {
		return testkit.Must(testkit.Must(bound.Rayleigh(branches)).Characteristic())
	}
	for b.Loop() {
		_, _, err := bound.MTMFSKIntegral(design, 2, phi(10), phi(8), 0.1)
		require.NoError(b, err)
	}
}

func BenchmarkNoncoherentFSK1024(b *testing.B) {
	fading := testkit.Must(bound.Rayleigh(2))
	for b.Loop() {
		testkit.Must(bound.NoncoherentFSK(1024, fading, 1e-3))
	}
}
