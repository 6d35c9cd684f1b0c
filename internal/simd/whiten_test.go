package simd_test

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/internal/simd"
	"github.com/baseband/baseband/internal/testkit"
)

func TestWhitenMultipliesBack(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
			const load, dense, stride = 0.1, 12, 24
			n, rows := rapid.IntRange(1, dense-1).Draw(t, "n"), rapid.IntRange(1, 14).Draw(t, "rows")
			stack, inverse := append(testkit.Gaussian(r, rows*stride), make([]complex128, n*stride)...), make([]float64, n)
			part := func(row, col, rows, cols int) testkit.Matrix {
				return testkit.Fill(rows, cols, func(i, j int) complex128 { return stack[(row+i)*stride+col+j] })
			}
			require.True(t, simd.Whiten(stack, inverse, rows, dense, stride, true, load, 1e-7))

			h, lower := part(0, 0, rows, n), part(rows, 0, n, n).H()
			for i := range n {
				clear(lower[i][i:])
				lower[i][i] = complex(1/inverse[i], 0)
			}
			testkit.Near(t, h.Gram(load).Flat(), lower.Mul(lower.H()).Flat(), 1e-12)
			testkit.Near(t, h.H().Mul(part(0, n, rows, dense-n)).Flat(), lower.Mul(part(rows, n, n, dense-n)).Flat(), 1e-12)
			testkit.Near(t, testkit.Identity(n, 1).Flat(), lower.Mul(part(rows, dense, n, n)).Flat(), 1e-12)
		})
	})
}

func TestWhitenRefusesLostPivots(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		for _, corner := range []complex128{1, 1 + 1e-6, cmplx.NaN()} {
			stack := make([]complex128, 16)
			copy(stack, []complex128{1, 1, 0, 0, 1, corner})
			require.False(t, simd.Whiten(stack, make([]float64, 2), 2, 4, 4, false, 0, 1e-7))
		}
	})
}
