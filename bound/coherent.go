package bound

import (
	"cmp"
	"math"
)

// CoherentFSK returns the exact error rates of orthogonal FSK with size tones,
// a power of two from 2 to 65536, with maximal-ratio combining. Beyond two
// tones it needs the density of the gain, and so refuses correlated or unequal
// branches.
func CoherentFSK(size int, fading *Fading, n0 float64) (Rates, error) {
	if err := cmp.Or(arg.PowerOfTwo("size", size, 2, maxFSKSize), fading.made(), arg.N0(n0)); err != nil {
		return Rates{}, err
	}
	if size == 2 || n0 == 0 {
		return orthogonalRates(size, fading.craig(2*n0, 0)), nil
	}
	if len(fading.parts) != 1 {
		return Rates{}, arg.Errorf("size is %d, want 2 for coherent FSK on correlated or unequal branches", size)
	}
	p, rivals := fading.parts[0], float64(size-1)
	if p.scale == 0 {
		return orthogonalRates(size, coherentSER(rivals, p.direct/n0)), nil
	}
	logSNR := math.Log(p.shape*p.scale+p.direct) - logScaled(n0)
	joint := func(x float64) float64 { return p.logDensity(x) + logScaled(coherentSER(rivals, math.Exp(x+logSNR))) }
	ser := math.Exp(logPeakIntegral(joint, min(-logSNR, 0)-100) - logPeakIntegral(p.logDensity, -100))
	return orthogonalRates(size, ser), nil
}

// coherentSER is the symbol error rate without fading. The trapezoidal rule
// converges geometrically on this bell-shaped integrand.
func coherentSER(rivals, snr float64) float64 {
	const step = 0.125
	if snr > 1600 {
		return 0
	}
	mean := math.Sqrt(2 * snr)
	var sum float64
	for x := mean/2 - 9; x < mean/2+11; x += step {
		sum += math.Exp(-(x-mean)*(x-mean)/2) * anyOf(rivals, math.Erfc(x/math.Sqrt2)/2)
	}
	return sum * step / math.Sqrt(2*math.Pi)
}

// logDensity returns the log density of x = ln(G/mean), up to a constant.
func (p fadingPart) logDensity(x float64) float64 {
	mean := p.shape + p.direct/p.scale // in units of scale
	central := p.shape*x - mean*math.Expm1(x)
	if p.direct == 0 {
		return central
	}
	// The Bessel function's series Σ zⁿ/(n! Γ(shape+n)), outward from its
	// largest term. Where that bell is wide, every stride-th term gives its area.
	z := p.direct / p.scale * mean * math.Exp(x)
	if z < 1e-20 {
		return central - logGamma(p.shape)
	}
	logZ := math.Log(z)
	logTerm := func(n float64) float64 { return n*logZ - logGamma(n+1) - logGamma(p.shape+n) }
	peak := math.Floor(math.Sqrt(z+p.shape*p.shape/4) - p.shape/2)
	top, stride, sum := logTerm(peak), max(math.Floor(math.Sqrt(peak)/4), 1), 1.0
	for _, step := range [2]float64{stride, -stride} {
		for n, term := peak+step, 1.0; n >= 0 && term > 1e-18; n += step {
			term = math.Exp(logTerm(n) - top)
			sum += term
		}
	}
	return central + top + math.Log(sum*stride)
}
