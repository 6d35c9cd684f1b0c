// Mmsesic compares MIMO detectors on flat Rayleigh fading or on measured
// channels, and tests the claims of Liu's report on ordered MMSE-SIC (NSC
// 97-2221-E-194-033).
package main

import (
	"flag"
	"fmt"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/examples/internal/detectors"
)

var example = cli.Example{
	Name:  "mmsesic",
	About: "MIMO detection with ordered MMSE-SIC and its rivals",
	SNR:   "Tx/N0, the mean SNR at one receive antenna when channel entries have unit power",
	Flags: flags,
	Figures: []cli.Figure{
		{Name: "ber", Draw: drawDetectors},
		{Name: "ordering", Draw: drawOrdering},
		{Name: "multiplications", Draw: drawMultiplications},
		{Name: "wordlength", Draw: drawWordLength},
	},
}

func main() { example.Main() }

func flags(f *flag.FlagSet) func() (cli.Link, error) {
	var s setup
	f.IntVar(&s.tx, "tx", 4, "transmit antennas")
	f.IntVar(&s.rx, "rx", 4, "receive antennas")
	f.IntVar(&s.qam, "qam", 16, "points of the square QAM")
	word := f.String("detector", "osic", detectors.Words)
	path := f.String("channels", "", "use the matrices in `FILE.npy` in turn, of shape (Rx, Tx) or (N, Rx, Tx), unscaled")
	return func() (link cli.Link, err error) {
		s.detectors = []string{*word}
		if *path != "" {
			if s.measured, err = loadMeasured(*path); err != nil {
				return link, fmt.Errorf("-channels: %w", err)
			}
			tx, rx := s.measured.Cols, s.measured.Rows
			if cli.Given(f, "tx") && s.tx != tx || cli.Given(f, "rx") && s.rx != rx {
				return link, fmt.Errorf("-channels has -tx %d and -rx %d, want those or no antenna flags", tx, rx)
			}
			s.tx, s.rx = tx, rx
		}
		if link, err = s.describe(); err == nil {
			link.Counters[0].Name = "ber"
		}
		return link, err
	}
}
