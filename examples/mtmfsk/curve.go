package main

import (
	"math"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
	"github.com/baseband/baseband/sim/berplot"
)

// target is the symbol error rate at which the paper compares systems.
const target = 1e-6

// A curve is a system's computed error rate, and the simulation that checks it.
type curve struct {
	system
	rate errorRate
	// needs is the Eb/N0 of all branches, in dB, at which rate meets the target.
	needs     float64
	simulated []sim.Estimate
	computed  []float64 // rate at the simulated points
}

// A method finds a system's error rate.
type method func(system) (errorRate, error)

func paperBound(s system) (errorRate, error) { return s.unionBound(bound.AllBlocks) }

func newCurve(s setup, find method) (*curve, error) {
	sys, err := s.build()
	if err != nil {
		return nil, err
	}
	c := &curve{system: sys}
	if c.rate, err = find(sys); err != nil {
		return nil, err
	}
	c.needs, err = sys.required(c.rate, target)
	return c, err
}

// simulate measures a point in each decade, as deep as a fixed amount of work
// allows. Theory places the points, so that each gets its errors.
func (c *curve) simulate(r *cli.Run) error {
	guide, err := c.tightest()
	if err != nil {
		return err
	}
	errors := cli.Pick(r, 100.0, 400)
	symbols := cli.Pick(r, 1.2e8, 1e11) / float64((c.design.Tones()+12*c.weight)*c.branches)
	var points []float64
	for rate := 0.1; rate > target/2 && errors/rate < symbols; rate /= 10 {
		snr, err := c.required(guide, rate)
		if err != nil {
			return err
		}
		points = append(points, math.Round(2*snr)/2-c.branchDB())
	}
	curves, err := r.Measure(c.simulation(), points, cli.Budget{Trials: int64(10 * symbols), Errors: int64(errors)})
	if err != nil {
		return err
	}
	c.simulated = curves[0].Estimates
	for _, snr := range points {
		rate, err := c.at(c.rate, snr)
		if err != nil {
			return err
		}
		c.computed = append(c.computed, rate)
	}
	return nil
}

// A chart is a figure against the Eb/N0 of all branches, as in the paper.
type chart struct {
	run    *cli.Run
	title  string
	maxSNR float64
	series []berplot.Series
}

// line draws a curve's computed rate.
func (ch *chart) line(c *curve, label string, color int, style berplot.Style) error {
	line := berplot.Series{Label: label, X: cli.Range(0, 0.5, ch.maxSNR), Color: color, Style: style}
	for _, snr := range line.X {
		rate, err := c.at(c.rate, snr-c.branchDB())
		if err != nil {
			return err
		}
		line.Y = append(line.Y, rate)
	}
	ch.series = append(ch.series, line)
	return nil
}

// add draws a curve, which is of the kind bound or exact, and its simulation.
func (ch *chart) add(c *curve, label, kind string, color int) error {
	if err := ch.line(c, label+", "+kind, color, berplot.Line); err != nil {
		return err
	}
	if err := c.simulate(ch.run); err != nil {
		return err
	}
	marks := berplot.Measured(sim.Curve{Name: label + ", simulated", Estimates: c.simulated})
	marks.Color, marks.Style = color, berplot.DashedMarkers
	for i := range marks.X {
		marks.X[i] += c.branchDB()
	}
	ch.series = append(ch.series, marks)
	return nil
}

func (ch *chart) plot(name string) error {
	return ch.run.Plot(name, berplot.Figure{
		Title: ch.title, XLabel: "Eb/N₀ of all branches together (dB)", YLabel: "Symbol error rate",
		YMin: 1e-8, YMax: 1, Series: ch.series,
	})
}
