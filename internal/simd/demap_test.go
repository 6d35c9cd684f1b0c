package simd_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/simd"
	"github.com/baseband/baseband/internal/testkit"
)

func TestDemapEqualsSearch(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		const limit = 9
		r := testkit.Rand(1)
		for n := range 42 {
			bits := 1 + n%6
			levels := 1 << bits
			step := 2 / float64(levels)
			x, precision := buf.Floats(testkit.Gaussian(r, n))[:n], []float64{3}
			for each := r.IntN(2) == 0; each && len(precision) < n; {
				precision = append(precision, 10*r.Float64())
			}
			got := make([]float64, n*bits+1)
			simd.NewGrayAxis(bits, step, limit).Demap(got, x, precision)
			require.Zero(t, got[n*bits])
			for k, llr := range got[:n*bits] {
				least := [2]float64{math.Inf(1), math.Inf(1)}
				for level := range levels {
					side := &least[(level^level>>1)>>(bits-1-k%bits)&1]
					*side = min(*side, math.Pow(x[k/bits]-(float64(levels-1)/2-float64(level))*step, 2))
				}
				want := (least[1] - least[0]) * precision[k/bits%len(precision)]
				require.InDelta(t, max(min(want, limit), -limit), llr, 1e-12)
			}
		}
	})
}
