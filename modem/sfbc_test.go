package modem_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func ExampleAlamouti() {
	code, _ := modem.NewAlamoutiSpaceTime(1)
	x, _ := code.Encode(nil, []complex128{1 + 1i, 1 - 1i})

	h := []complex128{0.5, 2i} // from both antennas to one
	y := []complex128{h[0]*x[0][0] + h[1]*x[1][0], h[0]*x[0][1] + h[1]*x[1][1]}
	s, _ := code.Combine(nil, h, [][]complex128{y})
	fmt.Printf("%.2f\n", s)
	// Output: [(1.00+1.00i) (1.00-1.00i)]
}

func ExampleSFBC() {
	code, _ := modem.NewSFBC(modem.SFBCConfig{Subcarriers: 4, Pairs: 2})
	x, _ := code.Encode(nil, []complex128{1, 3, 5, 11})
	for _, antenna := range x {
		fmt.Printf("%.0f %.0f %.0f %.0f\n", real(antenna[0]), real(antenna[1]), real(antenna[2]), real(antenna[3]))
	}
	// Output:
	// 3 -7 -2 4
	// 7 3 -4 -2
}

func TestAlamoutiSlots(t *testing.T) {
	const a, b, c, d = 1 + 2i, 3 + 4i, 5 + 6i, 7 + 8i
	s := []complex128{a * math.Sqrt2, b * math.Sqrt2, c * math.Sqrt2, d * math.Sqrt2}
	x := testkit.Must(testkit.Must(modem.NewAlamoutiSpaceTime(2)).Encode(nil, s))
	testkit.Near(t, []complex128{a, c, -3 + 4i, -7 + 8i, b, d, 1 - 2i, 5 - 6i}, testkit.Matrix(x).Flat(), 1e-14)
	x = testkit.Must(testkit.Must(modem.NewAlamoutiSpaceFrequency(2)).Encode(nil, s))
	testkit.Near(t, []complex128{a, -3 + 4i, c, -7 + 8i, b, 1 - 2i, d, 5 - 6i}, testkit.Matrix(x).Flat(), 1e-14)
}

// The estimate is least squares if encoding it again leaves a residual that is
// orthogonal to every codeword.
func TestAlamoutiCombinerIsLeastSquares(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		carriers, rx := 2*rapid.IntRange(1, 3).Draw(t, "pairs"), rapid.IntRange(1, 3).Draw(t, "rx")
		code := testkit.Must(modem.NewAlamoutiSpaceTime(carriers - 1))
		n := 4 * (carriers - 1)
		if rapid.Bool().Draw(t, "in frequency") {
			code, n = testkit.Must(modem.NewAlamoutiSpaceFrequency(carriers)), 2*carriers
		}
		each := rapid.SampledFrom([]int{1, 2, n}).Draw(t, "each")
		h := testkit.Gaussian(r, n/each*rx*2)
		hear := func(s []complex128) testkit.Matrix {
			x := testkit.Must(code.Encode(nil, s))
			return testkit.Fill(rx, n, func(i, k int) complex128 { return h[(k/each*rx+i)*2]*x[0][k] + h[(k/each*rx+i)*2+1]*x[1][k] })
		}
		s := testkit.Gaussian(r, n)
		testkit.Near(t, s, testkit.Must(code.Combine(nil, h, hear(s))), 1e-8)

		y, other := testkit.Gaussian(r, rx*n), hear(s).Flat()
		var inner float64
		for i, v := range hear(testkit.Must(code.Combine(nil, h, testkit.Reshape(y, 0, rx, n)))).Flat() {
			inner += real((y[i] - v) * cmplx.Conj(other[i]))
		}
		require.InDelta(t, 0, inner, 1e-8)
		require.Equal(t, make([]complex128, n), testkit.Must(code.Combine(nil, make([]complex128, 2*rx), hear(s))))
	})
}

