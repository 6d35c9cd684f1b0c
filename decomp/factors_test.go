package decomp_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/decomp"
	"github.com/baseband/baseband/internal/testkit"
)

func entries(m *mat.CDense, err error) []complex128 { return testkit.Must(m, err).RawCMatrix().Data }

func drawCount(t *rapid.T) int {
	return rapid.SampledFrom([]int{1, 2, 3, 16, 17, 21, 33}).Draw(t, "count")
}

func onEveryTier(t *testing.T, property func(*rapid.T, *rand.Rand)) {
	testkit.EachTier(t, func(t *testing.T) { testkit.Property(t, property) })
}

func TestQRMultipliesBack(t *testing.T) {
	var qr decomp.QR // reused across shapes and settings
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		rows, cols, count := rapid.IntRange(1, 9).Draw(t, "rows"), rapid.IntRange(1, 7).Draw(t, "cols"), drawCount(t)
		qr.Sorted, qr.N0 = rapid.Bool().Draw(t, "sorted"), rapid.SampledFrom([]float64{0, 0, 0.1, 1e-20}).Draw(t, "n0")
		a := testkit.Gaussian(r, count*rows*cols)
		testkit.Pinch(r, a, rows, cols, rapid.SampledFrom([]float64{1, 1e-5, 1e-9, 1e-13, 0}).Draw(t, "gap"))
		require.NoError(t, qr.FactorizeBatch(a, rows, cols))
		qs, rs, orders := entries(qr.Q(nil)), entries(qr.R(nil)), testkit.Must(qr.Order(nil))

		for i := range count {
			want := testkit.Reshape(a, i, rows, cols)
			if qr.N0 > 0 {
				want = append(want, testkit.Identity(cols, complex(math.Sqrt(qr.N0), 0))...)
			}
			k := min(len(want), cols)
			q, tri, order := testkit.Reshape(qs, i, len(want), k), testkit.Reshape(rs, i, k, cols), orders[i*cols:][:cols]
			testkit.Near(t, want.Columns(order).Flat(), q.Mul(tri).Flat(), 1e-13)
			testkit.Near(t, testkit.Identity(k, 1).Flat(), q.Gram(0).Flat(), 1e-13)
			require.True(t, qr.Sorted || slices.IsSorted(order))
			for s, row := range tri {
				require.True(t, imag(row[s]) == 0 && real(row[s]) >= 0 && !slices.ContainsFunc(row[:s], func(v complex128) bool { return v != 0 }))
				for j := s + 1; qr.Sorted && j < cols; j++ {
					remains := real(tri[s:].Columns([]int{j}).Gram(0)[0][0])
					require.LessOrEqual(t, real(row[s]*row[s]), remains+1e-12, "the weakest column comes first")
				}
			}
		}
	})
}

func TestQRSolvesLeastSquares(t *testing.T) {
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		cols, count, each := rapid.IntRange(1, 6).Draw(t, "cols"), drawCount(t), rapid.IntRange(1, 3).Draw(t, "each")
		qr, rows := decomp.QR{Sorted: rapid.Bool().Draw(t, "sorted")}, cols+rapid.IntRange(1, 4).Draw(t, "extra")
		if rapid.Bool().Draw(t, "regularised") {
			qr.N0, rows = 0.3, rapid.IntRange(1, 8).Draw(t, "rows")
		}
		a, b := testkit.Gaussian(r, count*rows*cols), testkit.Gaussian(r, count*each*rows)
		require.NoError(t, qr.FactorizeBatch(a, rows, cols))
		x := testkit.Must(qr.Solve(nil, b))
		for v := range count * each {
			m := testkit.Reshape(a, v/each, rows, cols)
			testkit.Near(t, m.Gram(qr.N0).Inverse().Mul(m.H()).Apply(b[v*rows:][:rows]), x[v*cols:][:cols], 1e-9)
		}
	})
}

