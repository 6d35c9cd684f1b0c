package main

import (
	"fmt"
	"math"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
	"github.com/baseband/baseband/sim/berplot"
)

const snrLabel = "SNR at a receive antenna (dB)"

var labels = map[string]string{
	"zf": "ZF", "mmse": "MMSE", "zfsic": "ZF-SIC", "sic": "MMSE-SIC",
	"osic-biased": "ordered, biased", "osic": "ordered MMSE-SIC", "kbest16": "K-best, K = 16", "ml": "ML",
}

// drawDetectors compares every detector on 4×4 16-QAM.
func drawDetectors(r *cli.Run) error {
	s := setup{tx: 4, rx: 4, qam: 16, detectors: []string{"zf", "mmse", "zfsic", "sic", "osic-biased", "osic", "kbest16", "ml"}}
	snrs := cli.Range(8, 2, 34)
	curves, err := s.measure(r, snrs, cli.Pick(r, cli.Budget{Trials: 1e6, Errors: 50_000}, cli.Budget{Trials: 1e8, Errors: 100_000}))
	if err != nil {
		return err
	}
	figure := berplot.Figure{Title: "4×4 16-QAM in Rayleigh fading", XLabel: snrLabel, YLabel: "Bit error rate", YMin: cli.Pick(r, 1e-5, 1e-7)}
	byWord := map[string]sim.Curve{}
	for _, curve := range curves {
		byWord[curve.Name], curve.Name = curve, labels[curve.Name]
		figure.Series = append(figure.Series, berplot.Measured(curve))
	}
	theory, err := exactZF(s, snrs)
	if err != nil {
		return err
	}
	figure.Series = append(figure.Series, berplot.Theory("ZF, exact", snrs, theory))
	claimRanking(r, byWord)
	return r.Plot("ber", figure)
}

// exactZF returns the closed form for zero forcing.
func exactZF(s setup, snrs []float64) (bers []float64, err error) {
	fading, err := bound.ZeroForcing(s.tx, s.rx)
	if err != nil {
		return nil, err
	}
	for _, snr := range snrs {
		n0, err := channel.N0FromSNR(snr, s.tx)
		if err != nil {
			return nil, err
		}
		rates, err := bound.QAM(s.qam, fading, n0)
		if err != nil {
			return nil, err
		}
		bers = append(bers, rates.BER)
	}
	return bers, nil
}

// drawOrdering plots the SNR that ordering saves against the error rate.
func drawOrdering(r *cli.Run) error {
	figure := berplot.Figure{
		Title: "What ordering gains for 4×4 MMSE-SIC", XLabel: "Bit error rate", YLabel: "Gain (dB)",
		XScale: berplot.Log, YScale: berplot.Linear,
	}
	budget := cli.Pick(r, cli.Budget{Trials: 3e6, Errors: 40_000}, cli.Budget{Trials: 1e8, Errors: 400_000})
	for i, qam := range []int{4, 16, 64} {
		lowest := 2 + 8*float64(i)
		curves, err := setup{tx: 4, rx: 4, qam: qam, detectors: []string{"osic", "sic"}}.measure(r, cli.Range(lowest, 1.5, lowest+36), budget)
		if err != nil {
			return err
		}
		series := berplot.Series{Label: fmt.Sprintf("%d-QAM", qam)}
		for _, exponent := range cli.Range(-3.75, 0.25, -1.25) {
			ber := math.Pow(10, exponent)
			if gain := cli.Gain(curves[0], curves[1], ber); gain.Known {
				series.X, series.Y = append(series.X, ber), append(series.Y, gain.Value)
				series.Low, series.High = append(series.Low, gain.Value-2*gain.StdErr), append(series.High, gain.Value+2*gain.StdErr)
			}
		}
		figure.Series = append(figure.Series, series)
		claimOrdering(r, qam, curves[0], curves[1])
	}
	for i, label := range []string{"the report's 5 to 6 dB", ""} {
		edge := berplot.Theory(label, []float64{1e-4, 1e-1}, []float64{5 + float64(i), 5 + float64(i)})
		edge.Color = 4
		figure.Series = append(figure.Series, edge)
	}
	return r.Plot("ordering", figure)
}

// drawMultiplications plots the cost of the three ways to find the order.
func drawMultiplications(r *cli.Run) error {
	figure := berplot.Figure{Title: "Cost of ordered MMSE-SIC", XLabel: "Antennas at each end", YLabel: "Complex multiplications"}
	for _, cost := range []struct {
		label string
		count func(n float64) float64
	}{
		{"a channel: report", reportPerChannel},
		{"a channel: textbook", textbookPerChannel},
		{"a channel: textbook, one Gram matrix", thriftyPerChannel},
		{"a vector: report", reportPerVector},
		{"a vector: textbook", textbookPerVector},
	} {
		series := berplot.Series{Label: cost.label, X: cli.Range(2, 1, 16)}
		for _, n := range series.X {
			series.Y = append(series.Y, cost.count(n))
		}
		figure.Series = append(figure.Series, series)
	}
	claimSavings(r)
	return r.Plot("multiplications", figure)
}
