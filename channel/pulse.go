package channel

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// pulseReach is the number of taps on each side of a fractional delay.
	pulseReach = 12
	// pulseTaper trades the ripple of a pulse's response against its width.
	pulseTaper = 6
	// wholeWithin is how near to a whole sample a delay counts as one.
	wholeWithin = 1e-6
)

// delayPulse returns the impulse response of a delay, of unit energy, and the
// time of its first tap, which may be negative.
//
// A window takes up to 7% of a sinc's energy, all near half the sample rate.
// Scaling the taps would put it back at every frequency, and bias the SNR of a
// signal that keeps clear of the band's edge. So it goes back near that edge:
// the window is multiplied by 1 + c·x², which adds a multiple of the narrow-band
// pulse x·sin(πx)·window(x).
func delayPulse(delay float64) (taps []float64, first int) {
	if whole := math.Round(delay); math.Abs(delay-whole) < wholeWithin {
		return []float64{1}, int(whole)
	}
	first = int(delay) + 1 - pulseReach
	taps, edge := make([]float64, 2*pulseReach), make([]float64, 2*pulseReach)
	for i := range taps {
		x := float64(first+i) - delay
		window := math.Exp(pulseTaper * (math.Sqrt(1-x*x/(pulseReach*pulseReach)) - 1))
		taps[i] = window * math.Sin(math.Pi*x) / (math.Pi * x)
		edge[i] = x * x * taps[i]
	}
	// Solve |taps + c·edge|² = 1.
	a, b, lack := floats.Dot(edge, edge), floats.Dot(taps, edge), 1-floats.Dot(taps, taps)
	floats.AddScaled(taps, (math.Sqrt(b*b+a*lack)-b)/a, edge)
	return taps, first
}
