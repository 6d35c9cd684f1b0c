package bound

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/baseband/baseband/internal/check"
)

const maxFSKSize = 1 << 16

// NoncoherentFSK returns the exact error rates of orthogonal FSK with size
// tones, a power of two from 2 to 65536, with square-law combining of up to
// 1024 branches. It sums only positive terms, so it keeps its digits where the
// textbook's alternating sum loses them all.
func NoncoherentFSK(size int, fading *Fading, n0 float64) (Rates, error) {
	if err := cmp.Or(arg.PowerOfTwo("size", size, 2, maxFSKSize), fading.made(), arg.N0(n0)); err != nil {
		return Rates{}, err
	}
	if size == 2 {
		return orthogonalRates(size, fading.pairwise(n0)), nil
	}
	if err := arg.Range("the number of branches", fading.branches, 1, check.MaxAntennas); err != nil {
		return Rates{}, err
	}
	return orthogonalRates(size, fading.squareLawSER(float64(size-1), n0)), nil
}

// orthogonalRates uses that all wrong symbols are equally likely.
func orthogonalRates(size int, ser float64) Rates {
	n := float64(size)
	ser = min(ser, (n-1)/n)
	return Rates{BER: ser * n / 2 / (n - 1), SER: ser}
}

// pairwise returns the probability that the energy of signal and noise, summed
// over the branches, is below that of noise alone on as many.
func (f *Fading) pairwise(n0 float64) float64 {
	q := f.poissonMixture(f.branches, 2*n0)
	var sum float64
	for n, weight := range pairwiseWeights(f.branches) {
		sum += weight * q[n]
	}
	return sum
}

// pairwiseWeights returns c[n] = 2^(1-2d) Σ C(2d-1, k) over k < d-n. At SNR ρ
// the pairwise error over d branches is Σ c[n] e^(-ρ/2) (ρ/2)ⁿ/n!.
func pairwiseWeights(d int) []float64 {
	c := make([]float64, d)
	c[0] = 1
	for n := 1; n < d; n++ {
		c[n] = c[n-1] * (float64(d-n) / float64(d+n))
	}
	for n := d - 2; n >= 0; n-- {
		c[n] += c[n+1]
	}
	for n := d - 1; n >= 0; n-- {
		c[n] /= 2 * c[0]
	}
	return c
}

// squareLawSER integrates the density of the sent tone's energy, a mixture of
// gamma densities of shape branches+n, against the chance that a rival beats it.
func (f *Fading) squareLawSER(rivals, n0 float64) float64 {
	l := float64(f.branches)
	q := f.poissonMixture(1200+3*f.branches, n0) // later terms are below 1e-330

	// Term n lies between q[n]·beaten and rivals times that, where beaten is
	// the chance that one rival wins. Keep the terms that can matter.
	least := make([]float64, len(q))
	var beaten, largest float64
	for n := len(q) - 1; n >= 0; n-- {
		x := float64(n)
		beaten += math.Exp(logGamma(2*l+x) - logGamma(l) - logGamma(l+x+1) - (2*l+x)*math.Ln2)
		least[n] = q[n] * beaten
		largest = max(largest, least[n])
	}
	if largest < 0x1p-1060 {
		return 0
	}
	type term struct{ power, logFactor float64 }
	var terms []term
	for n := range q {
		if least[n]*rivals > 1e-17*largest {
			shape := l + float64(n)
			terms = append(terms, term{shape - 1, logScaled(q[n]) - logScaled(largest) - logGamma(shape)})
		}
	}

	// In the root of the energy, every feature has about the same width.
	integrand := func(root float64) float64 {
		y := root * root
		logY, logLoss := math.Log(y), logScaled(anyOf(rivals, mathext.GammaIncRegComp(l, y)))
		var sum float64
		for _, t := range terms {
			if e := t.logFactor + t.power*logY - y + logLoss; e > -45 {
				sum += math.Exp(e)
			}
		}
		return 2 * root * sum
	}
	const width = 0.25
	var sum float64
	for root := max(math.Floor(math.Sqrt(l))-8, 0); root < math.Sqrt(terms[len(terms)-1].power)+7; root += width {
		sum += gaussPanel(integrand, root, root+width)
	}
	return sum * largest
}

// anyOf returns the chance of at least one of n independent events of chance p.
func anyOf(n, p float64) float64 { return -math.Expm1(n * math.Log1p(-min(p, 1))) }

func logGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// logScaled is math.Log, also right for subnormal numbers on every platform.
func logScaled(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Log(fraction) + float64(exponent)*math.Ln2
}
