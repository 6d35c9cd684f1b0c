package sim

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Estimate is the error rate of one counter at one point.
type Estimate struct {
	// Point is the value from [Config.Points].
	Point float64
	// Rate is Errors/Total, and StdErr its standard error over trials.
	Rate, StdErr float64
	// Low and High bound a 95% interval. For trials of one item it is the
	// Clopper-Pearson interval. For longer trials it counts bursts of errors
	// in place of errors, and with no error at all High is 3.7/Trials, since a
	// trial not yet seen might fail as a whole. No interval can allow for a
	// kind of burst that is much longer than any seen and carries most errors.
	Low, High float64
	// Errors were counted in Total items, sent in Trials trials.
	Errors, Total, Trials int64
}

// tail is the probability on each side of an interval.
const tail = 0.025

// estimate finds the interval for an effective sample size (Korn and Graubard,
// 1998). Rare long bursts are what a short run misses, so the upper limit
// allows for one more burst as long as the worst seen (after Fay and Feuer,
// 1997). A few bursts say little about the worst, so that length moves towards a
// whole trial as their number falls to zero.
func (t tally) estimate(point float64, perTrial int) Estimate {
	e := Estimate{Point: point, High: 1, Errors: t.errors, Total: t.trials * int64(perTrial), Trials: t.trials}
	if t.trials == 0 {
		return e
	}
	n, size := float64(t.trials), float64(perTrial)
	wrong, right := float64(e.Errors), float64(e.Total-e.Errors)
	e.Rate = wrong / float64(e.Total)
	scatter := max(t.squares.float()-wrong*wrong/n, 0)
	if n > 1 {
		e.StdErr = math.Sqrt(scatter/(n-1)/n) / size
	}

	// burst is the variance in units of that of independent errors.
	burst, worst := size, size
	if n > 1 && wrong > 0 && right > 0 {
		burst = min(max(scatter/(wrong*(1-e.Rate))*n/(n-1), 1)*studentInflation(n-1), size)
		worst = max(float64(t.burst)-wrong/n, burst)
		seen := wrong * wrong / t.squares.float() // bursts, in effect
		worst *= math.Pow(size/worst, 4/(4+seen))
	}
	if wrong > 0 {
		e.Low = min(betaQuantile(wrong/burst, right/burst+1, tail), e.Rate)
	}
	if right > 0 {
		burst = (wrong*burst + worst*worst) / (wrong + worst)
		e.High = max(betaQuantile((wrong+worst)/burst, right/burst, 1-tail), e.Rate)
	}
	return e
}

// studentInflation widens a variance that was itself estimated.
func studentInflation(freedom float64) float64 {
	if freedom > 1e4 {
		return 1
	}
	ratio := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(tail) / distuv.UnitNormal.Quantile(tail)
	return ratio * ratio
}

// betaQuantile inverts the beta distribution. gonum's routine loses its digits
// for shapes as large as long runs give, where limiting forms are accurate.
func betaQuantile(a, b, p float64) float64 {
	switch {
	case a > 1e4 && b > 1e4: // normal, corrected for skew
		z, mean := distuv.UnitNormal.Quantile(p), a/(a+b)
		return mean + z*math.Sqrt(mean*(1-mean)/(a+b+1)) + (z*z-1)*(1-2*mean)/(3*(a+b))
	case b > 1e7:
		return -math.Expm1(-mathext.GammaIncRegInv(a, p) / (b + (a-1)/2))
	case a > 1e7:
		return 1 - betaQuantile(b, a, 1-p)
	}
	return mathext.InvRegIncBeta(a, b, p)
}
