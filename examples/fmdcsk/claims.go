package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
)

// judgeGains claims that every gain lies from lo to hi dB; format words them.
func judgeGains(r *cli.Run, says, format string, lo, hi float64, gains ...cli.Quantity) {
	var words []string
	var verdicts []cli.Verdict
	for _, g := range gains {
		words, verdicts = append(words, g.DB()), append(verdicts, g.Between(lo, hi))
	}
	r.Claim(says, fmt.Sprintf(format, strings.Join(words, ", ")), cli.All(verdicts...))
}

// judgeSteps claims that each curve is worse than the one before.
func judgeSteps(r *cli.Run, says, verb string, curves []sim.Curve) {
	var gains []cli.Quantity
	for i := 1; i < len(curves); i++ {
		gains = append(gains, cli.Gain(curves[i-1], curves[i], 1e-3))
	}
	judgeGains(r, says, "each step "+verb+" %s at 1e-3", 0, math.Inf(1), gains...)
}

// judge words each claim with two values, for f = 64 and f = 128.
func (d duel) judge(r *cli.Run, panels [2]panel) error {
	claim := func(says, format string, lo, hi float64, gain func(panel) cli.Quantity) {
		judgeGains(r, d.String()+": "+says, format, lo, hi, gain(panels[0]), gain(panels[1]))
	}
	lead := func(rate float64) func(panel) cli.Quantity {
		return func(p panel) cli.Quantity { return cli.Gain(p.fm, p.ds, rate) }
	}
	const leads = "FM-DCSK leads by %s"
	inf := math.Inf(1)
	claim("DS-VBLAST is ahead at 1e-3", leads, -inf, 0, lead(1e-3))
	claim("FM-DCSK overtakes it by 1e-4, at 17 to 20 dB", leads, 0, inf, lead(1e-4))
	if r.Full {
		claim("FM-DCSK is ahead at 1e-6", leads, 0, inf, lead(1e-6))
	} else if err := d.probeOneInAMillion(r); err != nil {
		return err
	}
	claim("FM-DCSK falls more steeply", "it makes up %s from 1e-2 to 1e-4", 0, inf, func(p panel) cli.Quantity {
		high, low := lead(1e-2)(p), lead(1e-4)(p)
		return cli.Quantity{Value: low.Value - high.Value, StdErr: math.Hypot(low.StdErr, high.StdErr), Known: low.Known && high.Known}
	})
	claim("FM-DCSK beats its (1, 1) form", "by %s at 1e-3", 0, inf, func(p panel) cli.Quantity { return cli.Gain(p.fm, p.singleFM, 1e-3) })

	says, lo, hi := "DS-VBLAST is somewhat worse than the (1, 1) Rake", -inf, 0.0
	if d.number == 7 {
		says, lo, hi = "DS-VBLAST is about level with the (1, 1) Rake", -2, 2
	}
	claim(says, "it leads by %s at 1e-4", lo, hi, func(p panel) cli.Quantity { return cli.Gain(p.ds, p.singleDS, 1e-4) })
	return nil
}

// probeOneInAMillion judges the paper's headline without following both curves
// down. If at one Eb/N0 one system is below 1e-6 and the other above, the first
// gets there sooner. The claim is for both spreading factors, so one can refute
// it but not prove it.
func (d duel) probeOneInAMillion(r *cli.Run) error {
	budget := cli.Budget{Trials: 4_000_000, Errors: 100} // enough to bound a rate below 1e-6
	dcsk, fmErr := measureAt(r, "ber", inPaper(fm, d.streams, d.rx, 64), []float64{d.probe}, budget)
	direct, dsErr := measureAt(r, "ber", inPaper(ds, d.streams, d.rx, 64), []float64{d.probe}, budget)
	if err := cmp.Or(fmErr, dsErr); err != nil {
		return err
	}
	a, b, verdict := dcsk.Estimates[0], direct.Estimates[0], cli.Undecided
	if b.High < 1e-6 && a.Low > 1e-6 {
		verdict = cli.DoesNotHold
	}
	r.Claim(d.String()+": FM-DCSK is ahead at 1e-6",
		fmt.Sprintf("at %g dB and f = 64 it has %.1e, DS-VBLAST under %.1e", d.probe, a.Rate, b.High), verdict)
	return nil
}
