package channel_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/internal/testkit"
)

// trials shortens a statistical test under -short. Tolerances follow.
func trials(n int) int {
	if testing.Short() {
		return n / 10
	}
	return n
}

// requireMean requires n independent values to have the mean want, within four
// standard errors.
func requireMean(t *testing.T, want float64, n int, value func(i int) float64) {
	t.Helper()
	values := make([]float64, n)
	for i := range values {
		values[i] = value(i)
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	testkit.Agree(t, want, 1e-12, mean, stat.StdErr(deviation, float64(n)))
}

func requireComplexMean(t *testing.T, want complex128, n int, value func(i int) complex128) {
	t.Helper()
	requireMean(t, real(want), n, func(i int) float64 { return real(value(i)) })
	requireMean(t, imag(want), n, func(i int) float64 { return imag(value(i)) })
}

// requireRate requires n independent events to have probability want.
func requireRate(t *testing.T, want float64, n int, event func(i int) bool) {
	t.Helper()
	count := 0
	for i := range n {
		if event(i) {
			count++
		}
	}
	testkit.Agree(t, want, math.Sqrt(want*(1-want)/float64(n)), float64(count)/float64(n), 0)
}

func powerOf(v complex128) float64 { return real(v * cmplx.Conj(v)) }

func errorOf[T any](_ T, err error) error { return err }

func randomSignal(r *rand.Rand, antennas, n int) [][]complex128 {
	x := make([][]complex128, antennas)
	for i := range x {
		x[i] = testkit.Gaussian(r, n)
	}
	return x
}

// inPieces passes x through apply in calls of random lengths, some empty.
func inPieces(r *rand.Rand, x [][]complex128, apply func(x [][]complex128) ([][]complex128, error)) (y [][]complex128) {
	for start := 0; start < len(x[0]); {
		n := min(r.IntN(1<<r.IntN(10)), len(x[0])-start)
		var piece [][]complex128
		for _, row := range x {
			piece = append(piece, row[start:start+n])
		}
		for i, row := range testkit.Must(apply(piece)) {
			if i == len(y) {
				y = append(y, nil)
			}
			y[i] = append(y[i], row...)
		}
		start += n
	}
	return y
}

// requireConvolution requires y to be x through the taps of each sample.
func requireConvolution(t require.TestingT, y, x [][]complex128, tapsAt func(n int) []complex128) {
	rx, tx := len(y), len(x)
	for n := range x[0] {
		want, got := make([]complex128, rx), make([]complex128, rx)
		for i, h := range tapsAt(n) {
			if l := i / (rx * tx); l <= n {
				want[i/tx%rx] += h * x[i%tx][n-l]
			}
		}
		for r := range got {
			got[r] = y[r][n]
		}
		testkit.Near(t, want, got, 1e-11)
	}
}

func siso(p ...channel.Path) channel.MultipathConfig {
	return channel.MultipathConfig{Tx: 1, Rx: 1, Profile: p}
}
