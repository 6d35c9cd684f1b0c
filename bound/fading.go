package bound

import (
	"cmp"
	"math"
	"math/cmplx"

	"github.com/baseband/baseband/internal/check"
)

// Fading is the distribution of the power gain G = Σ|h|² that a receiver
// collects over its branches. A symbol of unit energy arrives with SNR G/n0,
// so n0 is the noise of one branch, and more branches collect more power. It
// never changes, and goroutines may share it.
type Fading struct {
	branches int
	parts    []fadingPart // independent, and G is their sum
}

// A fadingPart is a noncentral gamma variable, with the transform
// E exp(-sG) = (1 + s·scale)^-shape · exp(-s·direct/(1 + s·scale)).
type fadingPart struct{ shape, scale, direct float64 }

// NoFading returns one branch of gain 1, which leaves noise alone.
func NoFading() *Fading { return &Fading{1, []fadingPart{{direct: 1}}} }

// Rayleigh returns 1 to 1024 independent Rayleigh branches of unit mean power.
func Rayleigh(branches int) (*Fading, error) { return Nakagami(1, branches) }

// Nakagami returns 1 to 1024 independent Nakagami-m branches of unit mean
// power, for m from 0.5 to 1e6.
func Nakagami(m float64, branches int) (*Fading, error) {
	if err := cmp.Or(arg.Float("m", m, 0.5, 1e6), arg.Antennas("branches", branches)); err != nil {
		return nil, err
	}
	return &Fading{branches, []fadingPart{{shape: m * float64(branches), scale: 1 / m}}}, nil
}

// Rician returns 1 to 1024 independent Rician branches of unit mean power. k is
// the ratio of direct to scattered power: 0 to 1e6, or +Inf for no fading.
func Rician(k float64, branches int) (*Fading, error) {
	if err := arg.Antennas("branches", branches); err != nil {
		return nil, err
	}
	n := float64(branches)
	if math.IsInf(k, 1) {
		return &Fading{branches, []fadingPart{{direct: n}}}, nil
	}
	if err := arg.Float("k", k, 0, 1e6); err != nil {
		return nil, err
	}
	return &Fading{branches, []fadingPart{{shape: n, scale: 1 / (k + 1), direct: n * k / (k + 1)}}}, nil
}

// ZeroForcing returns the gain of each of tx streams after zero forcing on rx
// antennas in independent Rayleigh fading. It equals that of rx-tx+1 Rayleigh
// branches.
func ZeroForcing(tx, rx int) (*Fading, error) {
	if err := arg.Antennas("tx", tx); err != nil {
		return nil, err
	}
	if err := arg.Range("rx", rx, tx, check.MaxAntennas); err != nil {
		return nil, err
	}
	return Rayleigh(rx - tx + 1)
}

func (f *Fading) made() error { return arg.Made(f != nil && f.branches > 0, "Fading") }

// Characteristic is the characteristic function E exp(jtG) of a power gain G.
type Characteristic func(t float64) complex128

// Characteristic returns the characteristic function of the gain, which is
// finite for every t but NaN.
func (f *Fading) Characteristic() (Characteristic, error) {
	if err := f.made(); err != nil {
		return nil, err
	}
	return func(t float64) complex128 {
		t = min(max(t, -1e100), 1e100) // beyond, products overflow
		var exponent complex128
		for _, p := range f.parts {
			x := t * p.scale
			exponent += complex(-p.shape*math.Log1p(x*x)/2, p.shape*math.Atan(x)) + complex(0, t*p.direct)/complex(1, -x)
		}
		return cmplx.Exp(exponent)
	}, nil
}

// logLaplace returns ln E exp(-G/n0), for n0 > 0.
func (f *Fading) logLaplace(n0 float64) float64 {
	var sum float64
	for _, p := range f.parts {
		growth := math.Log1p(p.scale / n0)
		if math.IsInf(growth, 1) {
			growth = math.Log(p.scale) - logScaled(n0)
		}
		sum -= p.shape*growth + p.direct/(n0+p.scale)
	}
	return sum
}

// poissonMixture returns q[n] = E[e^-ρ ρⁿ/n!] for ρ = G/n0 and n < count. The
// logarithm of its generating function is a sum of geometric series, which
// gives a recurrence with only positive terms and no division by a difference
// of scales. It costs count steps for each part.
func (f *Fading) poissonMixture(count int, n0 float64) []float64 {
	q := make([]float64, count)
	if n0 == 0 {
		return q
	}
	logUnit := f.logLaplace(n0) // the recurrence runs in units of exp(logUnit)
	if logUnit < -1e15 {
		return q
	}
	// sum is Σ u^(j-1) q[n-j] over j ≥ 1, and ramp the same with weights j.
	type series struct{ u, central, noncentral, sum, ramp float64 }
	all := make([]series, len(f.parts))
	for i, p := range f.parts {
		total := n0 + p.scale
		all[i] = series{u: p.scale / total, central: p.shape * p.scale / total, noncentral: p.direct / total * (n0 / total)}
	}
	const large = 0x1p500
	last := 1.0
	for n := range q {
		if last > 0x1p-1022 {
			q[n] = math.Exp(logUnit + math.Log(last))
		}
		shrink, next := 1.0, 0.0
		if last > large {
			shrink, logUnit = 1/large, logUnit+math.Log(large)
		}
		for i := range all {
			s := &all[i]
			s.sum = (last + s.u*s.sum) * shrink
			s.ramp = s.sum + s.u*s.ramp*shrink
			next += s.central*s.sum + s.noncentral*s.ramp
		}
		last = next / float64(n+1)
	}
	return q
}
