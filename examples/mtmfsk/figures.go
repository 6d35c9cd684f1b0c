package main

import (
	"fmt"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim/berplot"
)

func scheme(weight int) string {
	if weight == 1 {
		return "MFSK"
	}
	return fmt.Sprintf("w = %d", weight)
}

// drawGrid draws the paper's bound for each weight, a row, and each value of one
// more setting, a column.
func drawGrid(ch *chart, weights, values []int, setting string, newSetup func(weight, value int) setup) ([][]*curve, error) {
	grid := make([][]*curve, len(weights))
	for i, weight := range weights {
		for j, value := range values {
			c, err := newCurve(newSetup(weight, value), paperBound)
			if err != nil {
				return nil, err
			}
			if err := ch.add(c, fmt.Sprintf("%s, %s = %d", scheme(weight), setting, value), "bound", 1+i*len(values)+j); err != nil {
				return nil, err
			}
			grid[i] = append(grid[i], c)
		}
	}
	return grid, nil
}

// byBranches draws Fig. 3 or 4.
func byBranches(number int, m float64) func(*cli.Run) error {
	return func(r *cli.Run) error {
		ch := &chart{run: r, maxSNR: 30 + 30/m/m, title: fmt.Sprintf("Fig. %d: 10 bits, m = %g", number, m)}
		grid, err := drawGrid(ch, []int{1, 3, 4, 5}, []int{1, 2, 4}, "L", func(weight, branches int) setup {
			return balanced(weight, 10, branches, m)
		})
		if err != nil {
			return err
		}
		if err := judgeBranches(r, fmt.Sprintf("Fig. %d", number), grid); err != nil {
			return err
		}
		return ch.plot(fmt.Sprint("fig", number))
	}
}

// byBits draws Fig. 5 or 6.
func byBits(number int, m float64) func(*cli.Run) error {
	return func(r *cli.Run) error {
		ch := &chart{run: r, maxSNR: 15 + 30/m, title: fmt.Sprintf("Fig. %d: L = 2, m = %g", number, m)}
		grid, err := drawGrid(ch, []int{1, 3, 5}, []int{4, 6, 8, 10}, "ks", func(weight, bits int) setup {
			return balanced(weight, bits, 2, m)
		})
		if err != nil {
			return err
		}
		judgeBits(r, fmt.Sprintf("Fig. %d", number), grid)
		return ch.plot(fmt.Sprint("fig", number))
	}
}

// fig7 sets plain MFSK's bound beside its exact rate.
func fig7(r *cli.Run) error {
	ch := &chart{run: r, maxSNR: 50, title: "Fig. 7: plain MFSK, m = 1"}
	var exact, bounds []*curve
	for i, s := range []setup{balanced(1, 2, 1, 1), balanced(1, 4, 1, 1), balanced(1, 2, 2, 1), balanced(1, 4, 2, 1)} {
		e, err := newCurve(s, system.exact)
		if err != nil {
			return err
		}
		b, err := newCurve(s, paperBound)
		if err != nil {
			return err
		}
		label := fmt.Sprintf("M = %d, L = %d", 1<<s.bits, s.branches)
		if err := ch.line(b, label+", bound", i+1, berplot.Dashed); err != nil {
			return err
		}
		if err := ch.add(e, label, "exact", i+1); err != nil {
			return err
		}
		exact, bounds = append(exact, e), append(bounds, b)
	}
	judgeMFSK(r, exact, bounds)
	return ch.plot("fig7")
}

// cost draws what the paper derives but never plots: the price of correlation
// and imbalance, by the bound over the blocks in use.
func cost(r *cli.Run) error {
	ch := &chart{run: r, maxSNR: 40, title: "Cost at 10⁻⁶ of correlation and imbalance: w = 3, 6 bits, L = 2, m = 1"}
	var curves []*curve
	for i, variant := range []struct {
		label  string
		change func(*setup)
	}{
		{"independent and alike", func(*setup) {}},
		{"r = 0.9", func(s *setup) { s.r = 0.9 }},
		{"r = 0.5", func(s *setup) { s.r = 0.5 }},
		{"branches 10 dB apart", func(s *setup) { s.imbalance = 10 }},
		{"tones tilted by 15 dB", func(s *setup) { s.tilt = 15 }},
		{"last three, m = 1 and 1.7", func(s *setup) { s.r, s.imbalance, s.tilt, s.m = 0.5, 10, 15, []float64{1, 1.7} }},
		{"tones fade together", func(s *setup) { s.flat = true }},
	} {
		s := balanced(3, 6, 2, 1)
		variant.change(&s)
		c, err := newCurve(s, system.tightest)
		if err != nil {
			return err
		}
		curves = append(curves, c)
		if i > 0 {
			variant.label += fmt.Sprintf(" (%+.1f dB)", c.needs-curves[0].needs)
		}
		if err := ch.add(c, variant.label, "bound", i+1); err != nil {
			return err
		}
	}
	judgeUnderBound(r, "Correlated and unbalanced", curves)
	return ch.plot("cost")
}
