package decomp_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/decomp"
	"github.com/baseband/baseband/internal/testkit"
)

func TestConditioning(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		h := testkit.Matrix{{1, 1}, {1, 1 + 1e-9}}
		for _, count := range []int{1, 20} {
			var qr decomp.QR
			require.NoError(t, qr.FactorizeBatch(slices.Repeat(h.Flat(), count), 2, 2))
			require.InEpsilon(t, 7.071e-10, real(entries(qr.R(nil))[3]), 1e-4)

			grams := slices.Repeat(testkit.Identity(2, 1).Flat(), count)
			copy(grams[count/2*4:], h.Gram(0).Flat())
			var ldl decomp.LDL
			err := ldl.FactorizeBatch(grams, 2)
			var which decomp.SingularError
			require.ErrorIs(t, err, decomp.ErrSingular)
			require.ErrorAs(t, err, &which)
			require.Equal(t, count/2, which.Index)
			_, err = ldl.D(nil)
			require.ErrorContains(t, err, "no factors")
		}
	})
}

func TestQRAtAnyScale(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		a := testkit.Gaussian(testkit.Rand(1), 5*4*3)
		var qr decomp.QR
		require.NoError(t, qr.FactorizeBatch(a, 4, 3))
		want := entries(qr.Q(nil))
		for _, scale := range []float64{1e-300, 1e-160, 1e-70, 1e58} {
			scaled := slices.Clone(a)
			for i := range scaled {
				scaled[i] *= complex(scale, 0)
			}
			require.NoError(t, qr.FactorizeBatch(scaled, 4, 3))
			testkit.Near(t, want, entries(qr.Q(nil)), 1e-13)
		}
	})
}

func TestEqualStreamsKeepTheirOrder(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		eyes, natural := slices.Repeat(testkit.Identity(3, 1).Flat(), 18), slices.Repeat([]int{0, 1, 2}, 18)
		ordering, qr := decomp.Ordering{N0: 0.1}, decomp.QR{Sorted: true}
		require.NoError(t, ordering.FactorizeBatch(eyes, 3, 3))
		require.NoError(t, qr.FactorizeBatch(eyes, 3, 3))
		require.Equal(t, natural, testkit.Must(ordering.Order(nil)))
		require.Equal(t, natural, testkit.Must(qr.Order(nil)))
	})
}

func TestViewsAndTransposesWork(t *testing.T) {
	data := testkit.Gaussian(testkit.Rand(2), 25)
	whole := mat.NewCDense(5, 5, slices.Clone(data))
	view := whole.Slice(1, 3, 2, 4).(*mat.CDense)
	var direct, viewed decomp.QR
	require.NoError(t, direct.FactorizeBatch(testkit.Matrix{data[7:9], data[12:14]}.H().Flat(), 2, 2))
	require.NoError(t, viewed.Factorize(view.H()))
	testkit.Must(viewed.R(view))
	r := entries(direct.R(nil))
	copy(data[7:9], r)
	copy(data[12:14], r[2:])
	require.Equal(t, data, whole.RawCMatrix().Data, "only the view is written")
}

func TestRefusals(t *testing.T) {
	var qr decomp.QR
	var ldl decomp.LDL
	require.ErrorContains(t, ldl.FactorizeBatch([]complex128{2, 1i, 1i, 2}, 2), "Hermitian")
	require.ErrorIs(t, ldl.FactorizeBatch([]complex128{1, 2, 2, 1}, 2), decomp.ErrSingular)
	require.ErrorContains(t, ldl.Factorize(mat.NewCDense(2, 3, nil)), "square")
	require.ErrorContains(t, qr.Factorize((*mat.CDense)(nil)), "nil")
	require.ErrorContains(t, qr.FactorizeBatch(make([]complex128, 5), 2, 2), "multiple of 4")
	require.ErrorContains(t, qr.FactorizeBatch([]complex128{complex(math.NaN(), 0)}, 1, 1), "NaN")
	require.ErrorIs(t, new(decomp.Ordering).FactorizeBatch([]complex128{1, 0.5}, 1, 2), decomp.ErrSingular)

	require.NoError(t, qr.FactorizeBatch([]complex128{1, 2, 2, 4}, 2, 2))
	_, err := qr.Solve(nil, []complex128{1, 1})
	require.ErrorIs(t, err, decomp.ErrSingular)
	_, err = decomp.SolveUpper(nil, []complex128{1, 2, 0, 0}, []complex128{1, 0}, 2)
	require.ErrorIs(t, err, decomp.ErrSingular)
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	a := testkit.Gaussian(testkit.Rand(3), 33*16)
	grams := slices.Repeat(testkit.Reshape(a, 0, 4, 4).Gram(1).Flat(), 33)
	var (
		qr       = decomp.QR{Sorted: true}
		cholesky decomp.Cholesky
		ordering decomp.Ordering
		m        *mat.CDense
		x        []complex128
	)
	testkit.NoAllocs(t, func() {
		if qr.FactorizeBatch(a, 4, 4) != nil || cholesky.FactorizeBatch(grams, 4) != nil || ordering.FactorizeBatch(a, 4, 4) != nil {
			t.FailNow()
		}
		m = testkit.Must(ordering.Nulling(testkit.Must(cholesky.U(testkit.Must(qr.Q(m))))))
		x = testkit.Must(cholesky.Solve(testkit.Must(qr.Solve(x, a)), a))
	})
}
