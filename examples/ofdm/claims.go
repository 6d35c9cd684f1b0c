package main

import (
	"fmt"
	"math"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
)

// Curves are compared where they cross this error rate.
const target = 1e-2

var unbounded = math.Inf(1)

// judgeClosedForm compares every point of the curves with [setup.exact].
func judgeClosedForm(r *cli.Run, says string, curves map[setup]sim.Curve) error {
	const fewestFrames = 100 // for a standard error that can be trusted
	worst, verdict := 0.0, cli.Holds
	for s, curve := range curves {
		for _, e := range curve.Estimates {
			want, err := s.exactAt(e.Point)
			if err != nil {
				return err
			}
			if e.Trials < fewestFrames || e.Errors == 0 {
				verdict = cli.Undecided
				continue
			}
			worst = max(worst, math.Abs(e.Rate-want)/e.StdErr)
		}
	}
	r.Claim(says+" (4 standard errors)", fmt.Sprintf("%.1f standard errors at worst", worst), cli.All(verdict, cli.If(worst <= 4)))
	return nil
}

// behindClosedForm returns how much more SNR than [setup.exact] a curve needs.
func behindClosedForm(s setup, curve sim.Curve) (cli.Quantity, error) {
	n0, err := bound.RequiredN0(target, s.exact)
	if err != nil {
		return cli.Quantity{}, err
	}
	snr, err := channel.SNRFromN0(n0, s.tx)
	loss := cli.Crossing(curve, target)
	loss.Value -= snr
	return loss, err
}

func judgeEstimation(r *cli.Run, s setup, told, weighed, fitted sim.Curve) error {
	if err := judgeClosedForm(r, "A known EVA channel meets the Rayleigh closed form", map[setup]sim.Curve{s: told}); err != nil {
		return err
	}
	loss, err := behindClosedForm(s, weighed)
	r.Claim("LMMSE comes within 1 dB of it at 1e-2", "loses "+loss.DB(), loss.Between(-unbounded, 1))
	gain := cli.Gain(weighed, fitted, target)
	r.Claim("LMMSE beats least squares at 1e-2", "gains "+gain.DB(), gain.Between(0, unbounded))
	return err
}

func judgeFloor(r *cli.Run, s setup, told, weighed sim.Curve) error {
	want, err := s.exact(0)
	for _, c := range []struct {
		says  string
		curve sim.Curve
		most  float64
	}{
		{fmt.Sprintf("At %g Hz the leak between subcarriers sets a floor of %.1e (within 25%%)", s.doppler, want), told, 1.25},
		{"LMMSE follows that channel (a floor under 1.5 times as high)", weighed, 1.5},
	} {
		e := c.curve.Estimates[len(c.curve.Estimates)-1]
		ratio := cli.Quantity{Value: e.Rate / want, StdErr: e.StdErr / want, Known: e.Errors >= 100}
		r.Claim(c.says, fmt.Sprintf("%.1e at %g dB", e.Rate, e.Point), ratio.Between(0.75, c.most))
	}
	return err
}

func judgeDetectors(r *cli.Run, mmse, sic, kbest, ml sim.Curve) {
	first, second, rest := cli.Gain(sic, mmse, target), cli.Gain(kbest, sic, target), cli.Gain(ml, kbest, target)
	r.Claim("4×4: cancellation beats MMSE, and K-best beats cancellation at 1e-2", "by "+first.DB()+" and "+second.DB(),
		cli.All(first.Between(0, unbounded), second.Between(0, unbounded)))
	r.Claim("4×4: K = 8 comes within 1 dB of ML", "loses "+rest.DB(), rest.Between(-unbounded, 1))
}