func TestSFBCTransforms(t *testing.T) {
	for transform, want := range map[modem.SFBCTransform]struct {
		squares float64 // the mean of a row's
		t       []complex128
	}{
		modem.Hadamard:   {4, []complex128{1, 1, 1, 1, 1, -1, 1, -1, 1, 1, -1, -1, 1, -1, -1, 1}},
		modem.RunningSum: {2.5, []complex128{1, 1, 1, 1, 0, 1, 1, 1, 0, 0, 1, 1, 0, 0, 0, 1}},
		modem.Difference: {1.75, []complex128{1, -1, 0, 0, 0, 1, -1, 0, 0, 0, 1, -1, 0, 0, 0, 1}},
	} {
		for turn, rotate := range []bool{false, true} {
			scaled := testkit.Fill(4, 4, func(i, j int) complex128 {
				return want.t[4*i+j] * cmplx.Rect(1/math.Sqrt(want.squares), float64(turn*j)*math.Pi/8)
			})
			code := testkit.Must(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 8, Pairs: 4, Transform: transform, Rotate: rotate}))
			testkit.Near(t, scaled.Flat(), code.Matrix().RawCMatrix().Data, 1e-15)
		}
	}
}

func TestSFBCIsAlamoutiAfterItsTransform(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		l := rapid.IntRange(1, 7).Draw(t, "L")
		own, size := testkit.Gaussian(r, l*l), rapid.SampledFrom([]complex128{1e-50, 1, 1e50}).Draw(t, "size")
		var squares complex128
		for _, v := range own {
			squares += v * cmplx.Conj(v)
		}
		times := func(c complex128) testkit.Matrix { return testkit.Reshape(own, 0, l, l).Mul(testkit.Identity(l, c)) }
		code := testkit.Must(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 4 * l, Pairs: l, Matrix: mat.NewCDense(l, l, times(size).Flat())}))

		var q []complex128
		s := testkit.Gaussian(r, 8*l)
		for block := range 4 {
			q = append(q, times(cmplx.Sqrt(complex(float64(l), 0)/squares)).Mul(testkit.Reshape(s, block, l, 2)).Flat()...)
		}
		want := testkit.Must(testkit.Must(modem.NewAlamoutiSpaceFrequency(2)).Encode(nil, q))
		testkit.Near(t, testkit.Matrix(want).Flat(), testkit.Matrix(testkit.Must(code.Encode(nil, s))).Flat(), 1e-12)
	})
}

func TestSFBCNamesBadArguments(t *testing.T) {
	with := func(m *mat.CDense) error {
		return refusal(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 8, Pairs: 2, Matrix: m}))
	}
	code, pair := testkit.Must(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 8, Pairs: 2})), testkit.Must(modem.NewAlamoutiSpaceTime(2))
	x := make([]complex128, 12)
	for cause, err := range map[string]error{
		"Subcarriers is 60, want a multiple of 2L = 16": refusal(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 60, Pairs: 8})),
		"power of two":                          refusal(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 60, Pairs: 3})),
		"Pairs is 0":                            refusal(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 60})),
		"Transform is 3":                        refusal(modem.NewSFBC(modem.SFBCConfig{Subcarriers: 2, Pairs: 1, Transform: 3})),
		"Matrix is singular":                    with(mat.NewCDense(2, 2, []complex128{1, 2i, 3, 6i})),
		"want an invertible":                    with(mat.NewCDense(2, 2, nil)),
		"Matrix is 1×2":                         with(mat.NewCDense(1, 2, nil)),
		"Matrix is a nil":                       with(nil),
		"Matrix[3] is":                          with(mat.NewCDense(2, 2, []complex128{1, 0, 0, cmplx.Inf()})),
		"s has length 12, want a multiple of 8": refusal(code.Encode(nil, x)),
		"s has length 6, want a multiple of 4":  refusal(pair.Encode(nil, x[:6])),
		"dst overlaps s":                        refusal(code.Encode([][]complex128{x, nil}, x[:8])),
		"carriers is 3":                         refusal(modem.NewAlamoutiSpaceFrequency(3)),
		"4 vectors for 3 matrices":              refusal(pair.Combine(nil, x[:6], [][]complex128{x[:4]})),
	} {
		require.ErrorContains(t, err, cause)
	}
}
