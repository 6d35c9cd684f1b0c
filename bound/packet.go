package bound

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// QAMPacket returns the share of packets in which any of 1 to 2³⁰ symbols of
// square QAM is wrong, when the gain holds for a packet and every symbol has
// noise of its own. With a [MatchedFilter] it is the matched-filter bound as
// usually drawn, which leaves out that echoes make neighbours share noise.
//
// size is as in [QAM]. Unequal or correlated branches may number 512, and may
// not have a direct part.
func QAMPacket(size, symbols int, fading *Fading, n0 float64) (float64, error) {
	rates, err := QAM(size, fading, n0)
	if err := cmp.Or(err, arg.Range("symbols", symbols, 1, 1<<30)); err != nil {
		return 0, err
	}
	parts := fading.parts
	if err := arg.Range("the number of unequal branches", len(parts), 1, 512); err != nil {
		return 0, err
	}
	if len(parts) > 1 && slices.ContainsFunc(parts, func(p fadingPart) bool { return p.direct > 0 }) {
		return 0, arg.Errorf("fading has a direct part, want none on correlated or unequal branches")
	}
	if rates.SER == 0 {
		return 0, nil
	}
	lost := func(snr float64) float64 {
		axis := (1 - 1/math.Sqrt(float64(size))) * math.Erfc(math.Sqrt(1.5*snr/float64(size-1)))
		return anyOf(2*float64(symbols), axis)
	}
	var mean float64
	for _, p := range parts {
		mean += p.shape*p.scale + p.direct
	}
	logDensity, logSNR := parts[0].logDensity, math.Log(mean)-logScaled(n0)
	switch {
	case len(parts) > 1:
		logDensity = func(x float64) float64 { return gammaSumLogDensity(parts, math.Log(mean)+x) }
	case parts[0].scale == 0:
		return lost(mean / n0), nil
	}
	joint := func(x float64) float64 { return logDensity(x) + logScaled(lost(math.Exp(x+logSNR))) }
	return min(math.Exp(logPeakIntegral(joint, min(-logSNR, 0)-100)-logPeakIntegral(logDensity, -100)), 1), nil
}

// gammaSumLogDensity returns the log density of ln G at x, for parts without a
// direct term. Tilting the density by exp(-s·G) until its mean is at that point
// keeps the relative error near 1e-9, however far out in a tail. The tilted
// density comes from its Laplace transform, by the trapezoidal rule on a
// Bromwich line and Euler summation.
func gammaSumLogDensity(parts []fadingPart, x float64) float64 {
	// In units of the point, tilting turns each rate 1/scale into rate+s.
	at, slowest := math.Exp(max(x, -600)), parts[0]
	for _, p := range parts {
		if p.scale > slowest.scale {
			slowest = p
		}
	}
	lead := slowest.shape // its rate+s, which Newton's method approaches from below
	rate := func(p fadingPart) float64 { return lead + (at/p.scale - at/slowest.scale) }
	var variance float64
	for range 100 {
		var mean float64
		variance = 0
		for _, p := range parts {
			mean, variance = mean+p.shape/rate(p), variance+p.shape/(rate(p)*rate(p))
		}
		if mean < 1+0.01*math.Sqrt(variance) {
			break
		}
		lead += mean * (mean - 1) / variance
	}
	logTilt := lead - at/slowest.scale
	for _, p := range parts {
		logTilt += p.shape * (x - math.Log(p.scale) - math.Log(rate(p)))
	}
	if variance < 1e-5 { // as good as Gaussian
		return logTilt - math.Log(2*math.Pi*variance)/2
	}

	const line, averaged = 11, 12
	terms := 16 + int(3/math.Sqrt(variance))
	var partial, sum float64
	for k := range terms + averaged + 1 {
		s := complex(line, math.Pi*float64(k))
		exponent := s
		for _, p := range parts {
			re, im := 1+real(s)/rate(p), imag(s)/rate(p)
			exponent -= complex(p.shape*math.Log(re*re+im*im)/2, p.shape*math.Atan(im/re))
		}
		if partial += real(cmplx.Exp(exponent)); k == 0 {
			partial /= 2
		}
		if k >= terms {
			sum += partial * float64(combin.Binomial(averaged, k-terms)) / (1 << averaged)
		}
	}
	return logTilt + logScaled(max(sum, 0))
}
