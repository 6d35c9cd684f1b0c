package simd_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/simd"
	"github.com/baseband/baseband/internal/testkit"
)

func TestLeastDistances(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		const stride = 6
		for rows := 1; rows < stride; rows++ {
			cols, dims := rows*simd.DistanceBlock, 7-rows
			points := buf.Floats(testkit.Gaussian(testkit.Rand(1), (stride+cols)*dims))
			want, got := slices.Repeat([]float64{math.Inf(1)}, rows+cols), make([]float64, rows+cols)
			for i := range rows {
				for j := range cols {
					var sum float64
					for d := range dims {
						gap := points[d*stride+i] - points[dims*stride+d*cols+j]
						sum += gap * gap
					}
					want[i], want[rows+j] = min(want[i], sum), min(want[rows+j], sum)
				}
			}
			simd.LeastDistances(got[:rows], got[rows:], points, points[dims*stride:], stride, dims)
			require.InDeltaSlice(t, want, got, 1e-13)
		}
	})
}

func TestResiduals(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		const stride, width = 5, 2 * simd.DistanceBlock
		r := testkit.Rand(1)
		for cols := range stride + 1 {
			rows := 7 - cols
			y, h, x := testkit.Gaussian(r, rows), testkit.Gaussian(r, rows*stride), buf.Floats(testkit.Gaussian(r, cols*width))
			got := make([]float64, 2*rows*width)
			simd.Residuals(got, y, h, x, cols, stride)
			for i := range rows {
				for j := range width {
					want := y[i]
					for c := range cols {
						want -= h[i*stride+c] * complex(x[2*c*width+j], x[(2*c+1)*width+j])
					}
					testkit.Near(t, []complex128{want}, []complex128{complex(got[2*i*width+j], got[(2*i+1)*width+j])}, 1e-13)
				}
			}
		}
	})
}
