package main

import (
	"errors"
	"math"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
)

// An errorRate is a symbol error rate as a function of the noise variance.
type errorRate func(n0 float64) (float64, error)

// unionBound is the paper's (60), or with BlocksInUse a tighter bound.
func (s system) unionBound(rivals bound.Rivals) (errorRate, error) {
	m, err := s.newModem()
	if err != nil {
		return nil, err
	}
	b, err := bound.NewMTMFSK(bound.MTMFSKConfig{Modem: m, Fading: s.fading, Rivals: rivals})
	return b.SER, err
}

// exact is the rate of plain MFSK, for weight 1.
func (s system) exact() (errorRate, error) {
	if s.tilt != 0 {
		return nil, errors.New("-method exact needs -tilt 0")
	}
	gain, err := bound.Combined(s.fading)
	return func(n0 float64) (float64, error) {
		rates, err := bound.NoncoherentFSK(1<<s.bits, gain, n0)
		return rates.SER, err
	}, err
}

// tightest is the exact rate where there is one, and else the tighter bound.
func (s system) tightest() (errorRate, error) {
	if s.weight == 1 {
		return s.exact()
	}
	return s.unionBound(bound.BlocksInUse)
}

// at returns a rate at the Eb/N0 of one branch, in dB.
func (s system) at(rate errorRate, snr float64) (float64, error) {
	n0, err := channel.N0FromEbN0(snr, float64(s.bits))
	if err != nil {
		return 0, err
	}
	return rate(n0)
}

// branchDB is what the paper's SNR, the Eb/N0 of all branches together, has over
// that of one.
func (s setup) branchDB() float64 { return 10 * math.Log10(float64(s.branches)) }

// required returns the Eb/N0 of all branches, in dB, at which a rate meets target.
func (s system) required(rate errorRate, target float64) (float64, error) {
	n0, err := bound.RequiredN0(target, rate)
	return s.branchDB() - 10*math.Log10(n0*float64(s.bits)), err
}
