package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/modem"
	"github.com/baseband/baseband/sim"
)

// The words of -system, -channel and -receiver.
const (
	fm, ds                                = "fm", "ds"
	threeTaps, flat, awgn                 = "3tap", "flat", "awgn"
	paper, perFinger, joint, maximalRatio = "paper", "finger", "joint", "mrc"
)

var profiles = map[string]channel.Profile{
	threeTaps: {{Delay: 0, Power: 0.4}, {Delay: 1, Power: 0.4}, {Delay: 2, Power: 0.2}},
	flat:      {{Power: 1}},
	awgn:      {{Power: 1, K: math.Inf(1)}},
}

// A setup is one link, with the meanings of the flags.
type setup struct {
	system, channel, receiver string
	streams, rx, spread       int
	late, estimateError       float64
}

// inPaper returns the (streams, rx) system on the paper's channel.
func inPaper(system string, streams, rx, spread int) setup {
	return setup{system: system, channel: threeTaps, receiver: paper, streams: streams, rx: rx, spread: spread}
}

// describe checks the setup and returns it ready to measure.
func (s setup) describe() (cli.Link, error) {
	if err := cmp.Or(
		within("-streams", s.streams, 1, 256), within("-rx", s.rx, 1, 256), within("-spread", s.spread, 2, 1<<20),
		within("-timing", s.late, -1000, 1000), within("-estimate-error", s.estimateError, 0, 1e6),
	); err != nil {
		return cli.Link{}, err
	}
	newLink, tx := s.newFM, 1
	if s.system == ds {
		newLink, tx = s.newDS, s.streams
	} else if s.receiver != paper {
		return cli.Link{}, errors.New("-receiver is for -system ds")
	}
	taps := 3 + int(math.Abs(s.late))
	if s.late != math.Floor(s.late) {
		taps += 24 // the pulse of a fractional delay
	}
	samples := (s.spread+taps)*(s.rx+tx+2) + taps*s.rx*tx // that a trial handles, roughly
	if samples > 1<<23 {
		return cli.Link{}, fmt.Errorf("a trial would hold %d samples, want a smaller -spread or -timing, or fewer antennas", samples)
	}
	_, err := newLink()
	return cli.Link{
		Name: fmt.Sprintf("system=%s streams=%d rx=%d spread=%d channel=%s receiver=%s timing=%g estimate-error=%g",
			s.system, s.streams, s.rx, s.spread, s.channel, s.receiver, s.late, s.estimateError),
		Counters: []sim.Counter{{Name: "ber", PerTrial: s.streams}},
		Batch:    min(max(1<<19/samples, 1), 4096),
		New:      newLink,
	}, err
}

func within[T int | float64](name string, v, lo, hi T) error {
	if v >= lo && v <= hi {
		return nil
	}
	return fmt.Errorf("%s is %v, want %v to %v", name, v, lo, hi)
}

// spreader takes an m-sequence, padded as in the paper if the length is even.
func (s setup) spreader() (*modem.Spreader, error) {
	sequence, degree := modem.PaddedMSequence, bits.Len(uint(s.spread-1))
	if s.spread == 1<<degree-1 {
		sequence = modem.MSequence
	}
	code, err := sequence(nil, degree)
	if err != nil || len(code) != s.spread {
		return nil, fmt.Errorf("-spread is %d, want a power of two from 4, or one less, to fit an m-sequence", s.spread)
	}
	return modem.NewSpreader(code)
}

// combining follows the paper unless told otherwise: a plain Rake for the
// single-antenna link, and MMSE on each finger for the rest.
func (s setup) combining() equalizer.Combining {
	switch {
	case s.receiver == joint:
		return equalizer.JointMMSE
	case s.receiver == maximalRatio, s.receiver == paper && s.streams == 1 && s.rx == 1:
		return equalizer.MaximalRatio
	}
	return equalizer.FingerMMSE
}
