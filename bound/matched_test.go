package bound_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
)

func ExampleMatchedFilter() {
	profile, err := channel.UniformProfile(16, 1)
	if err != nil {
		panic(err)
	}
	fading, err := bound.MatchedFilter(profile)
	if err != nil {
		panic(err)
	}
	per, err := bound.QAMPacket(16, 192, fading, 0.01) // Es/N0 is 20 dB
	fmt.Printf("%.3f %v\n", per, err)
	// Output: 0.022 <nil>
}

// packetLoss is the packet error rate of 16-QAM at a fixed SNR.
func packetLoss(symbols, snr float64) float64 {
	return -math.Expm1(2 * symbols * math.Log1p(-0.75*math.Erfc(math.Sqrt(snr/10))))
}

func TestMatchedFilterIsTheMeanOverDrawnChannels(t *testing.T) {
	const draws, n0 = 20_000, 0.02
	for name, c := range map[string]struct {
		profile channel.Profile
		packets bool
	}{
		"unequal":        {channel.Profile{{Power: 1}, {Delay: 1, Power: 0.5}, {Delay: 7, Power: 0.5}}, true},
		"between":        {channel.Profile{{Power: 1}, {Delay: 0.4, Power: 1}, {Delay: 1.5, Power: 0.3}}, true},
		"one Rician":     {channel.Profile{{Power: 1, K: 4}}, true},
		"fixed":          {channel.Profile{{Power: 1, K: math.Inf(1)}, {Delay: 0.5, Power: 1, K: math.Inf(1)}}, true},
		"Rician between": {channel.Profile{{Power: 1, K: 3}, {Delay: 0.5, Power: 1, K: 1}, {Delay: 2, Power: 1}}, false},
	} {
		t.Run(name, func(t *testing.T) {
			fading := testkit.Must(bound.MatchedFilter(c.profile))
			taps := testkit.Must(testkit.Must(channel.NewMultipath(channel.MultipathConfig{Tx: 1, Rx: 1, Profile: c.profile})).Draw(nil, draws, testkit.Rand(1)))
			gains := make([]float64, draws)
			for i, h := range taps {
				gains[i/(len(taps)/draws)] += real(h)*real(h) + imag(h)*imag(h)
			}
			agrees := func(symbols, rate float64) {
				losses := make([]float64, draws)
				for i, gain := range gains {
					losses[i] = packetLoss(symbols, gain/n0)
				}
				mean, deviation := stat.MeanStdDev(losses, nil)
				testkit.Agree(t, rate, 1e-9*rate, mean, deviation/math.Sqrt(draws))
			}
			agrees(1, testkit.Must(bound.QAM(16, fading, n0)).SER)
			if per, err := bound.QAMPacket(16, 100, fading, n0); c.packets {
				agrees(100, testkit.Must(per, err))
			} else {
				require.ErrorContains(t, err, "direct part")
			}
		})
	}
}

func TestQAMPacketOnEqualPathsIsTheGammaIntegral(t *testing.T) {
	fading, gain := testkit.Must(bound.MatchedFilter(testkit.Must(channel.UniformProfile(16, 1)))), distuv.Gamma{Alpha: 16, Beta: 16}
	for _, n0 := range []float64{0.1, 0.01, 0.001} {
		want := quad.Fixed(func(g float64) float64 { return gain.Prob(g) * packetLoss(192, g/n0) }, 0, 5, 1000, nil, 0)
		require.InEpsilon(t, want, testkit.Must(bound.QAMPacket(16, 192, fading, n0)), 1e-7)
	}
}

// The symbol error rate comes from the Laplace transform, and the packet error
// rate from the density.
func TestAPacketOfOneSymbolHasTheSymbolErrorRate(t *testing.T) {
	unequal := testkit.Must(bound.MatchedFilter(channel.Profile{{Power: 1}, {Delay: 1, Power: 0.999}, {Delay: 2, Power: 1e-4}}))
	for _, fading := range []*bound.Fading{unequal, bound.NoFading(), testkit.Must(bound.Nakagami(0.5, 1)), testkit.Must(bound.Rician(10, 3))} {
		for _, n0 := range []float64{1e60, 1, 1e-2, 1e-8, 1e-30, 0} {
			want := testkit.Must(bound.QAM(64, fading, n0)).SER
			require.InDelta(t, want, testkit.Must(bound.QAMPacket(64, 1, fading, n0)), 1e-6*want, n0)
		}
	}
}

func TestMatchedFilterRefuses(t *testing.T) {
	_, err := bound.MatchedFilter(nil)
	require.ErrorContains(t, err, "bound: ")
	_, err = bound.MatchedFilter(testkit.Must(channel.UniformProfile(513, 1)))
	require.ErrorContains(t, err, "513")
	_, err = bound.QAMPacket(16, 0, bound.NoFading(), 0.1)
	require.ErrorContains(t, err, "symbols is 0")
	_, err = bound.QAMPacket(16, 1, nil, 0.1)
	require.ErrorContains(t, err, "Fading")
}
