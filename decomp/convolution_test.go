package decomp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/decomp"
	"github.com/baseband/baseband/internal/testkit"
)

func ExampleConvolutionQR() {
	var qr decomp.ConvolutionQR
	if err := qr.Factorize([]complex128{1, 0.5}, 3); err != nil {
		panic(err)
	}
	x, err := qr.Solve(nil, []complex128{2, 0, 2.5, 1.5}) // three symbols and the last one's echo
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.2f %.2f %.2f\n", real(x[0]), real(x[1]), real(x[2]))
	// Output: 2.00 -1.00 3.00
}

func convolutionMatrix(taps []complex128, n int) testkit.Matrix {
	return testkit.Fill(n+len(taps)-1, n, func(i, j int) complex128 {
		if i < j || i-j >= len(taps) {
			return 0
		}
		return taps[i-j]
	})
}

func TestBandedFactorEqualsTheDenseOne(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		var banded decomp.ConvolutionQR // reused, whatever shape it last had
		testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
			n, l := rapid.IntRange(1, 24).Draw(t, "n"), rapid.IntRange(1, 18).Draw(t, "taps")
			taps := testkit.Gaussian(r, l)
			clear(taps[:rapid.IntRange(0, l-1).Draw(t, "leading zeros")])
			if r.IntN(2) == 0 {
				slices.Reverse(taps)
			}
			banded.N0 = rapid.SampledFrom([]float64{0, 0.3}).Draw(t, "n0")
			a, dense := convolutionMatrix(taps, n), decomp.QR{N0: banded.N0}
			require.NoError(t, banded.Factorize(taps, n))
			require.NoError(t, dense.FactorizeBatch(a.Flat(), len(a), n))

			data := func(m *mat.CDense, err error) []complex128 { return testkit.Must(m, err).RawCMatrix().Data }
			q, upper := data(dense.Q(nil)), data(dense.R(nil))
			testkit.Near(t, q, data(banded.Q(nil)), 1e-10)
			testkit.Near(t, upper, data(banded.R(nil)), 1e-10)
			band := make([]complex128, n*l)
			for i := range n {
				copy(band[i*l:][:l], upper[i*n+i:(i+1)*n])
			}
			testkit.Near(t, band, testkit.Must(banded.Band(nil)), 1e-10)

			b := testkit.Gaussian(r, 2*len(a))
			adjoint := testkit.Reshape(q, 0, len(a), n).H()
			testkit.Near(t, append(adjoint.Apply(b[:len(a)]), adjoint.Apply(b[len(a):])...), testkit.Must(banded.Project(nil, b)), 1e-10)
			testkit.Near(t, testkit.Must(dense.Solve(nil, b)), testkit.Must(banded.Solve(nil, b)), 1e-8)
		})
	})
}

// The binomial channel has an eightfold null, so its Gram matrix is singular to
// rounding. The faint one starts with a tap whose square underflows.
func TestBandedFactorStaysOrthogonal(t *testing.T) {
	const n = 64
	for name, taps := range map[string][]complex128{"binomial": {1, 8, 28, 56, 70, 56, 28, 8, 1}, "faint": {1e-170, 1e-90i, 1e-9, 1, 0.5}} {
		for _, scale := range []complex128{1, 1e-120, 1e50} {
			scaled := slices.Clone(taps)
			for i := range scaled {
				scaled[i] *= scale
			}
			var qr decomp.ConvolutionQR
			require.NoError(t, qr.Factorize(scaled, n), name)
			q := testkit.Reshape(testkit.Must(qr.Q(nil)).RawCMatrix().Data, 0, n+len(taps)-1, n)
			upper := testkit.Reshape(testkit.Must(qr.R(nil)).RawCMatrix().Data, 0, n, n)
			testkit.Near(t, testkit.Identity(n, 1).Flat(), q.Gram(0).Flat(), 1e-13)
			testkit.Near(t, convolutionMatrix(scaled, n).Flat(), q.Mul(upper).Flat(), 1e-11*real(scale))
		}
	}
}

func TestConvolutionQRRefuses(t *testing.T) {
	var qr decomp.ConvolutionQR
	good := []complex128{1, 1i}
	require.ErrorContains(t, qr.Factorize(nil, 4), "taps is empty or all zero")
	require.ErrorContains(t, qr.Factorize([]complex128{0, 0}, 4), "taps is empty or all zero")
	require.ErrorContains(t, qr.Factorize([]complex128{1, complex(math.NaN(), 0)}, 4), "NaN")
	require.ErrorContains(t, qr.Factorize(good, 0), "n is 0")
	require.ErrorContains(t, qr.Factorize(slices.Repeat(good, 64), 1<<16), "taps is 128")
	_, err := qr.Project(nil, good)
	require.ErrorContains(t, err, "holds no factors")
	require.NoError(t, qr.Factorize(good, 4))
	_, err = qr.Solve(nil, good)
	require.ErrorContains(t, err, "b has length 2")
}

func TestConvolutionQRAllocatesNothing(t *testing.T) {
	var qr decomp.ConvolutionQR
	taps, b, x := testkit.Gaussian(testkit.Rand(1), 16), testkit.Gaussian(testkit.Rand(2), 79), make([]complex128, 64)
	testkit.NoAllocs(t, func() {
		require.NoError(t, qr.Factorize(taps, 64))
		testkit.Must(qr.Solve(x, b))
	})
}

// BenchmarkConvolutionQR factors the matrix of 16 taps within its band, and as
// a dense matrix.
func BenchmarkConvolutionQR(b *testing.B) {
	taps := testkit.Gaussian(testkit.Rand(1), 16)
	for _, n := range []int{64, 640} {
		b.Run(fmt.Sprintf("banded/n=%d", n), func(b *testing.B) {
			var qr decomp.ConvolutionQR
			for b.Loop() {
				require.NoError(b, qr.Factorize(taps, n))
			}
		})
	}
	b.Run("dense/n=64", func(b *testing.B) {
		var qr decomp.QR
		a := convolutionMatrix(taps, 64).Flat()
		for b.Loop() {
			require.NoError(b, qr.FactorizeBatch(a, 79, 64))
		}
	})
}
