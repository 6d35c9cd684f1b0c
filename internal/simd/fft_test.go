package simd_test

import (
	"slices"
	"testing"

	"github.com/baseband/baseband/internal/simd"
	"github.com/baseband/baseband/internal/testkit"
)

func TestFFTMatchesItsTwin(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		for n := 2; n <= 4096; n *= 2 {
			f, x := simd.NewFFT(n), testkit.Gaussian(testkit.Rand(1), n)
			for _, inverse := range []bool{false, true} {
				transform := func() []complex128 {
					fenced := slices.Repeat([]complex128{7}, n+2)
					f.Transform(fenced[1:], x, 0.3, inverse)
					return fenced
				}
				testkit.Near(t, twin(transform), transform(), 1e-12)
			}
		}
	})
}
