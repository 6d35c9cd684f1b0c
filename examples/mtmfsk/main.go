// Mtmfsk reproduces Ghareeb, "Noncoherent MT-MFSK Signals With Diversity
// Reception in Arbitrarily Correlated and Unbalanced Nakagami-m Fading
// Channels" (2005): its tables, and its bounds with simulations beneath them.
//
// A symbol lights several tones, chosen by a Steiner system, and so gains
// frequency diversity while it needs fewer tones than plain MFSK. Read link.go
// for the link, and theory.go for the bounds on it.
package main

import (
	"errors"
	"flag"
	"fmt"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/examples/internal/cli"
)

var example = cli.Example{
	Name:  "mtmfsk",
	About: "multiple-tone MFSK with square-law combining in Nakagami-m fading",
	SNR:   "the mean Eb/N0 of one branch, in dB",
	Flags: linkFlags,
	Figures: []cli.Figure{
		{Name: "table1", Draw: table1},
		{Name: "table2", Draw: table2},
		{Name: "table3", Draw: table3},
		{Name: "fig3", Draw: byBranches(3, 1)},
		{Name: "fig4", Draw: byBranches(4, 3)},
		{Name: "fig5", Draw: byBits(5, 1)},
		{Name: "fig6", Draw: byBits(6, 3)},
		{Name: "fig7", Draw: fig7},
		{Name: "cost", Draw: cost},
	},
}

func main() { example.Main() }

func linkFlags(flags *flag.FlagSet) func() (cli.Link, error) {
	s := setup{m: []float64{1}}
	flags.IntVar(&s.weight, "weight", 3, "tones that a symbol lights: 3, 4, 5, or 1 for plain MFSK")
	flags.IntVar(&s.bits, "bits", 6, "bits in a symbol: 1 to 10, or to 12 with -weight 1")
	flags.IntVar(&s.branches, "branches", 2, "diversity branches")
	flags.Func("m", "Nakagami `figure` from 0.5 to 1e6, or a list with one for each branch (default 1)", func(text string) (err error) {
		s.m, err = cli.ParseList(text)
		return err
	})
	correlation := cli.Choice(flags, "correlation", "correlation of the branches' powers", "indep", "equal", "exp")
	flags.Float64Var(&s.r, "r", 0, "power correlation of neighbouring branches, 0 to 1")
	flags.Float64Var(&s.imbalance, "imbalance", 0, "`dB` by which the last branch is weaker than the first")
	flags.Float64Var(&s.tilt, "tilt", 0, "`dB` by which the last tone is weaker than the first")
	flags.BoolVar(&s.flat, "flat", false, "let all tones of a branch fade together")
	method := cli.Choice(flags, "method", "how the rate is found", "bound", "exact", "simulate")
	rivals := cli.Choice(flags, "rivals", "blocks that the bound counts", "all", "used")
	flags.BoolVar(&s.waveform, "waveform", false, "simulate the waveform and not only the correlator outputs")

	return func() (cli.Link, error) {
		s.exponential = *correlation == "exp"
		switch {
		case *correlation == "indep" && s.r != 0:
			return cli.Link{}, fmt.Errorf("-r is %g, want 0 unless -correlation is equal or exp", s.r)
		case *method == "exact" && s.weight != 1:
			return cli.Link{}, errors.New("-method exact needs -weight 1")
		}
		sys, err := s.build()
		if err != nil {
			return cli.Link{}, err
		}
		link := sys.simulation()
		var rate errorRate
		switch *method {
		case "simulate":
			return link, nil
		case "exact":
			rate, err = sys.exact()
		default:
			rate, err = sys.unionBound(map[string]bound.Rivals{"all": bound.AllBlocks, "used": bound.BlocksInUse}[*rivals])
		}
		link.Compute = func(snr float64) (float64, error) { return sys.at(rate, snr) }
		return link, err
	}
}
