package equalizer_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/decomp"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/internal/testkit"
)

func ExampleFDE() {
	fde, _ := equalizer.NewFDE(equalizer.FDEConfig{Tx: 1, Rx: 1, Size: 4, Prefix: 1, Criterion: equalizer.UnbiasedMMSE})
	taps := []complex128{1, 0.5}
	y := [][]complex128{{0.5, -0.5, -1.5, -1.5}} // 1, -1, -1, -1 and its circular echo
	x, _ := fde.Equalize(nil, taps, y, 0.01)
	for _, v := range x[0] {
		fmt.Printf("%+.1f ", real(v))
	}
	// Output: +1.0 -1.0 -1.0 -1.0
}

// circularChannel sends blocks of size samples through taps by the definition.
func circularChannel(taps []complex128, x [][]complex128, rx, size int) [][]complex128 {
	tx, y := len(x), make([][]complex128, rx)
	for r := range y {
		y[r] = make([]complex128, len(x[0]))
	}
	for i, h := range taps {
		l, r, t := i/(rx*tx), i/tx%rx, i%tx
		for n := 0; h != 0 && n < len(x[t]); n++ {
			y[r][n-n%size+(n+l)%size] += h * x[t][n]
		}
	}
	return y
}

func gaussianRows(r *rand.Rand, rows, n int) [][]complex128 {
	x := make([][]complex128, rows)
	for i := range x {
		x[i] = testkit.Gaussian(r, n)
	}
	return x
}

// realForm writes a complex matrix as a real one of twice the size, which gonum
// can solve.
func realForm(rows, cols int, at func(i, j int) complex128) *mat.Dense {
	m := mat.NewDense(2*rows, 2*cols, nil)
	for i := range rows {
		for j := range cols {
			v := at(i, j)
			m.Set(2*i, 2*j, real(v))
			m.Set(2*i, 2*j+1, -imag(v))
			m.Set(2*i+1, 2*j, imag(v))
			m.Set(2*i+1, 2*j+1, real(v))
		}
	}
	return m
}

// wienerFilter returns C·Aᵀ·(A·C·Aᵀ + n0·I)⁻¹.
func wienerFilter(t require.TestingT, a, c *mat.Dense, n0 float64) *mat.Dense {
	var ac, heard, transposed mat.Dense
	ac.Mul(a, c)
	heard.Mul(&ac, a.T())
	for i := range heard.RawMatrix().Rows {
		heard.Set(i, i, heard.At(i, i)+n0)
	}
	require.NoError(t, transposed.Solve(&heard, &ac))
	return mat.DenseCopyOf(transposed.T())
}

func applyRealForm(m *mat.Dense, n int, at func(i int) complex128) []complex128 {
	var product mat.Dense
	product.Mul(m, realForm(n, 1, func(i, _ int) complex128 { return at(i) }))
	out := make([]complex128, product.RawMatrix().Rows/2)
	for i := range out {
		out[i] = complex(product.At(2*i, 0), product.At(2*i+1, 0))
	}
	return out
}

func TestFDEUndoesTheChannelWithoutNoise(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		r := testkit.Rand(1)
		for _, c := range []struct{ tx, rx, size, taps int }{{1, 1, 1, 1}, {1, 1, 64, 17}, {2, 2, 128, 16}, {3, 4, 45, 5}, {4, 4, 37, 38}, {1, 3, 7, 3}} {
			for criterion := equalizer.MMSE; criterion <= equalizer.ZeroForcing; criterion++ {
				fde := testkit.Must(equalizer.NewFDE(equalizer.FDEConfig{Tx: c.tx, Rx: c.rx, Size: c.size, Prefix: c.taps - 1, Criterion: criterion}))
				taps, x := testkit.Gaussian(r, c.taps*c.rx*c.tx), gaussianRows(r, c.tx, 2*c.size)
				for i, got := range testkit.Must(fde.Equalize(nil, taps, circularChannel(taps, x, c.rx, c.size), 0)) {
					testkit.Near(t, x[i], got, 1e-7)
				}
			}
		}
	})
}

func TestFDEIsTheWienerFilterOfTheWholeBlock(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		tx, rx, size := rapid.IntRange(1, 3).Draw(t, "tx"), rapid.IntRange(1, 3).Draw(t, "rx"), rapid.IntRange(2, 7).Draw(t, "size")
		cfg := equalizer.FDEConfig{Tx: tx, Rx: rx, Size: size, Prefix: size - 1, Criterion: equalizer.Criterion(r.IntN(2))}
		correlation := make([]complex128, size)
		correlation[0] = 1
		if rapid.Bool().Draw(t, "coloured") {
			correlation[0], cfg.Spectrum = 0, make([]float64, size)
			for k := 1; k < size; k++ { // bin 0 stays empty
				cfg.Spectrum[k] = r.ExpFloat64()
				for d := range correlation {
					correlation[d] += cmplx.Rect(cfg.Spectrum[k]/float64(size), 2*math.Pi*float64(k*d)/float64(size))
				}
			}
		}
		taps, y, n0 := testkit.Gaussian(r, size*rx*tx), gaussianRows(r, rx, size), 0.01+r.Float64()
		lag := func(i, j int) int { return (i%size - j%size + size) % size }
		h := realForm(rx*size, tx*size, func(i, j int) complex128 { return taps[(lag(i, j)*rx+i/size)*tx+j/size] })
		c := realForm(tx*size, tx*size, func(i, j int) complex128 {
			if i/size != j/size {
				return 0
			}
			return correlation[lag(i, j)]
		})
		w := wienerFilter(t, h, c, n0)
		want := applyRealForm(w, rx*size, func(i int) complex128 { return y[i/size][i%size] })
		var passed mat.Dense
		passed.Product(w, h, c)
		for i := 0; cfg.Criterion == equalizer.UnbiasedMMSE && i < len(want); i++ {
			want[i] *= complex(c.At(2*i, 2*i)/passed.At(2*i, 2*i), 0)
		}
		for i, got := range testkit.Must(testkit.Must(equalizer.NewFDE(cfg)).Equalize(nil, taps, y, n0)) {
			testkit.Near(t, want[i*size:][:size], got, 1e-8)
		}
	})
}

