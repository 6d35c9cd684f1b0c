// Fmdcsk compares SIMO FM-DCSK with direct-sequence VBLAST over multipath, and
// tests the claims of Wang, Zhang and Chen, "Performance of an SIMO FM-DCSK
// communication system", 2008.
package main

import (
	"flag"

	"github.com/baseband/baseband/examples/internal/cli"
)

var example = cli.Example{
	Name:  "fmdcsk",
	About: "SIMO FM-DCSK against direct-sequence VBLAST",
	SNR:   "Eb/N0, where Eb is the mean energy of one bit at one receive antenna",
	Flags: flags,
	Figures: []cli.Figure{
		{Name: "fig4", Draw: drawSubstreams},
		{Name: "fig5", Draw: drawAntennas},
		{Name: "fig6", Draw: fig6.draw},
		{Name: "fig7", Draw: fig7.draw},
		{Name: "mismatch", Draw: drawMismatch},
	},
}

func main() { example.Main() }

func flags(f *flag.FlagSet) func() (cli.Link, error) {
	var s setup
	system := cli.Choice(f, "system", "FM-DCSK or direct sequence", fm, ds)
	f.IntVar(&s.streams, "streams", 2, "substreams of fm, or transmit antennas of ds")
	f.IntVar(&s.rx, "rx", 4, "receive antennas")
	f.IntVar(&s.spread, "spread", 128, "chips in a symbol")
	medium := cli.Choice(f, "channel", "three Rayleigh taps, one, or noise alone", threeTaps, flat, awgn)
	receiver := cli.Choice(f, "receiver", "how ds combines its fingers", paper, perFinger, joint, maximalRatio)
	f.Float64Var(&s.late, "timing", 0, "`CHIPS` by which the receiver is late; negative is early")
	f.Float64Var(&s.estimateError, "estimate-error", 0, "`POWER` of the error in the taps that ds knows, over that of the channel")
	return func() (cli.Link, error) {
		s.system, s.channel, s.receiver = *system, *medium, *receiver
		return s.describe()
	}
}
