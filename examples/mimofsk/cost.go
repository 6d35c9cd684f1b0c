package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim/berplot"
)

// drawCostByBlock draws Fig. 15. A block is at least as long as its prefix.
func drawCostByBlock(r *cli.Run) error {
	fde, total, err := drawCost(r, "fig15", "Fig. 15", "Symbols in a block, n", cli.Range(2, 1, 16), func(s *setup, n int) { s.symbols = n })
	if err == nil {
		judgeCostByBlock(r, fde, total)
	}
	return err
}

// drawCostByPaths draws Fig. 16.
func drawCostByPaths(r *cli.Run) error {
	_, total, err := drawCost(r, "fig16", "Fig. 16", "Paths, L", cli.Range(1, 1, 16), func(s *setup, paths int) { s.paths = paths })
	if err == nil {
		judgeCostByPaths(r, total)
	}
	return err
}

// drawCost plots the operations for one symbol as one setting varies. The
// paper does not give the others; 4-FSK is the one whose paths are two samples
// apart, as its Section V has them.
func drawCost(r *cli.Run, name, title, axis string, x []float64, set func(*setup, int)) (fde, total []float64, err error) {
	s := paper(4, 2).with(iterative)
	s.feedback = 1
	for _, v := range x {
		set(&s, int(v))
		formula, counted, err := operations(s)
		if err != nil {
			return nil, nil, err
		}
		fde, total = append(fde, formula), append(total, formula+counted)
	}
	return fde, total, r.Plot(name, berplot.Figure{
		Title: fmt.Sprintf("%s: cost of %s", title, s.title()), XLabel: axis, YLabel: "Operations a symbol", YScale: berplot.Linear,
		Series: []berplot.Series{{Label: "FDE, by Table IV", X: x, Y: fde}, {Label: "Iterative #1: FDE and counted", X: x, Y: total}},
	})
}

// operations returns the FDE's cost for one symbol by the paper's Table IV, and
// what the iterative receiver counts on top of that, on average at 8 dB.
func operations(s setup) (formula, counted float64, err error) {
	l, err := newLink(s)
	if err != nil {
		return 0, 0, err
	}
	c, n, tx := float64(l.fsk.Samples()), float64(s.symbols), float64(s.tx)
	n0, err := channel.N0FromEbN0(8, float64(l.fsk.Bits())/c)
	if err != nil {
		return 0, 0, err
	}
	const blocks = 32
	src := rand.NewPCG(15, 16)
	for range blocks {
		if err := l.block(n0, src); err != nil {
			return 0, 0, err
		}
		counted += float64(l.canceller.Operations()) / (blocks * n * tx)
	}
	return c * (10*math.Log2(c*n) + 2*tx*tx + 2*tx - 13), counted, nil
}