func TestLDLAndCholeskyMultiplyBackAndSolve(t *testing.T) {
	var ldl decomp.LDL
	var cholesky decomp.Cholesky
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		n, count := rapid.IntRange(1, 8).Draw(t, "n"), drawCount(t)
		h := testkit.Gaussian(r, count*(n+2)*n)
		gap := rapid.SampledFrom([]float64{1, 1e-3, 2e-6}).Draw(t, "gap")
		testkit.Pinch(r, h, n+2, n, gap)
		var a []complex128
		for i := range count {
			a = append(a, testkit.Reshape(h, i, n+2, n).Gram(0).Flat()...)
		}
		require.NoError(t, ldl.FactorizeBatch(a, n))
		require.NoError(t, cholesky.FactorizeBatch(a, n))
		ls, d, cs, us := entries(ldl.L(nil)), testkit.Must(ldl.D(nil)), entries(cholesky.L(nil)), entries(cholesky.U(nil))
		b := testkit.Gaussian(r, count*n)
		x := slices.Clone(b)
		testkit.Must(cholesky.Solve(x, x))
		twoSteps := testkit.Must(decomp.SolveUpper(nil, us, testkit.Must(decomp.SolveLower(nil, cs, b, n)), n))

		for i := range count {
			want, l, c := testkit.Reshape(a, i, n, n), testkit.Reshape(ls, i, n, n), testkit.Reshape(cs, i, n, n)
			scaled := testkit.Fill(n, n, func(j, k int) complex128 { return l[j][k] * complex(d[i*n+k], 0) })
			testkit.Near(t, want.Flat(), scaled.Mul(l.H()).Flat(), 1e-12)
			testkit.Near(t, want.Flat(), c.Mul(c.H()).Flat(), 1e-12)
			testkit.Near(t, c.H().Flat(), us[i*n*n:][:n*n], 0)
			for j := range n {
				testkit.Near(t, testkit.Identity(n, 1)[j][j:], l[j][j:], 0)
			}
			testkit.Near(t, b[i*n:][:n], want.Apply(x[i*n:][:n]), 1e-12/gap/gap)
			testkit.Near(t, b[i*n:][:n], want.Apply(twoSteps[i*n:][:n]), 1e-12/gap/gap)
		}
	})
}

func TestOrderingIsVBLAST(t *testing.T) {
	var ordering decomp.Ordering
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		tx, rx, count := rapid.IntRange(1, 6).Draw(t, "tx"), rapid.IntRange(1, 8).Draw(t, "rx"), drawCount(t)
		if ordering.N0 = 0.05; rx >= tx && rapid.Bool().Draw(t, "zf") {
			ordering.N0 = 0
		}
		h := testkit.Gaussian(r, count*rx*tx)
		require.NoError(t, ordering.FactorizeBatch(h, rx, tx))
		orders, d := testkit.Must(ordering.Order(nil)), testkit.Must(ordering.D(nil))
		nulling, ls := entries(ordering.Nulling(nil)), entries(ordering.L(nil))
		for i := range count {
			m, order := testkit.Reshape(h, i, rx, tx), orders[i*tx:][:tx]
			require.Equal(t, m.VBLAST(ordering.N0), order)
			for place := range tx {
				left := m.Columns(order[:place+1])
				q := left.Gram(ordering.N0).Inverse()
				filter := q.Mul(left.H())[place:]
				testkit.Near(t, filter[0], nulling[(i*tx+place)*rx:][:rx], 1e-7)
				require.InEpsilon(t, 1/real(q[place][place]), d[i*tx+place], 1e-8)
				for j, leak := range filter.Mul(m.Columns(order))[0][place+1:] {
					require.InDelta(t, 0, cmplx.Abs(cmplx.Conj(leak)-ls[(i*tx+place+1+j)*tx+place]), 1e-7)
				}
			}
		}
	})
}

// Scaling one column scales one error variance, which the textbook method can
// follow; two close columns send the library to its stable path.
func TestOrderingSurvivesNearSingularChannels(t *testing.T) {
	onEveryTier(t, func(t *rapid.T, r *rand.Rand) {
		tx, count := rapid.IntRange(2, 5).Draw(t, "tx"), drawCount(t)
		h := testkit.Gaussian(r, count*(tx+1)*tx)
		testkit.Pinch(r, h, tx+1, tx, 1e-4)
		var ordering decomp.Ordering
		require.NoError(t, ordering.FactorizeBatch(h, tx+1, tx))
		orders, d := testkit.Must(ordering.Order(nil)), testkit.Must(ordering.D(nil))
		for k := range count * tx {
			q := testkit.Reshape(h, k/tx, tx+1, tx).Columns(orders[k/tx*tx : k+1]).Gram(0).Inverse()
			for j := range q {
				require.GreaterOrEqual(t, real(q[j][j])*d[k], 1-1e-4, "no stream has less error")
			}
			require.InEpsilon(t, 1, real(q[k%tx][k%tx])*d[k], 1e-4)
		}
	})
}
