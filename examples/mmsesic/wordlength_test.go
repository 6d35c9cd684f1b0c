package main

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/examples/internal/clitest"
	"github.com/baseband/baseband/internal/testkit"
)

// One seed gives every detector the same draws. Near BER 1e-3 the rate falls by
// a quarter for each dB, so 0.2 dB is 5% more errors.
func TestEighteenBitsLoseLittleAndTenMuch(t *testing.T) {
	trials, slack := 200_000, 0.05
	if testing.Short() {
		trials, slack = 10_000, 0.25
	}
	rate := func(word string, trials int) float64 {
		return clitest.Sweep(t, example, fmt.Sprintf("-detector %s -snr 29.5 -trials %d", word, trials))[0].Float("rate")
	}
	exact := rate("osic", trials)
	require.InEpsilon(t, exact, rate("fixed18", trials), slack)
	require.Greater(t, rate("fixed10", 5000), 5*exact)
}

func TestFixedPointAgreesWithTheReference(t *testing.T) {
	trials := 3000
	if testkit.Full() {
		trials = 200_000
	}
	for _, want := range testkit.ReadTable(t, "testdata/reference.csv") {
		if want["detector"] == "osic" && (!testing.Short() || want["antennas"] == "2") {
			got := clitest.Sweep(t, example, fmt.Sprintf("-tx %[1]s -rx %[1]s -qam %s -detector fixed22 -snr %s -trials %d",
				want["antennas"], want["qam"], want["snr_db"], trials))[0]
			testkit.Agree(t, want.Float("ber"), want.Float("std_error"), got.Float("rate"), got.Float("stderr"))
		}
	}
}

func TestBadWordLengthsAreNamed(t *testing.T) {
	for word, cause := range map[string]string{"fixed3": "want 4 to 32", "fixed64": "is 64", "fixed": "fixed18", "fixed-1": "fixed18"} {
		clitest.Refuses(t, example, "-snr 10 -detector "+word, cause)
	}
}
