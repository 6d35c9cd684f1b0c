package equalizer_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/internal/testkit"
)

func ExampleBinEstimator() {
	// Pilots on every other bin of eight tell the response in all of them.
	est, _ := equalizer.NewBinEstimator(equalizer.BinEstimatorConfig{
		Tx: 1, Rx: 1, Size: 8,
		Bins: []int{0, 2, 4, 6}, Pilots: [][]complex128{{1, 1, -1, 1}},
		Prior: equalizer.TapPrior{Len: 2},
	})
	y := [][]complex128{{1.5, 1 - 0.5i, -0.5, 1 + 0.5i}} // through taps 1 and 0.5
	h, _ := est.Response(nil, y, 1e-4)
	fmt.Printf("%.2f\n", h[1])
	// Output: (1.35-0.35i)
}

func ExampleBlockEstimator() {
	est, _ := equalizer.NewBlockEstimator(equalizer.BlockEstimatorConfig{
		Tx: 1, Rx: 1, Pilots: [][]complex128{{1, 1, 1, -1}}, Prefix: 1,
		Prior: equalizer.TapPrior{Len: 2}, Method: equalizer.LeastSquares,
	})
	taps, _ := est.Taps(nil, [][]complex128{{0.5, 1.5, 1.5, -0.5}}, 0.1)
	mse, _ := est.MeanSquaredError(0.1)
	fmt.Printf("taps %.2f and %.2f, mean squared error %.2f\n", real(taps[0]), real(taps[1]), mse)
	// Output: taps 1.00 and 0.50, mean squared error 0.05
}

func binPhasor(bin, delay, size int) complex128 {
	return cmplx.Rect(1, -2*math.Pi*float64(bin*delay)/float64(size))
}

func chirpPilot(size, shift int) []complex128 {
	x := make([]complex128, size)
	for i := range x {
		x[(i+shift)%size] = cmplx.Rect(1, math.Pi*float64(i*i)/float64(size))
	}
	return x
}

func TestBinEstimatorMeetsTheTextbookFormulas(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		tx, rx, taps := rapid.IntRange(1, 3).Draw(t, "tx"), rapid.IntRange(1, 2).Draw(t, "rx"), rapid.IntRange(1, 4).Draw(t, "taps")
		size, method := taps+r.IntN(5), equalizer.Estimation(r.IntN(2))
		cfg := equalizer.BinEstimatorConfig{Tx: tx, Rx: rx, Size: size, Method: method, Wanted: r.Perm(size)[:1+r.IntN(size)]}
		for range tx + 1 {
			cfg.Bins = append(cfg.Bins, r.Perm(size)...)
		}
		n, n0 := len(cfg.Bins), 0.01+r.Float64()
		cfg.Pilots = gaussianRows(r, tx, n)
		covariance, rank := mat.NewCDense(taps, taps, nil), 1+r.IntN(taps)
		if method == equalizer.LeastSquares {
			rank = taps + 2
		}
		for _, path := range gaussianRows(r, rank, taps) {
			for i := range taps * taps {
				covariance.RawCMatrix().Data[i] += path[i/taps] * cmplx.Conj(path[i%taps])
			}
		}
		cfg.Prior.Covariance = covariance

		a := realForm(n, tx*taps, func(i, j int) complex128 { return cfg.Pilots[j/taps][i] * binPhasor(cfg.Bins[i], j%taps, size) })
		filter := wienerFilter(t, a, realForm(tx*taps, tx*taps, func(i, j int) complex128 {
			if i/taps != j/taps {
				return 0
			}
			return covariance.At(i%taps, j%taps)
		}), n0)
		if method == equalizer.LeastSquares {
			identity := realForm(n, n, func(i, j int) complex128 { return complex(float64(1-min(i^j, 1)), 0) })
			require.NoError(t, filter.Solve(a, identity))
		}
		y, links := gaussianRows(r, rx, n), rx*tx
		wantTaps, wantResponse := make([]complex128, taps*links), make([]complex128, len(cfg.Wanted)*links)
		for antenna, heard := range y {
			for j, v := range applyRealForm(filter, n, func(i int) complex128 { return heard[i] }) {
				link := antenna*tx + j/taps
				wantTaps[j%taps*links+link] = v
				for i, k := range cfg.Wanted {
					wantResponse[i*links+link] += v * binPhasor(k, j%taps, size)
				}
			}
		}
		est := testkit.Must(equalizer.NewBinEstimator(cfg))
		testkit.Must(est.Taps(nil, y, 2*n0)) // leaves no trace
		testkit.Near(t, wantTaps, testkit.Must(est.Taps(nil, y, n0)), 1e-7)
		testkit.Near(t, wantResponse, testkit.Must(est.Response(nil, y, n0)), 1e-7)
	})
}

