package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/modem"
)

// newLink builds the blocks of a link.
func newLink(s setup) (l *link, err error) {
	l = &link{setup: s}
	modulation := modem.CPFSKConfig{Tones: s.tones, Index: s.index}
	if l.fsk, err = modem.NewCPFSK(modulation); err != nil {
		return nil, err
	}
	block := equalizer.FSKBlock{Tx: s.tx, Rx: s.rx, Modulation: modulation, Symbols: s.symbols, Prefix: s.prefix * l.fsk.Samples()}
	if err := l.buildReceiver(block); err != nil {
		return nil, err
	}
	profile, err := channel.UniformProfile(s.paths, float64(l.fsk.Samples())/8)
	if err != nil {
		return nil, err
	}
	if l.multipath, err = channel.NewMultipath(channel.MultipathConfig{Tx: s.tx, Rx: s.rx, Profile: profile}); err != nil {
		return nil, err
	}
	l.x, l.prefixed, l.got = make([][]complex128, s.tx), make([][]complex128, s.tx), [][]int{make([]int, s.tx*s.symbols)}
	if s.csi != known {
		err = l.buildEstimator(block.Prefix)
	}
	return l, err
}

func (l *link) buildReceiver(block equalizer.FSKBlock) (err error) {
	switch l.receiver {
	case iterative:
		l.canceller, err = equalizer.NewFSKCanceller(equalizer.FSKCancellerConfig{Block: block, Iterations: l.feedback + 1})
	case sequence:
		l.sequence, err = equalizer.NewFSKSequence(equalizer.FSKSequenceConfig{Block: block, K: l.survivors})
	default:
		var spectrum []float64
		if spectrum, err = l.fsk.BlockSpectrum(nil, l.symbols); err != nil {
			return err
		}
		l.fde, err = equalizer.NewFDE(equalizer.FDEConfig{Tx: l.tx, Rx: l.rx, Size: len(spectrum), Prefix: block.Prefix, Spectrum: spectrum})
	}
	return err
}

// buildEstimator picks a pilot block that the same transmitter can send: FSK
// of random labels, the same in every run.
func (l *link) buildEstimator(prefix int) error {
	if l.pilots < l.prefix {
		return fmt.Errorf("too few pilots: -pilots is %d, want at least the %d symbols of the prefix", l.pilots, l.prefix)
	}
	labels, err := modem.RandomLabels(nil, l.tx*l.pilots, l.fsk.Bits(), rand.NewPCG(1, 1))
	if err != nil {
		return err
	}
	l.pilot = make([][]complex128, l.tx)
	if err := l.modulate(l.pilot, labels); err != nil {
		return err
	}
	covariance, err := l.multipath.Covariance()
	if err != nil {
		return err
	}
	cfg := equalizer.BlockEstimatorConfig{Tx: l.tx, Rx: l.rx, Pilots: l.pilot, Prefix: prefix, Prior: equalizer.TapPrior{Covariance: covariance}}
	if l.csi == leastSquares {
		cfg.Method = equalizer.LeastSquares
	}
	l.estimator, err = equalizer.NewBlockEstimator(cfg)
	return err
}
