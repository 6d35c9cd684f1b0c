package channel

import "math"

func checkK(k float64) error { return arg.Float("K", k, 0, math.Inf(1)) }

// rician holds the amplitudes of the two parts of a path.
type rician struct{ direct, scattered float64 }

func newRician(power, k float64) rician {
	return rician{direct: math.Sqrt(power / (1 + 1/k)), scattered: math.Sqrt(power / (1 + k))}
}

// of returns the path's gain for a scattered part w of unit power.
func (r rician) of(w complex128) complex128 {
	return complex(r.direct+r.scattered*real(w), r.scattered*imag(w))
}