func TestBlockEstimatorWithOrthogonalPilots(t *testing.T) {
	const size, taps, n0 = 32, 8, 0.5
	for method, want := range map[equalizer.Estimation]float64{
		equalizer.LeastSquares: taps * n0 / size,
		equalizer.LMMSE:        taps * n0 / (size + taps*n0),
	} {
		est := testkit.Must(equalizer.NewBlockEstimator(equalizer.BlockEstimatorConfig{
			Tx: 2, Rx: 1, Pilots: [][]complex128{chirpPilot(size, 0), chirpPilot(size, 16)}, Prefix: taps - 1,
			Prior: equalizer.TapPrior{Len: taps}, Method: method,
		}))
		require.InDelta(t, want, testkit.Must(est.MeanSquaredError(n0)), 1e-9)
	}
}

func TestBlockEstimatorPredictsItsError(t *testing.T) {
	const tx, rx, size, n0, trials = 2, 3, 12, 0.3, 500
	r, powers := testkit.Rand(2), []float64{0.5, 0, 0.3, 0.15, 0.05}
	pilots := gaussianRows(r, tx, 2*size)
	for _, method := range []equalizer.Estimation{equalizer.LMMSE, equalizer.LeastSquares} {
		est := testkit.Must(equalizer.NewBlockEstimator(equalizer.BlockEstimatorConfig{
			Tx: tx, Rx: rx, Pilots: pilots, Size: size, Prefix: 4, Prior: equalizer.TapPrior{Powers: powers}, Method: method,
		}))
		squares := make([]float64, trials)
		for trial := range squares {
			taps := testkit.Gaussian(r, len(powers)*rx*tx)
			for i := range taps {
				taps[i] *= complex(math.Sqrt(powers[i/(rx*tx)]), 0)
			}
			y := circularChannel(taps, pilots, rx, size)
			if trial == 0 {
				testkit.Near(t, taps, testkit.Must(est.Taps(nil, y, 0)), 1e-9)
			}
			for i, v := range testkit.Must(est.Taps(nil, withNoise(r, y, n0), n0)) {
				squares[trial] += math.Pow(cmplx.Abs(v-taps[i]), 2) / (rx * tx)
			}
		}
		mean, spread := stat.MeanStdDev(squares, nil)
		testkit.Agree(t, testkit.Must(est.MeanSquaredError(n0)), 0, mean, spread/math.Sqrt(trials))
	}
}

func withNoise(r *rand.Rand, y [][]complex128, n0 float64) [][]complex128 {
	for _, row := range y {
		for i, w := range testkit.Gaussian(r, len(row)) {
			row[i] += w * complex(math.Sqrt(n0), 0)
		}
	}
	return y
}

