package channel_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
)

func TestFrequencyOffsetTurnsOnAcrossCalls(t *testing.T) {
	r := testkit.Rand(1)
	for _, offset := range []float64{0, 1e-7, -0.0123, 0.5, -0.5} {
		f, x := testkit.Must(channel.NewFrequencyOffset(offset)), randomSignal(r, 2, 3000)
		y := inPieces(r, x, func(x [][]complex128) ([][]complex128, error) { return f.Apply(nil, x) })
		requireConvolution(t, y, x, func(n int) []complex128 {
			turn := cmplx.Rect(1, 2*math.Pi*offset*float64(n))
			return []complex128{turn, 0, 0, turn}
		})
		f.Reset()
		require.Equal(t, y, testkit.Must(f.Apply(x, x)))
		testkit.NoAllocs(t, func() { testkit.Must(f.Apply(y, x)) })
	}
}

func TestFrequencyOffsetRefuses(t *testing.T) {
	require.EqualError(t, errorOf(channel.NewFrequencyOffset(100)), "channel: offset is 100, want -0.5 to 0.5")
	f, x := testkit.Must(channel.NewFrequencyOffset(0.1)), [][]complex128{{1}, {2}}
	require.ErrorContains(t, errorOf(f.Apply([][]complex128{x[1], x[0]}, x)), "overlaps")
	require.ErrorContains(t, errorOf(f.Apply(nil, nil)), "0 antennas")
	require.ErrorContains(t, errorOf(new(channel.FrequencyOffset).Apply(nil, x)), "nil or zero")
}
