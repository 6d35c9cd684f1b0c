// Overlapqrm sends single-carrier packets through multipath without a cyclic
// prefix, and tests the claims of Moroga, Yamamoto and Adachi, "Iterative
// Overlap TD-QRM-ML Block Signal Detection for Single-Carrier Transmission
// without CP Insertion".
package main

import (
	"flag"
	"fmt"

	"github.com/baseband/baseband/examples/internal/cli"
)

var example = cli.Example{
	Name:  "overlapqrm",
	About: "iterative overlap QRM detection of a single-carrier link without a prefix",
	SNR:   "the mean received Es/N0, with no charge for the energy of a guard",
	Flags: flags,
	Figures: []cli.Figure{
		{Name: "fig3", Draw: drawInterference},
		{Name: "fig4", Draw: drawThroughput},
		{Name: "survivors", Draw: drawSurvivors},
		{Name: "table1", Draw: drawMultiplications},
		{Name: "fig5", Draw: drawRequiredPick},
		{Name: "fig6", Draw: drawBlockLength},
	},
}

func main() { example.Main() }

func flags(f *flag.FlagSet) func() (cli.Link, error) {
	s := paper
	receiver := cli.Choice(f, "receiver", "no guard, QRM with a training sequence, QRM with a prefix, MMSE-FDE or the matched-filter bound",
		"overlap", "ts", "cp", "fde", "bound")
	qr := cli.Choice(f, "qr", "plain or regularised factorisation", "zf", "mmse")
	f.IntVar(&s.block, "block", s.block, "symbols in a block, Nc")
	f.IntVar(&s.pick, "pick", 0, "symbols that overlap keeps of each block, X (default half of -block)")
	f.IntVar(&s.iterations, "iterations", s.iterations, "passes of overlap after the first, I")
	f.IntVar(&s.survivors, "survivors", s.survivors, "paths that the search keeps, M")
	f.IntVar(&s.qam, "qam", s.qam, "points of the square QAM")
	f.IntVar(&s.taps, "taps", s.taps, "paths of the channel, L, and symbols in a guard")
	return func() (cli.Link, error) {
		s.receiver, s.mmse = *receiver, *qr == "mmse"
		if !cli.Given(f, "pick") {
			s.pick = (s.block + 1) / 2
		}
		link, err := s.describe()
		if err != nil {
			return link, fmt.Errorf("%s: %w", s, err)
		}
		return link, nil
	}
}
