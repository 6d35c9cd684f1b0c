package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
	"github.com/baseband/baseband/sim/berplot"
)

// A span is the Eb/N0 of a curve in dB: where it starts, and where it ends by
// default, below a BER of 1e-4, and under -full, below 1e-6.
type span struct{ from, quick, full float64 }

// measure runs one curve. With several antennas it ends steeply, so its last
// points are closer together.
func measure(r *cli.Run, name string, s setup, over span) (sim.Curve, error) {
	var points []float64
	for db := over.from; db <= cli.Pick(r, over.quick, over.full); db++ {
		if math.Mod(db, 2) == 0 || s.rx > 1 && db > over.quick-4 {
			points = append(points, db)
		}
	}
	bits := cli.Pick[int64](r, 500_000, 50_000_000)
	return measureAt(r, name, s, points, cli.Budget{Trials: bits / int64(s.streams), Errors: 200})
}

func measureAt(r *cli.Run, name string, s setup, points []float64, budget cli.Budget) (sim.Curve, error) {
	link, err := s.describe()
	if err != nil {
		return sim.Curve{}, err
	}
	link.Counters[0].Name = name
	curves, err := r.Measure(link, points, budget)
	if err != nil {
		return sim.Curve{}, err
	}
	return curves[0], nil
}

const bitAxis = "Eb/N₀ of one bit at one antenna (dB)"

func berFigure(r *cli.Run, title, axis string, curves ...sim.Curve) berplot.Figure {
	figure := berplot.Figure{Title: title, XLabel: axis, YLabel: "Bit error rate", YMin: cli.Pick(r, 1e-6, 1e-7), YMax: 1}
	for _, c := range curves {
		figure.Series = append(figure.Series, berplot.Measured(c))
	}
	return figure
}

// onPapersAxis moves a curve by 10·log10 M, since the paper's Eb is the energy
// of a whole symbol of M substreams.
func onPapersAxis(c sim.Curve, streams int) sim.Curve {
	c.Estimates = slices.Clone(c.Estimates)
	for i := range c.Estimates {
		c.Estimates[i].Point += 10 * math.Log10(float64(streams))
	}
	return c
}

// drawSubstreams is Fig. 4, on both axes.
func drawSubstreams(r *cli.Run) error {
	var perBit, perSymbol []sim.Curve
	for i, over := range []span{{6, 21, 26}, {6, 20, 25}, {6, 19, 24}} {
		streams := 1 << i
		curve, err := measure(r, fmt.Sprintf("M = %d", streams), inPaper(fm, streams, 2, 128), over)
		if err != nil {
			return err
		}
		perBit, perSymbol = append(perBit, curve), append(perSymbol, onPapersAxis(curve, streams))
	}
	const gains = "M = 2 and 4 each gain %s at 1e-3"
	judgeGains(r, "More substreams do worse, on the paper's axis", gains, -unbounded, 0, steps(perSymbol)...)
	judgeGains(r, "More substreams do worse, at equal energy a bit", gains, -unbounded, 0, steps(perBit)...)
	const title = "Fig. 4: FM-DCSK with M substreams, 2 antennas, f = 128"
	return cmp.Or(
		r.Plot("fig4", berFigure(r, title, bitAxis, perBit...)),
		r.Plot("fig4-paper-axis", berFigure(r, title, "Energy of M bits at one antenna over N₀ (dB)", perSymbol...)),
	)
}

// drawAntennas is Fig. 5.
func drawAntennas(r *cli.Run) error {
	var curves []sim.Curve
	for i, over := range []span{{4, 26, 34}, {4, 20, 25}, {4, 17, 21}, {4, 16, 19}} {
		curve, err := measure(r, fmt.Sprintf("N = %d", i+1), inPaper(fm, 2, i+1, 128), over)
		if err != nil {
			return err
		}
		curves = append(curves, curve)
	}
	judgeGains(r, "More antennas do better", "N = 2, 3 and 4 each gain %s at 1e-3", 0, unbounded, steps(curves)...)
	return r.Plot("fig5", berFigure(r, "Fig. 5: FM-DCSK with 2 substreams, N antennas, f = 128", bitAxis, curves...))
}

// A duel is Fig. 6 or 7: both systems with the same streams and antennas.
type duel struct {
	number, streams, rx int
	fm, ds, joint       span
	// probe is an Eb/N0 that lies between the two systems at a BER of 1e-6.
	probe float64
}

var (
	fig6 = duel{6, 2, 4, span{0, 16, 19}, span{-6, 6, 10}, span{-6, 5, 8}, 14}
	fig7 = duel{7, 4, 8, span{-2, 12, 15}, span{-10, 3, 6}, span{-10, 2, 5}, 10}
)

// A panel holds the curves of a duel at one spreading factor.
type panel struct{ fm, ds, joint, singleFM, singleDS sim.Curve }

func (d duel) String() string { return fmt.Sprintf("(%d, %d)", d.streams, d.rx) }

func (d duel) draw(r *cli.Run) error {
	var panels [2]panel
	for i, spread := range []int{64, 128} {
		best := inPaper(ds, d.streams, d.rx, spread)
		best.receiver = joint
		var errs [5]error
		p := &panels[i]
		p.fm, errs[0] = measure(r, "FM-DCSK "+d.String(), inPaper(fm, d.streams, d.rx, spread), d.fm)
		p.ds, errs[1] = measure(r, "DS-VBLAST "+d.String(), inPaper(ds, d.streams, d.rx, spread), d.ds)
		p.joint, errs[2] = measure(r, "DS, joint MMSE "+d.String(), best, d.joint)
		p.singleFM, errs[3] = measure(r, "FM-DCSK (1, 1)", inPaper(fm, 1, 1, spread), span{6, 28, 36})
		p.singleDS, errs[4] = measure(r, "DS, Rake (1, 1)", inPaper(ds, 1, 1, spread), span{-4, 18, 24})
		if err := cmp.Or(errs[:]...); err != nil {
			return err
		}
		title := fmt.Sprintf("Fig. %d(%c): FM-DCSK and DS-VBLAST, f = %d", d.number, 'a'+i, spread)
		figure := berFigure(r, title, bitAxis, p.fm, p.ds, p.joint, p.singleFM, p.singleDS)
		for j := range 2 {
			figure.Series[3+j].Style, figure.Series[3+j].Color = berplot.DashedMarkers, 1+j
		}
		if err := r.Plot(fmt.Sprintf("fig%d%c", d.number, 'a'+i), figure); err != nil {
			return err
		}
	}
	return d.judge(r, panels)
}
