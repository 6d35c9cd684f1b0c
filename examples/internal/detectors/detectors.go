// Package detectors builds a MIMO detector from the word of a -detector flag.
package detectors

import (
	"fmt"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/examples/internal/cli"
)

// Words lists what New accepts.
const Words = "zf, mmse, zfsic, sic, osic, osic-biased, ml, kbestK (as in kbest16) or fixedW (as in fixed18)"

// New returns the detector that word names. zfsic and sic take the streams in
// their natural order, and ml is the sphere decoder, which is exact.
func New(word string, cfg detector.Config) (detector.Detector, error) {
	cfg.Unordered = word == "zfsic" || word == "sic"
	cfg.Biased = word == "osic-biased"
	switch word {
	case "zf":
		return detector.NewZF(cfg)
	case "mmse":
		return detector.NewMMSE(cfg)
	case "zfsic":
		return detector.NewZFSIC(cfg)
	case "sic", "osic", "osic-biased":
		return detector.NewMMSESIC(cfg)
	case "ml":
		return detector.NewSphere(cfg)
	}
	if k, ok := cli.Numbered(word, "kbest"); ok {
		cfg.K = k
		return detector.NewKBest(cfg)
	}
	if bits, ok := cli.Numbered(word, "fixed"); ok {
		return detector.NewFixedSIC(detector.FixedSICConfig{Config: cfg, WordLength: bits})
	}
	return nil, fmt.Errorf("-detector is %q, want %s", word, Words)
}
