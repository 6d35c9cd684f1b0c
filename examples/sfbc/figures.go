package main

import (
	"strings"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
	"github.com/baseband/baseband/sim/berplot"
)

// black is the colour of the flat channel.
const black = 7

func serFigure(title string) berplot.Figure {
	return berplot.Figure{Title: title, XLabel: "SNR (dB)", YLabel: "Symbol error rate", YMin: 1e-5, YMax: 1}
}

// budget ends a point after so many errors or OFDM symbols, and after many more
// of both under -full.
func budget(r *cli.Run, errors, trials int64) cli.Budget {
	return cli.Budget{Errors: errors * cli.Pick[int64](r, 1, 5), Trials: trials * cli.Pick[int64](r, 1, 40)}
}

// measure returns a curve for each detector, all on the same draws.
func (s setup) measure(r *cli.Run, snr []float64, b cli.Budget) ([]sim.Curve, error) {
	link, err := s.link()
	if err != nil {
		return nil, err
	}
	return r.Measure(link, snr, b)
}

var detectorLabels = strings.NewReplacer("kbest", "K = ", "ml", "ML", "loop", "scalar, I = ")

func (s setup) series(curves []sim.Curve, group string, style func(i int) (int, berplot.Style)) (series []berplot.Series) {
	for i, curve := range curves {
		one := berplot.Measured(curve)
		one.Label = group + ", " + detectorLabels.Replace(s.detectors[i])
		one.Color, one.Style = style(i)
		series = append(series, one)
	}
	return series
}

// alamouti returns the exact SER of L = 1: 2·Rx branches with half the power.
func (s setup) alamouti(snr float64) (float64, error) {
	n0, err := channel.N0FromEsN0(snr)
	if err != nil {
		return 0, err
	}
	branches, err := bound.Rayleigh(2 * s.rx)
	if err != nil {
		return 0, err
	}
	rates, err := bound.QAM(s.qam, branches, 2*n0)
	return rates.SER, err
}

// addAlamouti draws that rate up to the last SNR.
func (s setup) addAlamouti(figure *berplot.Figure, label string, last float64) (err error) {
	snr := cli.Range(0, 0.5, last)
	ser := make([]float64, len(snr))
	for i := 0; err == nil && i < len(snr); i++ {
		ser[i], err = s.alamouti(snr[i])
	}
	series := berplot.Theory(label, snr, ser)
	series.Color = black
	figure.Series = append(figure.Series, series)
	return err
}

// A search is one of Figs. 4 and 5: two list lengths and ML on each transform.
type search struct {
	name, title string
	qam         int
	lists       [2]string
	first, last [3]float64 // SNR, by transform
	trials      int64
}

// draw returns the curves by transform, and then short list, long list and ML.
func (f search) draw(r *cli.Run) (curves [][]sim.Curve, err error) {
	figure := serFigure(f.title)
	styles := []berplot.Style{berplot.Markers, berplot.Dashed, berplot.Line}
	for t, transform := range transforms {
		s := paper(f.qam, transform, f.lists[0], f.lists[1], "ml")
		measured, err := s.measure(r, cli.Range(f.first[t], 2, f.last[t]+cli.Pick(r, 0.0, 2)), budget(r, 1500, f.trials))
		if err != nil {
			return nil, err
		}
		curves = append(curves, measured)
		figure.Series = append(figure.Series, s.series(measured, transform, func(i int) (int, berplot.Style) { return t + 1, styles[i] })...)
	}
	if err := paper(f.qam, "T0").addAlamouti(&figure, "Alamouti, flat, exact", f.last[1]); err != nil {
		return nil, err
	}
	return curves, r.Plot(f.name, figure)
}

func drawQPSK(r *cli.Run) error {
	curves, err := search{
		name: "fig4", title: "Fig. 4: QPSK, 2×2, N = 64, L = 8", qam: 4, lists: [2]string{"kbest3", "kbest5"},
		last: [3]float64{12, 22, 18}, trials: 25_000,
	}.draw(r)
	if err != nil {
		return err
	}
	judgeTransforms(r, "Fig. 4", curves)
	judgeShortList(r, curves)
	return nil
}

func drawQAM(r *cli.Run) error {
	curves, err := search{
		name: "fig5", title: "Fig. 5: 16-QAM, 2×2, N = 64, L = 8", qam: 16, lists: [2]string{"kbest15", "kbest20"},
		first: [3]float64{8, 16, 10}, last: [3]float64{20, 30, 26}, trials: 12_000,
	}.draw(r)
	if err != nil {
		return err
	}
	judgeTransforms(r, "Fig. 5", curves)
	judgeLongList(r, curves)

	var quiet []sim.Estimate
	floor := cli.Pick(r, 1e-4, 1e-5)
	for _, transform := range transforms {
		measured, err := paper(16, transform, "kbest15").measure(r, []float64{floorSNR}, cli.Budget{Trials: int64(5 / floor)})
		if err != nil {
			return err
		}
		quiet = append(quiet, measured[0].Estimates[0])
	}
	judgeFloor(r, floor, quiet)
	return nil
}

// drawLoop draws Fig. 7, the scalar against the vector receiver, with the flat
// channel's closed form and its measurement.
func drawLoop(r *cli.Run) error {
	figure := serFigure("Fig. 7: scalar iterations and the vector receiver, T0, N = 64, L = 2")
	for _, c := range []struct {
		qam   int
		name  string
		last  float64
		style berplot.Style
	}{{4, "QPSK", 14, berplot.LineMarkers}, {16, "16-QAM", 22, berplot.DashedMarkers}} {
		s := paper(c.qam, "T0", "loop1", "loop2", "loop5", "ml")
		s.taps = 2
		curves, err := s.measure(r, cli.Range(0, 2, c.last+cli.Pick(r, 0.0, 2)), budget(r, 4000, 20_000))
		if err != nil {
			return err
		}
		judgeLoop(r, c.name, curves[2], curves[3])
		figure.Series = append(figure.Series, s.series(curves, c.name, func(i int) (int, berplot.Style) { return i + 1, c.style })...)
		label := ""
		if c.qam == 16 {
			label = "Alamouti, flat, exact"
		}
		if err := s.addAlamouti(&figure, label, c.last+2); err != nil {
			return err
		}
	}

	flat := paper(4, "T0", "ml")
	flat.taps = 1
	curves, err := flat.measure(r, cli.Range(0, 3, 12), cli.Budget{Trials: budget(r, 0, 10_000).Trials})
	if err != nil {
		return err
	}
	figure.Series = append(figure.Series, flat.series(curves, "QPSK, L = 1", func(int) (int, berplot.Style) { return black, berplot.Markers })...)
	if err := judgeFlat(r, flat, curves[0]); err != nil {
		return err
	}
	return r.Plot("fig7", figure)
}
