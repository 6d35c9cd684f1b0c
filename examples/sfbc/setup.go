package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/modem"
	"github.com/baseband/baseband/sim"
)

// transforms holds the paper's name of each [modem.SFBCTransform].
var transforms = []string{modem.Hadamard: "T0", modem.RunningSum: "T1", modem.Difference: "T2"}

// A setup is the settings of a link.
type setup struct {
	subcarriers, taps, qam, rx int
	transform                  string
	rotate                     bool
	detectors                  []string
}

// paper returns the set-up of Figs. 4 and 5.
func paper(qam int, transform string, detectors ...string) setup {
	return setup{subcarriers: 64, taps: 8, qam: qam, rx: 2, transform: transform, detectors: detectors}
}

// link describes the link to the command line, with a counter for each detector.
func (s setup) link() (cli.Link, error) {
	if _, err := s.build(); err != nil {
		return cli.Link{}, err
	}
	return cli.Link{
		Name: fmt.Sprintf("subcarriers=%d taps=%d qam=%d rx=%d transform=%s rotate=%t detector=%s",
			s.subcarriers, s.taps, s.qam, s.rx, s.transform, s.rotate, strings.Join(s.detectors, ",")),
		Counters: slices.Repeat([]sim.Counter{{Name: "ser", PerTrial: s.subcarriers}}, len(s.detectors)),
		Batch:    max(1, 4096/s.subcarriers),
		New: func() (sim.Link, error) {
			l, err := s.build()
			return l.run, err
		},
	}, nil
}

func (s setup) build() (l *link, err error) {
	l = new(link)
	if l.qam, err = modem.NewQAM(s.qam); err != nil {
		return nil, fmt.Errorf("-qam: %w", err)
	}
	if l.code, err = modem.NewSFBC(modem.SFBCConfig{
		Subcarriers: s.subcarriers, Pairs: s.taps, Transform: modem.SFBCTransform(slices.Index(transforms, s.transform)), Rotate: s.rotate,
	}); err != nil {
		return nil, fmt.Errorf("-subcarriers %d with -taps %d: %w", s.subcarriers, s.taps, err)
	}
	if l.ofdm, err = modem.NewOFDM(modem.OFDMConfig{Size: s.subcarriers, Prefix: s.taps - 1}); err != nil {
		return nil, err
	}
	profile, err := channel.UniformProfile(s.taps, 1)
	if err != nil {
		return nil, err
	}
	if l.multipath, err = channel.NewMultipath(channel.MultipathConfig{Tx: 2, Rx: s.rx, Profile: profile}); err != nil {
		return nil, err
	}
	for _, word := range s.detectors {
		receiver, err := newReceiver(word, detector.SFBCConfig{Code: l.code, Rx: s.rx, Constellation: l.qam, MaxNodes: maxNodes})
		if err != nil {
			return nil, err
		}
		l.receivers = append(l.receivers, receiver)
	}
	l.waves, l.carried = make([][]complex128, 2), make([][]complex128, s.rx)
	return l, nil
}

func newReceiver(word string, cfg detector.SFBCConfig) (detector.Detector, error) {
	if n, ok := cli.Numbered(word, "loop"); ok && n > 0 {
		cfg.Iterations = n
		return detector.NewSFBCLoop(cfg)
	}
	if n, ok := cli.Numbered(word, "kbest"); ok && n > 0 {
		cfg.K = n
	} else if word != "ml" {
		return nil, fmt.Errorf("-detector is %q, want ml, kbestK or loopI with K and I from 1, as in kbest5", word)
	}
	return detector.NewSFBC(cfg)
}

// maxNodes holds an exact search to some milliseconds a block. Searches reach it
// with 16-QAM where a fifth or more of the symbols are wrong, or with long blocks.
const maxNodes = 1 << 20

// cutShort holds the SNRs at which the user has been told of that.
var cutShort sync.Map

// tolerate lets a search that gave up count with the best vector it had found,
// and says so, since that is not quite ML.
func tolerate(err error, snr float64) error {
	if !errors.Is(err, detector.ErrBudget) {
		return err
	}
	if _, told := cutShort.LoadOrStore(snr, true); !told {
		fmt.Fprintf(os.Stderr, "sfbc: at %g dB some ml searches stop after %d nodes, and count with the best found\n", snr, maxNodes)
	}
	return nil
}
