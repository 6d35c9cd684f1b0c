package bound

import "math"

// RequiredN0 returns the noise variance at which an error rate equals target,
// to about twelve digits; channel.SNRFromN0 turns it into an SNR. The rate must
// grow with n0, and pass the target between n0 = 1e-60 and 1e60.
func RequiredN0(target float64, rate func(n0 float64) (float64, error)) (float64, error) {
	if err := arg.Float("target", target, 1e-300, 1); err != nil {
		return 0, err
	}
	if rate == nil {
		return 0, arg.Errorf("rate is nil, want a function")
	}
	const least, most = 1e-60, 1e60
	lo, hi := least, most
	for hi > lo*(1+1e-13) {
		n0 := math.Sqrt(lo * hi)
		got, err := rate(n0)
		switch {
		case err != nil:
			return 0, err
		case !(got >= 0):
			return 0, arg.Errorf("rate is %g at n0 = %g, want 0 or more", got, n0)
		case got > target:
			hi = n0
		default:
			lo = n0
		}
	}
	if lo == least || hi == most {
		return 0, arg.Errorf("target is %g, want one that the rate passes between n0 = %g and %g", target, least, most)
	}
	return lo, nil
}
