package bound

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/baseband/baseband/modem"
)

// ErrInaccurate reports an integral whose value cannot be trusted.
var ErrInaccurate = errors.New("the integral cannot be trusted")

// MTMFSKIntegral returns the union bound of MT-MFSK by the paper's integral
// (60), for any fading in which the tones are alike. block is the
// characteristic function of Σ|h|² over all branches of a block's tones, and
// rest that of the sum without one tone; for weight 1, rest may be nil. n0 is at
// least 1e-60.
//
// doubt estimates the absolute error. The integrand swings about zero, so small
// rates drown in rounding, and a gain that hardly fades makes it swing too often
// to follow. Where doubt passes a thousandth of the result, the error wraps
// [ErrInaccurate]. For Nakagami fading prefer [MTMFSK], which has neither fault.
func MTMFSKIntegral(design *modem.Steiner, branches int, block, rest Characteristic, n0 float64) (ser, doubt float64, err error) {
	if err := cmp.Or(checkDesign(design, branches), arg.Float("n0", n0, 1e-60, 1e60)); err != nil {
		return 0, 0, err
	}
	w := design.Weight()
	disjoint, intersecting := design.Rivals()
	for _, kind := range []struct {
		name          string
		phi           Characteristic
		rivals, tones int
	}{{"block", block, disjoint, w}, {"rest", rest, intersecting, w - 1}} {
		if kind.rivals == 0 {
			continue
		}
		if kind.phi == nil || !(cmplx.Abs(kind.phi(0)-1) < 1e-9) {
			return 0, 0, arg.Errorf("%s is nil or not 1 at t = 0, want a characteristic function", kind.name)
		}
		p, d := pairwiseIntegral(kind.phi, kind.tones*branches, float64(w)*n0)
		if !(p+d >= 0 && p-d <= 0.5 && d <= math.MaxFloat64) {
			return 0, 0, arg.Errorf("%w: %s gives a pairwise error of %g, want the characteristic function of a power", ErrInaccurate, kind.name, p)
		}
		ser, doubt = ser+float64(kind.rivals)*p, doubt+float64(kind.rivals)*d
	}
	if !(doubt <= 1e-3*ser) {
		return 0, 0, arg.Errorf("%w: it is %.3g ± %.3g at n0 = %g", ErrInaccurate, ser, doubt, n0)
	}
	return ser, doubt, nil
}

// pairwiseIntegral evaluates (57) over ln t. Its hypergeometric functions add up
// to the polynomial 2z·Σ c[n]·zⁿ in z = 1/(1 + 2jt).
func pairwiseIntegral(phi Characteristic, branches int, n0 float64) (p, doubt float64) {
	c := pairwiseWeights(branches)
	integrand := func(x float64) complex128 {
		t := math.Exp(x)
		z := 1 / complex(1, 2*t)
		var sum complex128
		for _, weight := range slices.Backward(c) {
			sum = (sum + complex(weight, 0)) * z
		}
		return phi(t/n0) * sum * complex(2*t/math.Pi, 0)
	}
	// The kernel changes near t = 1, and phi near t = n0 for a gain near 1.
	var edges []float64
	var size float64
	for x := math.Log(min(n0, 1)) - 80; x < math.Log(max(n0, 1))+80; x += 2 {
		edges, size = append(edges, x), size+2*cmplx.Abs(integrand(x))
	}
	p, doubt = adaptiveIntegral(func(x float64) float64 { return real(integrand(x)) }, edges, 1000)
	cutOff := cmplx.Abs(integrand(edges[0])) + 4*cmplx.Abs(integrand(edges[len(edges)-1]))
	return p, doubt + cutOff + (2e-15+1e-16*float64(branches))*size
}
