package main

import (
	"math/rand/v2"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/modem"
	"github.com/baseband/baseband/sim"
)

// A link holds one worker's blocks, which parts.go builds, and its buffers.
type link struct {
	setup
	fsk       *modem.CPFSK
	multipath *channel.Multipath
	estimator *equalizer.BlockEstimator // nil if the channel is known
	fde       *equalizer.FDE            // one of these three is set
	canceller *equalizer.FSKCanceller
	sequence  *equalizer.FSKSequence

	pilot, x, prefixed, y, equalized [][]complex128
	taps, estimate                   []complex128
	sent                             []int
	got                              [][]int // by pass
}

// run sends one block a trial, and counts its bit errors.
func (l *link) run(b *sim.Batch) error {
	// Samples have unit power, so one of them carries Bits/Samples bits.
	n0, err := channel.N0FromEbN0(b.Point, float64(l.fsk.Bits())/float64(l.fsk.Samples()))
	if err != nil {
		return err
	}
	for trial := range b.Trials {
		if err := l.block(n0, b.Rand); err != nil {
			return err
		}
		for i, got := range l.got[len(l.got)-len(b.Errors):] {
			if err := modem.CountBitErrors(b.Errors[i][trial:trial+1], l.sent, got); err != nil {
				return err
			}
		}
	}
	return nil
}

// block takes random bits over a new channel, from l.sent to l.got.
func (l *link) block(n0 float64, src rand.Source) (err error) {
	if l.sent, err = modem.RandomLabels(l.sent, l.tx*l.symbols, l.fsk.Bits(), src); err != nil {
		return err
	}
	if err := l.modulate(l.x, l.sent); err != nil {
		return err
	}
	if l.taps, err = l.multipath.Draw(l.taps, 1, src); err != nil {
		return err
	}
	believed := l.taps
	if l.estimator != nil {
		if err := l.transmit(l.pilot, n0, src); err != nil {
			return err
		}
		if l.estimate, err = l.estimator.Taps(l.estimate, l.y, n0); err != nil {
			return err
		}
		believed = l.estimate
	}
	if err := l.transmit(l.x, n0, src); err != nil {
		return err
	}
	return l.receive(believed, n0)
}

// modulate gives each antenna its share of the labels, from phase 0.
func (l *link) modulate(x [][]complex128, labels []int) (err error) {
	each := len(labels) / l.tx
	for t := range x {
		l.fsk.Reset()
		if x[t], err = l.fsk.Modulate(x[t], labels[t*each:][:each]); err != nil {
			return err
		}
	}
	return nil
}

// transmit takes a block through prefix, echoes and noise, into l.y.
func (l *link) transmit(x [][]complex128, n0 float64, src rand.Source) (err error) {
	size, prefix := len(x[0]), l.prefix*l.fsk.Samples()
	for t := range x {
		if l.prefixed[t], err = modem.AddPrefix(l.prefixed[t], x[t], size, prefix); err != nil {
			return err
		}
	}
	l.multipath.Reset()
	if l.y, err = l.multipath.Apply(l.y, l.taps, l.prefixed); err != nil {
		return err
	}
	for r, y := range l.y {
		if y, err = modem.RemovePrefix(y, y, size, prefix); err != nil {
			return err
		}
		if l.y[r], err = channel.AddNoise(y, y, n0, src); err != nil {
			return err
		}
	}
	return nil
}

// receive decides l.y, into l.got.
func (l *link) receive(taps []complex128, n0 float64) (err error) {
	switch l.receiver {
	case iterative:
		l.got, err = l.canceller.DetectIterations(l.got, taps, l.y, n0)
	case sequence:
		l.got[0], err = l.sequence.Detect(l.got[0], taps, l.y, n0)
	default:
		l.equalized, err = l.fde.Equalize(l.equalized, taps, l.y, n0)
		for t := 0; err == nil && t < l.tx; t++ {
			_, err = l.fsk.Demodulate(l.got[0][t*l.symbols:], l.equalized[t])
		}
	}
	return err
}
