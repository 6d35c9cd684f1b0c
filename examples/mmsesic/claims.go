package main

import (
	"fmt"
	"math"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
)

func claimRanking(r *cli.Run, curves map[string]sim.Curve) {
	for _, c := range []struct{ says, better, worse string }{
		{"Ordered MMSE-SIC beats linear MMSE", "osic", "mmse"},
		{"ZF-SIC is worse than MMSE-SIC", "sic", "zfsic"},
		{"Sphere decoding beats ordered MMSE-SIC", "ml", "osic"},
	} {
		gain := cli.Gain(curves[c.better], curves[c.worse], 1e-2)
		r.Claim(c.says, "by "+gain.DB()+" at BER 0.01", gain.Between(0, math.Inf(1)))
	}
}

// claimOrdering judges the report's headline, which names no constellation and
// no error rate.
func claimOrdering(r *cli.Run, qam int, ordered, unordered sim.Curve) {
	for _, ber := range []float64{1e-2, 3e-3, 1e-3} {
		gain := cli.Gain(ordered, unordered, ber)
		r.Claim(fmt.Sprintf("Ordering gains 5 to 6 dB (%d-QAM, BER %g)", qam, ber), gain.DB(), gain.Between(5, 6))
	}
}

func claimSavings(r *cli.Run) {
	for _, n := range []float64{4, 8} {
		ours, theirs := reportPerChannel(n), thriftyPerChannel(n)
		r.Claim(fmt.Sprintf("Deflation saves multiplications (%g×%g)", n, n),
			fmt.Sprintf("%g against %g a channel", ours, theirs), cli.If(ours < theirs))
	}
}
