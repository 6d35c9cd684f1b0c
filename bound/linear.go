package bound

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/baseband/baseband/internal/alphabet"
)

// Rates are the error rates of a modulation.
type Rates struct {
	// BER is the share of wrong bits, and SER that of wrong symbols.
	BER, SER float64
}

// PSK returns the exact error rates of Gray-labelled PSK with size points, a
// power of two from 2 to 4096, with maximal-ratio combining. On unequal
// branches, size times their number is at most 2²⁰.
func PSK(size int, fading *Fading, n0 float64) (Rates, error) {
	if err := cmp.Or(arg.PowerOfTwo("size", size, 2, alphabet.MaxPoints), fading.made(), arg.N0(n0)); err != nil {
		return Rates{}, err
	}
	if size*len(fading.parts) > 1<<20 {
		return Rates{}, arg.Errorf("size is %d, want at most %d on so many unequal branches", size, 1<<20/len(fading.parts))
	}
	// Each decision boundary that the phase passes changes the mean number of
	// wrong bits by a known step.
	var rates Rates
	for k := 1; k <= size/2; k++ {
		step := 0
		for i := range size {
			step += grayDistance(i, (i+k)&(size-1)) - grayDistance(i, (i+k-1)&(size-1))
		}
		if step == 0 {
			continue
		}
		sin, cos := math.Sincos(float64(2*k-1) * math.Pi / float64(size))
		passed := fading.craig(n0/(sin*sin), math.Asinh(-cos/sin))
		if k == 1 {
			rates.SER = passed
		}
		rates.BER += passed * float64(step) / float64(size*bits.TrailingZeros(uint(size)))
	}
	return rates, nil
}

// QAM returns the exact error rates of Gray-labelled square QAM with 4, 16, 64,
// 256, 1024 or 4096 points, with maximal-ratio combining.
func QAM(size int, fading *Fading, n0 float64) (Rates, error) {
	width := bits.TrailingZeros(uint(size)) / 2
	if size < 4 || size > alphabet.MaxPoints || size != 1<<(2*width) {
		return Rates{}, arg.Errorf("size is %d, want 4, 16, 64, 256, 1024 or 4096", size)
	}
	if err := cmp.Or(fading.made(), arg.N0(n0)); err != nil {
		return Rates{}, err
	}
	side := 1 << width
	n0 *= float64(size-1) / 1.5 // in units of the squared distance to the nearest boundary

	var rates Rates
	for k := 1; k < side; k++ {
		step := 0
		for i := range side - k {
			step += grayDistance(i, i+k) - grayDistance(i, i+k-1)
		}
		passed := fading.craig(n0/float64((2*k-1)*(2*k-1)), 0)
		rates.BER += passed * float64(2*step) / float64(side*width)
	}
	inner := 1 - 1/float64(side)
	rates.SER = 4 * inner * (fading.craig(n0, 0) - inner*fading.craig(n0, math.Asinh(1)))
	return rates, nil
}

func grayDistance(i, j int) int { return bits.OnesCount(uint(alphabet.Gray(i) ^ alphabet.Gray(j))) }

// craig returns Craig's integral (1/π) ∫ E exp(-G/(n0 sin²θ)) dθ, from θ = 0 to
// where cot θ = sinh(from). With from = 0 it is the mean of Q(√(2G/n0)), and
// with asinh 1 that of its square. It integrates over x = asinh cot θ, in which
// the integrand is smooth at any SNR.
func (f *Fading) craig(n0, from float64) float64 {
	if n0 == 0 {
		return 0
	}
	start := max(from, 0)
	edges := []float64{from, start + 0.25, start + 2, start + 8, start + 40}
	if from < -0.25 {
		edges = append([]float64{from, -0.25}, edges[1:]...)
	}
	integral, _ := adaptiveIntegral(func(x float64) float64 {
		cosh := math.Cosh(x)
		return math.Exp(f.logLaplace(max(n0/(cosh*cosh), math.SmallestNonzeroFloat64))) / cosh
	}, edges, 40)
	return integral / math.Pi
}
