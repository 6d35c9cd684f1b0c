package channel_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
)

func TestSNRCountsEveryStream(t *testing.T) {
	for tx, want := range map[int]float64{1: 10, 4: 16.02, 16: 22.04} {
		db := testkit.Must(channel.SNRFromN0(0.1, tx))
		require.InDelta(t, want, db, 0.005)
		require.InEpsilon(t, 0.1, testkit.Must(channel.N0FromSNR(db, tx)), 1e-12)
	}
	require.InEpsilon(t, 0.01, testkit.Must(channel.N0FromEsN0(20)), 1e-12)
	require.InEpsilon(t, 0.025, testkit.Must(channel.N0FromEbN0(10, 4)), 1e-12)
}

func TestSNRRefuses(t *testing.T) {
	require.ErrorContains(t, errorOf(channel.N0FromEsN0(math.NaN())), "Es/N0 in dB is NaN")
	require.ErrorContains(t, errorOf(channel.N0FromEbN0(0, 0)), "bits is 0")
	require.ErrorContains(t, errorOf(channel.N0FromSNR(0, 0)), "tx is 0")
	require.ErrorContains(t, errorOf(channel.SNRFromN0(0, 1)), "n0 is 0")
	_, _, err := channel.OFDMOverhead(64, 65, 0)
	require.EqualError(t, err, "channel: used is 65, want 1 to 64")
}
