package modem

import (
	"cmp"
	"math"

	"github.com/baseband/baseband/internal/buf"
)

// ChaosConfig describes a [Chaos]. Its zero value is the cubic map.
type ChaosConfig struct {
	// Map gives the next state from the last. It must keep states from Min to
	// Max in that interval, and depend on nothing else. The default is the
	// cubic map 4x³ - 3x.
	Map func(x float64) float64
	// Min and Max bound the states of Map, as 0 and 1 do for the logistic map
	// 4x(1 - x). The default, and the cubic map's interval, is -1 to 1.
	Min, Max float64
	// Start is the state before the first value. It may be a fixed point.
	Start float64
}

// Chaos iterates a chaotic map, and reports its states with the map's interval
// scaled to run from -1 to 1.
//
// Plain floating-point iteration does not stay chaotic: from 0.3 the cubic map
// sticks at -1 after 12.6 million steps, other starts end in cycles, and a tent
// map loses one bit of its state at each step. So each state is moved by less
// than 1e-13 of the interval, following a counter of period 2⁶⁴, and a state
// that the map leaves where it was is replaced by a fresh one. The cubic map
// gives the same values on every processor.
//
// Goroutines must not share a Chaos.
type Chaos struct {
	step           func(float64) float64 // nil is the cubic map
	middle, radius float64
	low, high      float64
	start, state   float64 // scaled to [-1, 1]
	counter        uint64
}

const (
	chaosDither = 0x1p-44
	chaosStall  = 0x1p-36 // a step shorter than this is no step
	chaosSlack  = 1e-9    // how far rounding may carry a map out of its interval
)

// NewChaos returns a chaotic generator.
func NewChaos(cfg ChaosConfig) (*Chaos, error) {
	if cfg.Min == 0 && cfg.Max == 0 {
		cfg.Min, cfg.Max = -1, 1
	}
	const limit = 1e6
	if err := cmp.Or(arg.Float("Min", cfg.Min, -limit, limit), arg.Float("Max", cfg.Max, -limit, limit)); err != nil {
		return nil, err
	}
	if cfg.Map == nil && (cfg.Min != -1 || cfg.Max != 1) {
		return nil, arg.Errorf("Min and Max are %g and %g, want -1 and 1 for the cubic map", cfg.Min, cfg.Max)
	}
	if cfg.Max-cfg.Min < 1/limit {
		return nil, arg.Errorf("Max is %g, want at least %g more than Min, %g", cfg.Max, 1/limit, cfg.Min)
	}
	c := &Chaos{step: cfg.Map, low: cfg.Min, high: cfg.Max, middle: (cfg.Max + cfg.Min) / 2, radius: (cfg.Max - cfg.Min) / 2}
	if err := c.Restart(cfg.Start); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Chaos) made() error { return arg.Made(c != nil && c.radius > 0, "Chaos") }

// Reset goes back to the start.
func (c *Chaos) Reset() {
	if c != nil {
		c.state, c.counter = c.start, 0
	}
}

// Restart replaces [ChaosConfig.Start], and goes there.
func (c *Chaos) Restart(start float64) error {
	if err := c.made(); err != nil {
		return err
	}
	if err := arg.Float("the start", start, c.low, c.high); err != nil {
		return err
	}
	c.start = (start - c.middle) / c.radius
	c.Reset()
	return nil
}

// Next returns the next n values. If the map leaves its interval, Next reports
// that and does not advance.
func (c *Chaos) Next(dst []float64, n int) ([]float64, error) {
	if err := cmp.Or(c.made(), arg.Size("dst", n, 1)); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, n)
	x, counter := c.state, c.counter
	if c.step == nil {
		const shrink = 1 - chaosDither
		for i := range dst {
			// The conversions forbid fusing, which would change the orbit.
			x, counter = unstick(x, float64(float64(4*shrink*x)*(float64(x*x)-0.75)), counter)
			dst[i] = x
		}
	} else {
		for i := range dst {
			from := min(max(c.middle+float64(c.radius*x), c.low), c.high)
			to := c.step(from)
			scaled := (to - c.middle) / c.radius
			if !(math.Abs(scaled) <= 1+chaosSlack) {
				return nil, arg.Errorf("Map(%g) is %g, want %g to %g", from, to, c.low, c.high)
			}
			x, counter = unstick(x, float64(min(max(scaled, -1), 1)*(1-chaosDither)), counter)
			dst[i] = x
		}
	}
	c.state, c.counter = x, counter
	return dst, nil
}

// unstick returns the state after x, given the map's value there drawn in by
// chaosDither to leave room for the dither.
func unstick(x, next float64, counter uint64) (float64, uint64) {
	counter += 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio spreads its multiples evenly
	fresh := float64(int64(counter)) * 0x1p-63
	if math.Abs(next-x) < chaosStall {
		return fresh, counter
	}
	return next + float64(fresh*(chaosDither/2)), counter
}