func TestBinEstimatorWithGuardBands(t *testing.T) {
	const size, taps = 256, 32
	cfg := equalizer.BinEstimatorConfig{Tx: 1, Rx: 1, Size: size, Pilots: [][]complex128{nil}, Prior: equalizer.TapPrior{Len: taps}}
	h := testkit.Gaussian(testkit.Rand(3), taps)
	var want, heard []complex128
	for k := -75; k <= 75; k++ {
		var response complex128
		for l, v := range h {
			response += v * binPhasor(k, l, size)
		}
		cfg.Wanted, want = append(cfg.Wanted, (k+size)%size), append(want, response)
		if k%3 == 0 {
			cfg.Bins, cfg.Pilots[0], heard = append(cfg.Bins, (k+size)%size), append(cfg.Pilots[0], 1), append(heard, response)
		}
	}
	for _, cfg.Method = range []equalizer.Estimation{equalizer.LMMSE, equalizer.LeastSquares} {
		est := testkit.Must(equalizer.NewBinEstimator(cfg))
		testkit.Near(t, want, testkit.Must(est.Response(nil, [][]complex128{heard}, 0)), 1e-3)
	}
	cfg.Wanted = nil
	_, err := equalizer.NewBinEstimator(cfg)
	require.ErrorContains(t, err, "too few pilots")
}

func TestEstimatorsRefuse(t *testing.T) {
	pair := func(size, shift int) [][]complex128 {
		return [][]complex128{chirpPilot(size, 0), chirpPilot(size, shift)}
	}
	four := equalizer.TapPrior{Len: 4}
	square := func(v ...complex128) equalizer.TapPrior {
		return equalizer.TapPrior{Covariance: mat.NewCDense(2, 2, v)}
	}
	for _, c := range []struct {
		cause  string
		pilots [][]complex128
		prior  equalizer.TapPrior
	}{
		{"too few pilots", pair(0, 0), four},
		{"too few pilots", pair(6, 3), four},
		{"too few pilots", pair(6, 3), equalizer.TapPrior{Len: 7}},
		{"too few pilots", pair(16, 0), four},
		{"too few pilots", pair(16, 3), four},
		{"too few pilots", [][]complex128{chirpPilot(16, 0), make([]complex128, 16)}, four},
		{"prefix is shorter", pair(16, 8), equalizer.TapPrior{Len: 5}},
		{"exactly one", pair(16, 8), equalizer.TapPrior{}},
		{"exactly one", pair(16, 8), equalizer.TapPrior{Len: 1, Powers: []float64{1}}},
		{"Powers[0] is -1", pair(16, 8), equalizer.TapPrior{Powers: []float64{-1}}},
		{"no power", pair(16, 8), square(0, 0, 0, 0)},
		{"Hermitian", pair(16, 8), square(1, 0.5i, 0.5i, 1)},
		{"semidefinite", pair(16, 8), square(1, 2, 2, 1)},
		{"semidefinite", pair(16, 8), square(0, 1, 1, 0)},
		{"nil matrix", pair(16, 8), equalizer.TapPrior{Covariance: (*mat.CDense)(nil)}},
	} {
		for _, method := range []equalizer.Estimation{equalizer.LMMSE, equalizer.LeastSquares} {
			_, err := equalizer.NewBlockEstimator(equalizer.BlockEstimatorConfig{Tx: 2, Rx: 1, Pilots: c.pilots, Prefix: 3, Prior: c.prior, Method: method})
			require.ErrorContains(t, err, c.cause)
		}
	}
	_, err := equalizer.NewBinEstimator(equalizer.BinEstimatorConfig{Tx: 1, Rx: 1, Size: 4, Bins: []int{4}, Pilots: [][]complex128{{1}}})
	require.ErrorContains(t, err, "Bins[0] is 4")
	_, err = new(equalizer.BinEstimator).Response(nil, nil, 0)
	require.ErrorContains(t, err, "constructor")
}

func TestBlockEstimatorAllocatesNothing(t *testing.T) {
	r := testkit.Rand(1)
	est := testkit.Must(equalizer.NewBlockEstimator(equalizer.BlockEstimatorConfig{
		Tx: 2, Rx: 2, Pilots: gaussianRows(r, 2, 64), Prefix: 8, Prior: equalizer.TapPrior{Len: 8},
	}))
	y, n0 := gaussianRows(r, 2, 64), 0.1
	var taps []complex128
	testkit.NoAllocs(t, func() {
		n0 *= 2
		taps = testkit.Must(est.Taps(taps, y, n0))
		testkit.Must(est.MeanSquaredError(n0))
	})
}
