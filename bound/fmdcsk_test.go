package bound_test

import (
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mathext"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/internal/testkit"
)

func TestFMDCSKMatchesReferenceValues(t *testing.T) {
	for _, c := range []struct {
		rician              float64
		streams, rx, spread int
		db, want            float64
	}{
		{math.Inf(1), 1, 1, 64, 10, 1.354846522e-01},
		{math.Inf(1), 1, 1, 64, 14, 7.458163597e-03},
		{math.Inf(1), 2, 4, 128, 8, 7.380166982e-02},
		{math.Inf(1), 2, 4, 128, 11, 3.425337129e-03},
		{0, 1, 1, 64, 20, 3.462586958e-02},
		{0, 2, 2, 128, 14, 3.885132022e-02},
		{0, 2, 2, 128, 20, 3.599590082e-03},
		{0, 4, 8, 64, 8, 5.380277374e-03},
		{math.Inf(1), 4, 1, 8, 10, math.Exp(-5) / 2}, // segments of one sample are binary FSK
		{0, 4, 1, 8, 10, 1. / 12},
	} {
		rates := testkit.Must(bound.FMDCSK(c.streams, c.spread, testkit.Must(bound.Rician(c.rician, c.rx)), math.Pow(10, -c.db/10)))
		require.InEpsilon(t, c.want, rates.BER, 1e-9, "%+v", c)
		require.Equal(t, rates.BER, rates.SER)
	}
}

// On one Rayleigh branch the ratio of the two energies is a geometric mixture
// of beta variables, a route that shares nothing with the one under test.
func TestFMDCSKKeepsItsDigitsForLongSegments(t *testing.T) {
	for _, segment := range []int{3, 500, 20_000} {
		for _, snr := range []float64{1, 100, 1e8} {
			var want float64
			for n, k := 0.0, float64(segment); n < 200+20*math.Sqrt(k); n++ {
				want += math.Pow(snr/(1+snr), n) / (1 + snr) * mathext.RegIncBeta(k+n, k, 0.5)
			}
			got := testkit.Must(bound.FMDCSK(1, 2*segment, testkit.Must(bound.Rayleigh(1)), 1/snr))
			require.InEpsilon(t, want, got.BER, 1e-8, "segment %d, SNR %g", segment, snr)
		}
	}
}

func TestFMDCSKAtTheLimits(t *testing.T) {
	two := testkit.Must(bound.Rayleigh(2))
	require.Zero(t, testkit.Must(bound.FMDCSK(2, 128, two, 0)).BER)
	require.InDelta(t, 0.5, testkit.Must(bound.FMDCSK(2, 128, two, 1e60)).BER, 1e-12)

	_, err := bound.FMDCSK(4, 100, two, 1)
	require.EqualError(t, err, "bound: spread is 100, want a multiple of 8 to fit 4 substreams")
	_, err = bound.FMDCSK(1, 1<<20, testkit.Must(bound.Rayleigh(1024)), 1)
	require.ErrorContains(t, err, "want up to 1048576 samples")
	_, err = bound.FMDCSK(1, 2, nil, 1)
	require.ErrorContains(t, err, "Fading is nil")
}

// Two substreams and two antennas in flat Rayleigh fading, at an Eb/N0 of 20 dB.
func ExampleFMDCSK() {
	fading, err := bound.Rayleigh(2)
	if err != nil {
		log.Fatal(err)
	}
	rates, err := bound.FMDCSK(2, 128, fading, 0.01)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3e\n", rates.BER)
	// Output: 3.600e-03
}
