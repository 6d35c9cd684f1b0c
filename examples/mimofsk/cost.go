package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim/berplot"
)

// costs are the operations for one symbol, as one setting varies. Those of the
// iterative receiver include its FDE.
type costs struct{ fde, direct, counted []float64 }

// drawCostByBlock draws Fig. 15. A block is at least as long as its prefix.
func drawCostByBlock(r *cli.Run) error {
	c, err := drawCost(r, "fig15", "Fig. 15", "Symbols in a block, n", cli.Range(2, 1, 16), func(s *setup, n int) { s.symbols = n })
	if err == nil {
		c.judgeByBlock(r)
	}
	return err
}

// drawCostByPaths draws Fig. 16.
func drawCostByPaths(r *cli.Run) error {
	c, err := drawCost(r, "fig16", "Fig. 16", "Paths, L", cli.Range(1, 1, 16), func(s *setup, paths int) { s.paths = paths })
	if err == nil {
		c.judgeByPaths(r)
	}
	return err
}

// drawCost plots the costs against x. The paper does not give the other
// settings; 4-FSK is the one whose paths are two samples apart, as its
// Section V has them.
func drawCost(r *cli.Run, name, title, axis string, x []float64, set func(*setup, int)) (c costs, err error) {
	s := paper(4, 2).with(iterative)
	s.feedback = 1
	for _, v := range x {
		set(&s, int(v))
		l, err := newLink(s)
		if err != nil {
			return c, err
		}
		counted, err := l.countedCost()
		if err != nil {
			return c, err
		}
		fde := l.fdeCost()
		c = costs{append(c.fde, fde), append(c.direct, fde+l.directCost()), append(c.counted, fde+counted)}
	}
	return c, r.Plot(name, berplot.Figure{
		Title: fmt.Sprintf("%s: cost of %s", title, s.title()), XLabel: axis, YLabel: "Operations a symbol", YMin: 100, YMax: 1e5,
		Series: []berplot.Series{
			{Label: "FDE, by Table IV", X: x, Y: c.fde},
			{Label: "#1, sample by sample", X: x, Y: c.direct},
			{Label: "#1, Gram matrix, counted", X: x, Y: c.counted},
		},
	})
}

// fdeCost is the formula of the paper's Table IV.
func (l *link) fdeCost() float64 {
	c, n, tx := float64(l.fsk.Samples()), float64(l.symbols), float64(l.tx)
	return c * (10*math.Log2(c*n) + 2*tx*tx + 2*tx - 13)
}

// directCost is what the paper's equations take as they stand, at each symbol
// time, receive antenna and pass: one replica of the other symbols (4), and for
// each candidate its own replica (5) and its distance (6).
func (l *link) directCost() float64 {
	c := l.fsk.Samples()
	window, echoes, candidates := (1+l.prefix)*c, 2*l.paths*l.tx, 1<<(l.tx*l.fsk.Bits())
	each := window*echoes + candidates*(c*echoes+3*window)
	return float64((l.feedback+1)*l.rx*each) / float64(l.tx)
}

// countedCost is what the library's canceller spends, on average at 8 dB.
func (l *link) countedCost() (cost float64, err error) {
	n0, err := channel.N0FromEbN0(8, float64(l.fsk.Bits())/float64(l.fsk.Samples()))
	if err != nil {
		return 0, err
	}
	const blocks = 32
	src := rand.NewPCG(15, 16)
	for range blocks {
		if err := l.block(n0, src); err != nil {
			return 0, err
		}
		cost += float64(l.canceller.Operations()) / float64(blocks*l.symbols*l.tx)
	}
	return cost, nil
}
