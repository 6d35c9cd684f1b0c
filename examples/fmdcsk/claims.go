package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
)

var unbounded = math.Inf(1)

// judgeGains claims that every gain lies from lo to hi dB; format words them.
func judgeGains(r *cli.Run, says, format string, lo, hi float64, gains ...cli.Quantity) {
	var words []string
	var verdicts []cli.Verdict
	for _, g := range gains {
		words, verdicts = append(words, g.DB()), append(verdicts, g.Between(lo, hi))
	}
	r.Claim(says, fmt.Sprintf(format, strings.Join(words, ", ")), cli.All(verdicts...))
}

// steps returns what each curve gains on the one before, at a BER of 1e-3.
func steps(curves []sim.Curve) (gains []cli.Quantity) {
	for i := 1; i < len(curves); i++ {
		gains = append(gains, cli.Gain(curves[i], curves[i-1], 1e-3))
	}
	return gains
}

// judge words each claim with two values, for f = 64 and f = 128.
func (d duel) judge(r *cli.Run, panels [2]panel) error {
	claim := func(says, format string, lo, hi float64, gain func(panel) cli.Quantity) {
		judgeGains(r, d.String()+": "+says, format, lo, hi, gain(panels[0]), gain(panels[1]))
	}
	lead := func(rate float64) func(panel) cli.Quantity {
		return func(p panel) cli.Quantity { return cli.Gain(p.ds, p.fm, rate) }
	}
	const leads = "DS-VBLAST leads by %s"
	claim("DS-VBLAST is ahead at 1e-3", leads, 0, unbounded, lead(1e-3))
	claim("FM-DCSK overtakes it by 1e-4", leads, -unbounded, 0, lead(1e-4))
	claim("on the paper's axis, FM-DCSK is at 1e-4 within 17 to 20 dB", "at %s", 17, 20, func(p panel) cli.Quantity {
		return cli.Crossing(onPapersAxis(p.fm, d.streams), 1e-4)
	})
	if r.Full {
		claim("FM-DCSK is ahead at 1e-6", leads, -unbounded, 0, lead(1e-6))
		claim("FM-DCSK has no floor above 1e-6", "it is there by %s", -unbounded, unbounded, func(p panel) cli.Quantity { return cli.Crossing(p.fm, 1e-6) })
	} else if err := d.probeOneInAMillion(r); err != nil {
		return err
	}
	claim("FM-DCSK falls more steeply", "it makes up %s from 1e-2 to 1e-4", 0, unbounded, func(p panel) cli.Quantity {
		high, low := lead(1e-2)(p), lead(1e-4)(p)
		return cli.Quantity{Value: high.Value - low.Value, StdErr: math.Hypot(low.StdErr, high.StdErr), Known: low.Known && high.Known}
	})
	claim("FM-DCSK beats its (1, 1) form", "by %s at 1e-3", 0, unbounded, func(p panel) cli.Quantity { return cli.Gain(p.fm, p.singleFM, 1e-3) })

	says, lo, hi := "DS-VBLAST is somewhat worse than the (1, 1) Rake", -unbounded, 0.0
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
