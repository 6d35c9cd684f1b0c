package modem

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/internal/testkit"
)

func TestPhasorOfTurnsIsExactToRounding(t *testing.T) {
	near := func(t require.TestingT, turns float64) {
		want := cmplx.Rect(1, 2*math.Pi*math.Remainder(turns, 1))
		require.Less(t, cmplx.Abs(phasorOfTurns(turns)-want), 2e-15, turns)
	}
	for i := -1024; i <= 1024; i++ { // the table's entries, and the points farthest from them
		near(t, float64(i)/512)
	}
	testkit.Property(t, func(t *rapid.T, _ *rand.Rand) { near(t, rapid.Float64Range(-1e10, 1e10).Draw(t, "turns")) })
}
