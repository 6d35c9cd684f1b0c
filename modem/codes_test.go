package modem_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func TestWalshFollowsSylvestersDoubling(t *testing.T) {
	rows := [][]float64{{1}}
	for order := 2; order <= 64; order *= 2 {
		doubled := make([][]float64, order)
		for i, row := range rows {
			doubled[i] = slices.Concat(row, row)
			doubled[i+order/2] = slices.Concat(row, floats.ScaleTo(make([]float64, order/2), -1, row))
		}
		rows = doubled
		for i, row := range rows {
			require.Equal(t, row, testkit.Must(modem.Walsh(nil, order, i)))
		}
	}
}

// A sequence has full period if its windows of degree chips are all different,
// and none is all zeros.
func TestEachMSequenceHasFullPeriod(t *testing.T) {
	for degree := 2; degree <= 20; degree++ {
		chips := testkit.Must(modem.MSequence(nil, degree))
		period := 1<<degree - 1
		require.Len(t, chips, period)
		seen, window := make([]bool, period+1), 0
		seen[0] = true
		for i := range period + degree - 1 {
			window = (window<<1 | int(1-chips[i%period])/2) & period
			seen[window] = seen[window] || i >= degree-1
		}
		require.False(t, slices.Contains(seen, false), "degree %d", degree)
	}
}

func TestMSequenceAutocorrelationAndPadding(t *testing.T) {
	for degree := 2; degree <= 9; degree++ {
		chips := testkit.Must(modem.MSequence(nil, degree))
		for lag := 1; lag < len(chips); lag++ {
			require.Equal(t, -1.0, floats.Dot(chips, slices.Concat(chips[lag:], chips[:lag])))
		}
		require.Equal(t, slices.Concat(chips, []float64{1}), testkit.Must(modem.PaddedMSequence(nil, degree)))
	}
	for _, degree := range []int{6, 7} {
		a := testkit.Must(modem.MSequence(nil, degree))
		require.Equal(t, slices.Repeat([]float64{-1}, degree), a[:degree])
		for k := range len(a) - degree {
			require.Equal(t, a[k+1]*a[k], a[k+degree])
		}
	}
}

func TestSpreaderKeepsEnergyAndSeparatesWalshCodes(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		x := testkit.Gaussian(testkit.Rand(1), 5)
		own := testkit.Must(modem.NewSpreader(testkit.Must(modem.Walsh(nil, 16, 5))))
		other := testkit.Must(modem.NewSpreader(testkit.Must(modem.Walsh(nil, 16, 6))))
		chips := testkit.Must(own.Spread(nil, x))
		testkit.Near(t, []complex128{x[1] / 4, -x[1] / 4, x[1] / 4}, chips[16:19], 1e-15)
		got := testkit.Must(own.Despread(nil, chips))
		testkit.Near(t, x, got, 1e-14)
		testkit.Near(t, make([]complex128, 5), testkit.Must(other.Despread(nil, chips)), 1e-14)
		testkit.NoAllocs(t, func() { got = testkit.Must(own.Despread(got, testkit.Must(own.Spread(chips, x)))) })
	})
	require.InDeltaSlice(t, []float64{0.6, -0.8}, testkit.Must(modem.NewSpreader([]float64{3e-200, -4e-200})).Code(), 1e-15)
}

func TestCodesAndSpreaderRefuseBadInput(t *testing.T) {
	s, y := testkit.Must(modem.NewSpreader([]float64{1, -1})), make([]complex128, 4)
	refused := func(_ any, err error) error { return err }
	for cause, err := range map[string]error{
		"degree is 1, want 2 to 20":        refused(modem.MSequence(nil, 1)),
		"degree is 21":                     refused(modem.PaddedMSequence(nil, 21)),
		"order is 12, want a power of two": refused(modem.Walsh(nil, 12, 0)),
		"row is 4, want 0 to 3":            refused(modem.Walsh(nil, 4, 4)),
		"chips is 0":                       refused(modem.NewSpreader(nil)),
		"all zeros":                        refused(modem.NewSpreader([]float64{0})),
		"code[0] is NaN":                   refused(modem.NewSpreader([]float64{math.NaN()})),
		"length 3, want a multiple of 2":   refused(s.Despread(nil, y[:3])),
		"dst overlaps x":                   refused(s.Spread(y, y[:2])),
		"dst overlaps y":                   refused(s.Despread(y[2:], y)),
	} {
		require.ErrorContains(t, err, cause)
	}
}
