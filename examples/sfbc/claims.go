package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
)

// Curves are compared where they cross these error rates.
const target, deep = 1e-3, 1e-4

// floorSNR is where noise causes no error that a run could see, in dB.
const floorSNR = 50

// The curves of one transform in Figs. 4 and 5.
const shortList, longList, exact = 0, 1, 2

var unbounded = math.Inf(1)

func judgeTransforms(r *cli.Run, figure string, curves [][]sim.Curve) {
	t0, t1, t2 := curves[0][longList], curves[1][longList], curves[2][longList]
	first, second := cli.Gain(t0, t2, target), cli.Gain(t2, t1, target)
	r.Claim(figure+": Hadamard is best, and T2 beats T1",
		fmt.Sprintf("T0 needs %s for 1e-3, T2 %s more, T1 another %s", cli.Crossing(t0, target).DB(), first.DB(), second.DB()),
		cli.All(first.Between(0, unbounded), second.Between(0, unbounded)))
}

// gains judges what one detector gains over another, on every transform.
func gains(curves [][]sim.Curve, better, worse int, rate, lo, hi float64) (string, cli.Verdict) {
	var texts []string
	var verdicts []cli.Verdict
	for t, row := range curves {
		gain := cli.Gain(row[better], row[worse], rate)
		texts, verdicts = append(texts, transforms[t]+" "+gain.DB()), append(verdicts, gain.Between(lo, hi))
	}
	return strings.Join(texts, ", "), cli.All(verdicts...)
}

func judgeShortList(r *cli.Run, curves [][]sim.Curve) {
	measured, verdict := gains(curves, longList, shortList, target, 1, unbounded)
	r.Claim("Fig. 4: K = 5 gains sharply over K = 3 (1 dB at 1e-3)", measured, verdict)
	measured, verdict = gains(curves, longList, shortList, deep, 1, unbounded)
	r.Claim("Fig. 4: it does so especially at high SNR (1 dB at 1e-4)", measured, verdict)
}

func judgeLongList(r *cli.Run, curves [][]sim.Curve) {
	measured, verdict := gains(curves, exact, longList, target, -unbounded, 0.5)
	r.Claim("Fig. 5: K = 20 is near ML (0.5 dB at 1e-3)", measured, verdict)
}

// judgeFloor takes each transform's error rate at floorSNR.
func judgeFloor(r *cli.Run, floor float64, quiet []sim.Estimate) {
	var verdicts []cli.Verdict
	var errors, symbols int64
	for _, e := range quiet {
		verdicts = append(verdicts, cli.Below(sim.Estimate{Low: floor, High: floor}, e))
		errors, symbols = errors+e.Errors, symbols+e.Total
	}
	r.Claim(fmt.Sprintf("Fig. 5: K = 15 has an error floor (above %.0e)", floor),
		fmt.Sprintf("%d errors in %d symbols at %d dB, over the three T", errors, symbols, floorSNR), cli.All(verdicts...))
}

func judgeLoop(r *cli.Run, name string, loop, vector sim.Curve) {
	loss := cli.Gain(vector, loop, target)
	r.Claim("Fig. 7, "+name+": 5 scalar iterations match the vector receiver (0.5 dB at 1e-3)", "they lose "+loss.DB(), loss.Between(-0.5, 0.5))
}

func judgeFlat(r *cli.Run, s setup, curve sim.Curve) error {
	worst, verdict := 0.0, cli.Holds
	for _, e := range curve.Estimates {
		want, err := s.alamouti(e.Point)
		if err != nil {
			return err
		}
		if e.Errors < 100 {
			verdict = cli.Undecided
			continue
		}
		worst = max(worst, math.Abs(e.Rate-want)/e.StdErr)
	}
	r.Claim("(ours) L = 1 meets Alamouti's closed form (4 standard errors)",
		fmt.Sprintf("%.1f standard errors at worst", worst), cli.All(verdict, cli.If(worst <= 4)))
	return nil
}
