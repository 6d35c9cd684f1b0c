// Mimofsk simulates MIMO M-FSK on multipath channels, after Yamane and Iwanami,
// "Iterative Detection of M-FSK Signal on MIMO Frequency Selective Fading
// Channels" (2013): a frequency-domain equalizer, the paper's iterative
// receiver, and a sequence receiver that beats both.
//
//	go run ./examples/mimofsk
//	go run ./examples/mimofsk sweep -tones 4 -receiver iter4 -snr 0:2:10
//
// link.go is the chain from bits to bits.
package main

import (
	"flag"

	"github.com/baseband/baseband/examples/internal/cli"
)

var example = cli.Example{
	Name:  "mimofsk",
	About: "MIMO M-FSK on multipath channels (Yamane and Iwanami, 2013)",
	SNR:   "Eb/N0 in dB of one stream at one receive antenna, prefix and pilots not counted",
	Flags: linkFlags,
	Figures: []cli.Figure{
		{Name: "fig3", Draw: drawSpectra},
		{Name: "fig6", Draw: drawEqualizer},
		comparison{name: "fig9", tones: 2, antennas: 2, last: [3]float64{20, 14, 8}}.figure(),
		comparison{name: "fig10", tones: 2, antennas: 4, last: [3]float64{16, 9, 4}}.figure(),
		comparison{name: "fig11", tones: 4, antennas: 2, last: [3]float64{16, 11, 6}}.figure(),
		comparison{name: "fig12", tones: 4, antennas: 4, last: [3]float64{14, 6, 2}}.figure(),
		comparison{name: "fig13", tones: 8, antennas: 2, last: [3]float64{14, 8, 4}}.figure(),
		comparison{name: "fig14", tones: 8, antennas: 4, last: [3]float64{10, 4, 0}}.figure(),
		{Name: "fig15", Draw: drawCostByBlock},
		{Name: "fig16", Draw: drawCostByPaths},
		{Name: "estimated", Draw: drawEstimated},
	},
}

func main() { example.Main() }

func linkFlags(flags *flag.FlagSet) func() (cli.Link, error) {
	s := paper(2, 2)
	flags.IntVar(&s.tones, "tones", s.tones, "tones M, a power of two; a symbol has 4M samples")
	flags.IntVar(&s.tx, "tx", s.tx, "transmit antennas, one stream each")
	flags.IntVar(&s.rx, "rx", s.rx, "receive antennas")
	receiver := flags.String("receiver", "iter4", "fde, sequence, or iterI for I rounds of feedback: iter0, iter1 and on")
	flags.IntVar(&s.survivors, "survivors", s.survivors, "paths that the sequence receiver keeps")
	flags.Float64Var(&s.index, "index", s.index, "modulation index h")
	flags.IntVar(&s.symbols, "symbols", s.symbols, "symbols in a block")
	flags.IntVar(&s.prefix, "prefix", s.prefix, "cyclic prefix in symbols")
	flags.IntVar(&s.paths, "paths", s.paths, "paths of equal power, an eighth of a symbol apart")
	csi := cli.Choice(flags, "csi", "channel knowledge", known, leastSquares, lmmse)
	flags.IntVar(&s.pilots, "pilots", s.pilots, "symbols in the pilot block of ls and lmmse")
	return func() (cli.Link, error) {
		s.csi = *csi
		if err := s.setReceiver(*receiver); err != nil {
			return cli.Link{}, err
		}
		return s.link()
	}
}
