package bound

import "math"

// RequiredN0 returns the noise variance at which an error rate equals target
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
	// A rate is nearly straight on logarithmic axes, so the secant through the
	// last two values converges fast. Bisection takes over where it does not.
	var n0, miss, lastN0, lastMiss float64
	for step := 0; hi > lo*(1+1e-13); step++ {
		next := n0 * math.Pow(lastN0/n0, miss/(miss-lastMiss))
		if !(next > lo && next < hi) || step%4 == 0 {
			next = math.Sqrt(lo * hi)
		}
		got, err := rate(next)
		lastN0, lastMiss, n0, miss = n0, miss, next, math.Log(got/target)
		switch {
		case err != nil:
			return 0, err
		case !(got >= 0):
			return 0, arg.Errorf("rate is %g at n0 = %g, want 0 or more", got, n0)
		case math.Abs(miss) < 1e-13:
			return n0, nil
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
