package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
	"github.com/baseband/baseband/sim/berplot"
)

var (
	allTones    = []int{2, 4, 8, 16}
	allAntennas = []int{1, 2, 4}
)

func berFigure(title string) berplot.Figure {
	return berplot.Figure{Title: title, XLabel: "Eb/N₀ per receive antenna (dB)", YLabel: "Bit error rate", YMin: 1e-5, YMax: 1}
}

// budget ends a point after so many errors or bits, and after many more of both
// under -full.
func (s setup) budget(r *cli.Run, errors, bits float64) cli.Budget {
	blocks := bits / float64(s.tx*s.symbols) / math.Log2(float64(s.tones))
	return cli.Budget{Errors: int64(errors) * cli.Pick[int64](r, 1, 5), Trials: int64(blocks) * cli.Pick[int64](r, 1, 50)}
}

// ebN0 returns points from first to last. Under -full they go on for as long as
// the curve needs to fall by about another decade and a half.
func (s setup) ebN0(r *cli.Run, first, last float64) []float64 {
	step, more := 2.0, 6.0
	if s.receiver == sequence && s.csi == known {
		step, more = 1, 2
	}
	last += cli.Pick(r, 0, more)
	return cli.Range(last-step*math.Floor((last-first)/step), step, last)
}

// drawEqualizer draws Fig. 6: the FDE with the energy detector.
func drawEqualizer(r *cli.Run) error {
	last := [][]float64{{22, 20, 18}, {18, 16, 14}, {16, 14, 12}, {14, 12, 10}}
	styles := []berplot.Style{berplot.Dashed, berplot.DashedMarkers, berplot.LineMarkers}
	figure := berFigure("Fig. 6: FDE and energy detector")
	curves := make([][]sim.Curve, len(allTones))
	for i, tones := range allTones {
		for j, antennas := range allAntennas {
			s := paper(tones, antennas)
			measured, err := s.measure(r, s.title(), s.ebN0(r, 0, last[i][j]), s.budget(r, 1000, 1e6))
			if err != nil {
				return err
			}
			series := berplot.Measured(measured[0])
			series.Color, series.Style = i+1, styles[j]
			curves[i], figure.Series = append(curves[i], measured[0]), append(figure.Series, series)
		}
	}
	judgeEqualizer(r, curves)
	return r.Plot("fig6", figure)
}

// A comparison is one of Figs. 9 to 14: all receivers on one link.
type comparison struct {
	name            string
	tones, antennas int
	last            [3]float64 // Eb/N0 for the FDE, the iterative and the sequence receiver
}

// lastDrawn is the paper's last pass; those up to lastRun show whether it is enough.
const lastDrawn, lastRun = 4, 8

func (c comparison) figure() cli.Figure { return cli.Figure{Name: c.name, Draw: c.draw} }

func (c comparison) draw(r *cli.Run) error {
	s := paper(c.tones, c.antennas)
	first := min(0, c.last[2]-4)
	fde, err := s.measure(r, "FDE", s.ebN0(r, first, c.last[0]), s.budget(r, 1000, 1e6))
	if err != nil {
		return err
	}
	each := s.with(iterative)
	each.feedback, each.everyPass = lastRun, true
	passes, err := each.measure(r, "", each.ebN0(r, first, c.last[1]), s.budget(r, 4000, 1e6))
	if err != nil {
		return err
	}
	s = s.with(sequence)
	best, err := s.measure(r, "Sequence", s.ebN0(r, first, c.last[2]), s.budget(r, 500, 3e5))
	if err != nil {
		return err
	}

	name := strings.Replace(c.name, "fig", "Fig. ", 1)
	judgeComparison(r, name, fde[0], passes, best[0])
	if c.tones == 2 && c.antennas == 2 {
		judgeSequenceTarget(r, name, passes[lastDrawn], best[0])
	}
	figure := berFigure(fmt.Sprintf("%s: %s", name, s.title()))
	for _, curve := range append(append(fde, passes[:lastDrawn+1]...), best...) {
		figure.Series = append(figure.Series, berplot.Measured(curve))
	}
	return r.Plot(c.name, figure)
}

// drawEstimated draws what the paper leaves as future work: each receiver on a
// channel estimated from one pilot block.
func drawEstimated(r *cli.Run) error {
	figure := berFigure("Estimated channels: 2-FSK, 2×2, 16 pilot symbols")
	for i, receiver := range []struct {
		name, label string
		last        [3]float64
	}{{linear, "FDE", [3]float64{20, 22, 22}}, {iterative, "Iterative #4", [3]float64{14, 16, 20}}, {sequence, "Sequence", [3]float64{8, 10, 20}}} {
		var curves []sim.Curve
		for j, c := range []struct {
			csi, label string
			style      berplot.Style
		}{{known, "known", berplot.LineMarkers}, {lmmse, "LMMSE", berplot.DashedMarkers}, {leastSquares, "least squares", berplot.Dashed}} {
			s := paper(2, 2).with(receiver.name)
			s.csi = c.csi
			measured, err := s.measure(r, receiver.label+", "+c.label, s.ebN0(r, 0, receiver.last[j]), s.budget(r, 1000, 3e5))
			if err != nil {
				return err
			}
			series := berplot.Measured(measured[0])
			series.Color, series.Style = i+1, c.style
			curves, figure.Series = append(curves, measured[0]), append(figure.Series, series)
		}
		judgeEstimation(r, receiver.label, curves[0], curves[1], curves[2])
	}
	return r.Plot("estimated", figure)
}
