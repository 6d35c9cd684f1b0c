// Sfbc simulates space-frequency coded MIMO OFDM, after Chou, Wu, Liu and
// Hwang, "Space-Frequency-Coded MIMO OFDM Receivers Based on Gaussian Message
// Passing" (2009): K-best and exact search on the message about a block, and
// the loopy scalar receiver.
//
//	go run ./examples/sfbc
//	go run ./examples/sfbc sweep -transform T2 -detector kbest5 -snr 0:2:16
//
// link.go is the chain from symbols to symbols.
package main

import (
	"flag"

	"github.com/baseband/baseband/examples/internal/cli"
)

var example = cli.Example{
	Name:  "sfbc",
	About: "space-frequency coded MIMO OFDM with Gaussian message passing (Chou, Wu, Liu and Hwang, 2009)",
	SNR:   "the power from both transmit antennas over the noise, in dB, on a subcarrier at one receive antenna",
	Flags: linkFlags,
	Figures: []cli.Figure{
		{Name: "fig4", Draw: drawQPSK},
		{Name: "fig5", Draw: drawQAM},
		{Name: "fig7", Draw: drawLoop},
		{Name: "coupling", Draw: drawCoupling},
	},
}

func main() { example.Main() }

func linkFlags(flags *flag.FlagSet) func() (cli.Link, error) {
	s := paper(4, "T0")
	flags.IntVar(&s.subcarriers, "subcarriers", s.subcarriers, "subcarriers N, a multiple of 2L; a trial is one OFDM symbol")
	flags.IntVar(&s.taps, "taps", s.taps, "taps L of the channel, and Alamouti pairs in a block")
	flags.IntVar(&s.qam, "qam", s.qam, "points of the QAM constellation")
	flags.IntVar(&s.rx, "rx", s.rx, "receive antennas")
	transform := cli.Choice(flags, "transform", "Hadamard, triangle of ones, or its inverse", transforms...)
	flags.BoolVar(&s.rotate, "rotate", false, "rotate the symbols before the transform")
	detector := flags.String("detector", "kbest5", "ml, kbestK for a list of K paths, or loopI for I scalar iterations")
	return func() (cli.Link, error) {
		s.transform, s.detectors = *transform, []string{*detector}
		return s.link()
	}
}
