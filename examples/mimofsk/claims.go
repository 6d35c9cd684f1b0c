package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
)

// Curves are compared where they cross these error rates.
const high, target = 1e-2, 1e-3

var unbounded = math.Inf(1)

// judgeEqualizer takes the curves of Fig. 6 by tones and antennas.
func judgeEqualizer(r *cli.Run, curves [][]sim.Curve) {
	var falls, parallel []cli.Verdict
	var needed, slopes []string
	for i, row := range curves {
		needed = append(needed, rounded(cli.Crossing(row[1], target)))
		var same []string
		for j, curve := range row {
			if i > 0 {
				falls = append(falls, cli.Gain(curve, curves[i-1][j], target).Between(0, unbounded))
			}
			same = append(same, rounded(decade(curve)))
			if j > 0 {
				parallel = append(parallel, difference(decade(curve), decade(row[0])).Between(-1, 1))
			}
		}
		slopes = append(slopes, strings.Join(same, "/"))
	}
	r.Claim("Fig. 6: the BER falls as M grows", "2×2 needs "+strings.Join(needed, ", ")+" dB for 1e-3", cli.All(falls...))
	r.Claim("Fig. 6: 1×1, 2×2 and 4×4 have the same slope (within 1 dB a decade)",
		"dB a decade, by M: "+strings.Join(slopes, ", "), cli.All(parallel...))
}

// decade returns the dB that a curve takes to fall tenfold, to near its end.
func decade(c sim.Curve) cli.Quantity {
	return difference(cli.Crossing(c, target/2), cli.Crossing(c, high/2))
}

func difference(a, b cli.Quantity) cli.Quantity {
	return cli.Quantity{Value: a.Value - b.Value, StdErr: math.Hypot(a.StdErr, b.StdErr), Known: a.Known && b.Known}
}

func rounded(q cli.Quantity) string {
	if !q.Known {
		return "?"
	}
	return fmt.Sprintf("%.1f", q.Value)
}

func judgeComparison(r *cli.Run, name string, fde sim.Curve, passes []sim.Curve, sequence sim.Curve) {
	gain := cli.Gain(passes[lastDrawn], fde, target)
	r.Claim(name+": iterating beats the FDE by far (2 dB at 1e-3)", "gains "+gain.DB(), gain.Between(2, unbounded))

	early, late := cli.Gain(passes[lastDrawn], passes[0], high), cli.Gain(passes[lastRun], passes[lastDrawn], high)
	r.Claim(name+": feedback helps, and #4 is enough (0.3 dB at 1e-2)",
		fmt.Sprintf("#0 to #4 %s, #4 to #%d %s", early.DB(), lastRun, late.DB()),
		cli.All(early.Between(0, unbounded), late.Between(-unbounded, 0.3)))

	gain = cli.Gain(sequence, passes[lastDrawn], target)
	r.Claim(name+" (ours): the sequence receiver beats #4 at 1e-3", "gains "+gain.DB(), gain.Between(0, unbounded))
}

func judgeSequenceTarget(r *cli.Run, name string, iterated, sequence sim.Curve) {
	needs := cli.Crossing(sequence, target)
	r.Claim(name+" (ours): it reaches 1e-3 by 7 dB",
		fmt.Sprintf("%s; #4 needs %s", needs.DB(), cli.Crossing(iterated, target).DB()), needs.Between(-unbounded, 7))
}

func judgeEstimation(r *cli.Run, receiver string, exact, weighed, fitted sim.Curve) {
	r.Claim("Estimated (ours), "+receiver+": LMMSE is no worse than least squares (0.5 dB at 1e-3)",
		fmt.Sprintf("they lose %s and %s", cli.Gain(exact, weighed, target).DB(), cli.Gain(exact, fitted, target).DB()),
		cli.Gain(weighed, fitted, target).Between(-0.5, unbounded))
}

func (c costs) judgeByBlock(r *cli.Run) {
	last := len(c.fde) - 1
	r.Claim("Fig. 15: the FDE costs far less than iterating (a third)",
		fmt.Sprintf("%.0f against %.0f operations at n = 16", c.fde[last], c.direct[last]), cli.If(3*c.fde[last] <= c.direct[last]))
	r.Claim("Fig. 15: the FDE's cost grows with n", operations(c.fde), cli.If(rises(c.fde)))
	r.Claim("Fig. 15: the cost of iterating does not depend on n (within 10%)",
		operations(c.direct), cli.If(slices.Max(c.direct) <= 1.1*slices.Min(c.direct)))
	r.Claim("Fig. 15 (ours): the Gram matrix cuts that cost (to a third)",
		operations(c.counted), cli.If(3*slices.Max(c.counted) <= slices.Min(c.direct)))
}

func (c costs) judgeByPaths(r *cli.Run) {
	r.Claim("Fig. 16: the cost of iterating grows with L",
		operations(c.direct)+"; ours "+operations(c.counted), cli.If(rises(c.direct) && rises(c.counted)))
}

func rises(cost []float64) bool { return slices.IsSorted(cost) && cost[0] < cost[len(cost)-1] }

func operations(cost []float64) string {
	return fmt.Sprintf("%.0f to %.0f operations", cost[0], cost[len(cost)-1])
}
