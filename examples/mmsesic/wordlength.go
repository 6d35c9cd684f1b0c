package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
	"github.com/baseband/baseband/sim/berplot"
)

const (
	lossBER  = 1e-3 // where the loss of a word length is read
	lossStep = 3.5  // dB between the two SNRs that bracket it
)

// drawWordLength plots the SNR that fixed point costs against the word length.
func drawWordLength(r *cli.Run) error {
	figure := berplot.Figure{
		Title: "Fixed-point 4×4 MMSE-SIC at BER 0.001", XLabel: "Word length (bits)", YLabel: "Loss to floating point (dB)",
		YScale: berplot.Linear,
	}
	budget := cli.Budget{Trials: cli.Pick[int64](r, 200_000, 10_000_000)}
	for _, c := range []struct {
		qam      int
		snr      float64 // a little short of lossBER in floating point
		shortest int
	}{{4, 15.5, 11}, {16, 28.5, 15}, {64, 37, 17}} {
		lengths := []int{c.shortest, c.shortest + 1, c.shortest + 2, c.shortest + 3, c.shortest + 4}
		losses, _, err := measureLosses(r, c.qam, c.snr, lengths, budget)
		if err != nil {
			return err
		}
		series := berplot.Series{Label: fmt.Sprintf("%d-QAM", c.qam)}
		for i, loss := range losses {
			if loss.Known {
				series.X, series.Y = append(series.X, float64(lengths[i])), append(series.Y, loss.Value)
				series.Low, series.High = append(series.Low, loss.Value-2*loss.StdErr), append(series.High, loss.Value+2*loss.StdErr)
			}
		}
		figure.Series = append(figure.Series, series)
		if c.qam == 16 {
			loss := losses[slices.Index(lengths, 18)]
			r.Claim("18 bits lose under 0.2 dB (16-QAM, BER 0.001)", loss.DB(), loss.Between(math.Inf(-1), 0.2))
		}
	}

	// Ten bits are far from lossBER, so few trials tell.
	_, curves, err := measureLosses(r, 16, 28.5, []int{10}, cli.Budget{Trials: budget.Trials / 10})
	if err != nil {
		return err
	}
	exact, short := curves[0].Estimates[0], curves[1].Estimates[1]
	r.Claim(fmt.Sprintf("10 bits lose over %g dB (16-QAM)", lossStep),
		fmt.Sprintf("BER %.2g at %g dB against %.2g at %g", short.Rate, short.Point, exact.Rate, exact.Point), cli.Below(exact, short))
	return r.Plot("wordlength", figure)
}

// measureLosses returns the loss of each word length, and the curves of floating
// point and then of each length. A loss is far smaller than the scatter of a
// curve, so its standard error comes from the trials in which the two differ.
func measureLosses(r *cli.Run, qam int, snr float64, lengths []int, budget cli.Budget) ([]cli.Quantity, []sim.Curve, error) {
	s := setup{tx: 4, rx: 4, qam: qam, detectors: []string{"osic"}}
	for _, bits := range lengths {
		s.detectors = append(s.detectors, fmt.Sprint("fixed", bits))
	}
	link, err := s.describe()
	if err != nil {
		return nil, nil, err
	}
	curves, err := r.Measure(withDifferences(link), []float64{snr, snr + lossStep}, budget)
	if err != nil {
		return nil, nil, err
	}
	losses := make([]cli.Quantity, len(lengths))
	for i := range losses {
		fixed := curves[1+i]
		losses[i] = cli.Gain(curves[0], fixed, lossBER)
		paired := sim.Curve{Estimates: slices.Clone(fixed.Estimates)}
		for j, differences := range curves[1+len(lengths)+i].Estimates {
			paired.Estimates[j].StdErr = differences.StdErr
		}
		// The scatter that the curves share still tilts them, in step with the loss.
		losses[i].StdErr = math.Hypot(cli.Crossing(paired, lossBER).StdErr, losses[i].StdErr*losses[i].Value/lossStep)
	}
	return losses, curves, nil
}

// withDifferences adds a counter for each detector after the first: how far its
// errors in a trial are from the first one's.
func withDifferences(link cli.Link) cli.Link {
	n, newLink := len(link.Counters), link.New
	link.Name += " differences=true"
	for _, c := range link.Counters[1:] {
		link.Counters = append(link.Counters, sim.Counter{Name: c.Name + "-difference", PerTrial: c.PerTrial})
	}
	link.New = func() (sim.Link, error) {
		run, err := newLink()
		return func(b *sim.Batch) error {
			err := run(b)
			for i, errors := range b.Errors[1:n] {
				for t, e := range errors {
					b.Errors[n+i][t] = max(e-b.Errors[0][t], b.Errors[0][t]-e)
				}
			}
			return err
		}, err
	}
	return link
}