func TestFDEIsTheSameOnEveryTier(t *testing.T) {
	r := testkit.Rand(2)
	cfg := equalizer.FDEConfig{Tx: 3, Rx: 2, Size: 50, Prefix: 50, Criterion: equalizer.UnbiasedMMSE, Spectrum: make([]float64, 50)}
	for k := range 40 {
		cfg.Spectrum[k] = r.ExpFloat64()
	}
	taps, y := testkit.Gaussian(r, 51*6), gaussianRows(r, 2, 100)
	var want []complex128
	testkit.EachTier(t, func(t *testing.T) {
		got := slices.Concat(testkit.Must(testkit.Must(equalizer.NewFDE(cfg)).Equalize(nil, taps, y, 0.3))...)
		if want == nil {
			want = got
		}
		testkit.Near(t, want, got, 1e-10)
	})
}

func TestFDEOnANearlySingularChannel(t *testing.T) {
	fde := testkit.Must(equalizer.NewFDE(equalizer.FDEConfig{Tx: 2, Rx: 2, Size: 32, Criterion: equalizer.ZeroForcing}))
	taps, x := []complex128{1, 1, 1, 1 + 1e-9}, gaussianRows(testkit.Rand(3), 2, 32)
	y := circularChannel(taps, x, 2, 32)
	testkit.Near(t, x[1], testkit.Must(fde.Equalize(nil, taps, y, 1))[1], 1e-5)
	_, err := fde.Equalize(nil, []complex128{1, 1, 1, 1}, y, 1)
	require.ErrorIs(t, err, decomp.ErrSingular)
}

func TestFDERefuses(t *testing.T) {
	for cause, cfg := range map[string]equalizer.FDEConfig{
		"Tx is 0":               {Rx: 1, Size: 4},
		"Size is 0":             {Tx: 1, Rx: 1},
		"Prefix is 5":           {Tx: 1, Rx: 1, Size: 4, Prefix: 5},
		"Criterion is 3":        {Tx: 1, Rx: 1, Size: 4, Criterion: 3},
		"for zero forcing":      {Tx: 2, Rx: 1, Size: 4, Criterion: equalizer.ZeroForcing},
		"Spectrum has length 1": {Tx: 1, Rx: 1, Size: 2, Spectrum: []float64{1}},
		"Spectrum[1] is -1":     {Tx: 1, Rx: 1, Size: 2, Spectrum: []float64{1, -1}},
		"zero in every bin":     {Tx: 1, Rx: 1, Size: 2, Spectrum: []float64{0, 0}},
	} {
		_, err := equalizer.NewFDE(cfg)
		require.ErrorContains(t, err, cause)
	}
	fde := testkit.Must(equalizer.NewFDE(equalizer.FDEConfig{Tx: 1, Rx: 1, Size: 4, Prefix: 1, Criterion: equalizer.ZeroForcing}))
	y := [][]complex128{{1, 2, 3, 4}}
	for cause, taps := range map[string][]complex128{
		"prefix is shorter than the channel": {1, 0, 0.5},
		"all zero":                           {0, 0},
		"taps[0] is (NaN":                    {cmplx.NaN()},
		"singular":                           {1, 1},
	} {
		_, err := fde.Equalize(nil, taps, y, 0.1)
		require.ErrorContains(t, err, cause)
	}
	_, err := fde.Equalize(nil, []complex128{1, 0.5, 0, 0}, y, 0.1)
	require.NoError(t, err, "zeros at the end are no echoes")
	_, err = fde.Equalize(nil, []complex128{1}, [][]complex128{{1, 2, 3}}, 0.1)
	require.ErrorContains(t, err, "multiple of 4")
	_, err = fde.Equalize(y, []complex128{1}, y, 0.1)
	require.ErrorContains(t, err, "overlaps")
	_, err = new(equalizer.FDE).Equalize(nil, []complex128{1}, y, 0.1)
	require.ErrorContains(t, err, "constructor")
}

func TestFDEAllocatesNothing(t *testing.T) {
	r := testkit.Rand(1)
	fde := testkit.Must(equalizer.NewFDE(equalizer.FDEConfig{Tx: 2, Rx: 3, Size: 64, Prefix: 8, Criterion: equalizer.UnbiasedMMSE}))
	taps, y := testkit.Gaussian(r, 8*6), gaussianRows(r, 3, 128)
	var x [][]complex128
	testkit.NoAllocs(t, func() { x = testkit.Must(fde.Equalize(x, taps, y, 0.1)) })
}

func BenchmarkFDE(b *testing.B) {
	for _, antennas := range []int{1, 2, 4} {
		r := testkit.Rand(1)
		fde := testkit.Must(equalizer.NewFDE(equalizer.FDEConfig{Tx: antennas, Rx: antennas, Size: 512, Prefix: 64}))
		taps, y := testkit.Gaussian(r, 61*antennas*antennas), gaussianRows(r, antennas, 512)
		b.Run(fmt.Sprintf("%dx%[1]d/512", antennas), func(b *testing.B) {
			var x [][]complex128
			for b.Loop() {
				x = testkit.Must(fde.Equalize(x, taps, y, 0.1))
			}
		})
	}
}
