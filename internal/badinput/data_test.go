package badinput

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/internal/testkit"
	"github.com/baseband/baseband/modem"
)

const (
	n0 = 0.1
	// batch fills the lanes of the vector kernels once, and leaves a ragged end.
	batch = 19
)

var (
	src  = rand.NewPCG(1, 2) // each call gets a copy
	qpsk = testkit.Must(modem.NewQAM(4))
)

func samples(n int) []complex128 { return testkit.Gaussian(testkit.Rand(uint64(n)), n) }

func signal(antennas, n int) [][]complex128 {
	x, r := make([][]complex128, antennas), testkit.Rand(uint64(n))
	for i := range x {
		x[i] = testkit.Gaussian(r, n)
	}
	return x
}

func reals(n int) (x []float64) {
	for _, v := range samples(n) {
		x = append(x, real(v))
	}
	return x
}

func labels(n, width int) []int {
	return testkit.Must(modem.RandomLabels(nil, n, width, testkit.Rand(uint64(n))))
}

// correlation is Hermitian and positive definite.
func correlation() *mat.CDense { return mat.NewCDense(2, 2, []complex128{1, 0.5i, -0.5i, 1}) }
