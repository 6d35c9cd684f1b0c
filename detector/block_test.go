package detector_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

func ExampleBlockQRM() {
	qrm, err := detector.NewBlockQRM(detector.BlockQRMConfig{Constellation: modem.NewBPSK(), Size: 4, K: 2})
	if err != nil {
		panic(err)
	}
	// +1, -1, -1, +1 through two equal taps give 1, 0, -2, 0, 1.
	fmt.Println(qrm.Detect(nil, []complex128{1, 1}, []complex128{0.8, 0.3, -1.7, -0.2, 1.1}, 0.05))
	// Output: [0 1 1 0] <nil>
}

// blockResidual returns y less the given symbols through taps.
func blockResidual(y, taps, symbols []complex128) []complex128 {
	y = slices.Clone(y)
	for j, x := range symbols {
		for l, h := range taps {
			y[j+l] -= h * x
		}
	}
	return y
}

func drawBlockTaps(t *rapid.T, r *rand.Rand) []complex128 {
	taps := testkit.Gaussian(r, rapid.IntRange(1, 7).Draw(t, "taps"))
	clear(taps[:rapid.IntRange(0, len(taps)-1).Draw(t, "leading zeros")])
	return taps
}

func TestBlockQRMWithAFullListIsExhaustiveML(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		c := []*modem.Constellation{modem.NewBPSK(), testkit.Must(modem.NewPSK(8)), testkit.Must(modem.NewQAM(16))}[r.IntN(3)]
		size, taps, points := rapid.IntRange(1, 12/c.Bits()).Draw(t, "size"), drawBlockTaps(t, r), c.Points()
		y, blocks := testkit.Gaussian(r, size+len(taps)-1), 1<<(size*c.Bits())

		var want []int
		least, labels, symbols := math.Inf(1), make([]int, size), make([]complex128, size)
		for block := range blocks {
			for i := range labels {
				labels[i] = block >> (i * c.Bits()) % c.Size()
				symbols[i] = points[labels[i]]
			}
			var metric float64
			for _, e := range blockResidual(y, taps, symbols) {
				metric += real(e)*real(e) + imag(e)*imag(e)
			}
			if metric < least {
				least, want = metric, slices.Clone(labels)
			}
		}
		qrm := testkit.Must(detector.NewBlockQRM(detector.BlockQRMConfig{Constellation: c, Size: size, K: blocks / c.Size(), MMSE: r.IntN(2) == 0}))
		require.Equal(t, want, testkit.Must(qrm.Detect(nil, taps, y, 0.4)))
	})
}

// The dense search on the matrix with its columns reversed makes the same
// decisions. Stopping early equals that search on the last rows of its factor,
// whose Gram matrix is the Schur complement of the symbols left out.
func TestBlockQRMEqualsTheDenseSearch(t *testing.T) {
	testkit.EachTier(t, func(t *testing.T) {
		testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
			size, taps := rapid.IntRange(1, 30).Draw(t, "size"), drawBlockTaps(t, r)
			cfg := detector.BlockQRMConfig{Constellation: testkit.Must(modem.NewQAM(16)), Size: size, Pick: 1 + r.IntN(size), K: 1 + r.IntN(20)}
			window, stages := size+len(taps)-1, min(cfg.Pick+len(taps)-1, size)
			columns := func(symbol func(j int) int, n int) testkit.Matrix {
				return testkit.Fill(window, n, func(i, j int) complex128 {
					if l := i - symbol(j); l >= 0 && l < len(taps) {
						return taps[l]
					}
					return 0
				})
			}
			y := testkit.Gaussian(r, window)
			h := columns(func(j int) int { return stages - 1 - j }, stages)
			if stages < size {
				rest := columns(func(j int) int { return stages + j }, size-stages)
				along := rest.Mul(rest.Gram(0).Inverse()).Mul(rest.H()).Mul(h)
				h = testkit.Fill(window, stages, func(i, j int) complex128 { return h[i][j] - along[i][j] })
			}
			dense := testkit.Must(detector.NewQRM(detector.Config{Tx: stages, Rx: window, Constellation: cfg.Constellation, K: cfg.K}))
			want := testkit.Must(dense.Detect(nil, h.Flat(), y, 0.1))
			slices.Reverse(want)

			qrm := testkit.Must(detector.NewBlockQRM(cfg))
			require.NoError(t, qrm.Prepare(taps, 0.1))
			require.Equal(t, want[:cfg.Pick], testkit.Must(qrm.Detect(nil, taps, y, 0.1)))
			testkit.Must(qrm.Detect(nil, []complex128{1}, y[:size], 0.1)) // leaves the prepared channel alone
			require.Equal(t, slices.Repeat(want[:cfg.Pick], 2), testkit.Must(qrm.DetectPrepared(nil, slices.Repeat(y, 2))))
		})
	})
}

func TestBlockQRMRefuses(t *testing.T) {
	cfg := detector.BlockQRMConfig{Constellation: modem.NewBPSK(), Size: 2, Pick: 3, K: 2}
	_, err := detector.NewBlockQRM(cfg)
	require.EqualError(t, err, "detector: Pick is 3, want 1 to 2")
	cfg.Pick = 0
	qrm := testkit.Must(detector.NewBlockQRM(cfg))
	_, err = qrm.DetectPrepared(nil, nil)
	require.ErrorContains(t, err, "Prepare")
	for _, c := range []struct {
		cause   string
		taps, y []complex128
	}{
		{"taps is empty or all zero", nil, []complex128{1}},
		{"taps is empty or all zero", []complex128{0}, []complex128{1, 1}},
		{"y has length 3", []complex128{1}, []complex128{1, 1, 1}},
		{"NaN", []complex128{1}, []complex128{1, complex(0, math.NaN())}},
	} {
		_, err := qrm.Detect(nil, c.taps, c.y, 0.1)
		require.ErrorContains(t, err, c.cause)
	}
}

func TestBlockQRMAllocatesNothing(t *testing.T) {
	qrm := testkit.Must(detector.NewBlockQRM(detector.BlockQRMConfig{Constellation: testkit.Must(modem.NewQAM(16)), Size: 64, K: 4}))
	taps, y, labels := testkit.Gaussian(testkit.Rand(1), 16), testkit.Gaussian(testkit.Rand(2), 79), make([]int, 64)
	testkit.NoAllocs(t, func() { testkit.Must(qrm.Detect(labels, taps, y, 0.01)) })
}
