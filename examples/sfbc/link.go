package main

import (
	"math/rand/v2"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/modem"
	"github.com/baseband/baseband/sim"
)

// A link holds one worker's blocks, which setup.go builds, and its buffers.
type link struct {
	qam       *modem.Constellation
	code      *modem.SFBC
	ofdm      *modem.OFDM
	multipath *channel.Multipath
	receivers []detector.Detector // all hear the same samples

	sent, got                    []int
	symbols, taps, h, y          []complex128
	coded, waves, heard, carried [][]complex128 // by antenna
}

// run sends one OFDM symbol a trial, and counts each receiver's symbol errors.
func (l *link) run(b *sim.Batch) error {
	// The two antennas share unit power, so the SNR is Es/N0.
	n0, err := channel.N0FromEsN0(b.Point)
	if err != nil {
		return err
	}
	for trial := range b.Trials {
		if err := l.transmit(b.Rand); err != nil {
			return err
		}
		if err := l.propagate(n0, b.Rand); err != nil {
			return err
		}
		for i, receiver := range l.receivers {
			l.got, err = receiver.Detect(l.got, l.h, l.y, n0)
			if err := tolerate(err, b.Point); err != nil {
				return err
			}
			if err := modem.CountSymbolErrors(b.Errors[i][trial:trial+1], l.sent, l.got); err != nil {
				return err
			}
		}
	}
	return nil
}

// transmit turns random labels, l.sent, into each antenna's samples, l.waves.
func (l *link) transmit(src rand.Source) (err error) {
	if l.sent, err = modem.RandomLabels(l.sent, l.ofdm.Size(), l.qam.Bits(), src); err != nil {
		return err
	}
	if l.symbols, err = l.qam.Map(l.symbols, l.sent); err != nil {
		return err
	}
	if l.coded, err = l.code.Encode(l.coded, l.symbols); err != nil {
		return err
	}
	for t, subcarriers := range l.coded {
		if l.waves[t], err = l.ofdm.Modulate(l.waves[t], subcarriers); err != nil {
			return err
		}
	}
	return nil
}

// propagate takes l.waves through new echoes, noise and the demodulator. It
// leaves each subcarrier's vector in l.y, and its matrix in l.h.
func (l *link) propagate(n0 float64, src rand.Source) (err error) {
	if l.taps, err = l.multipath.Draw(l.taps, 1, src); err != nil {
		return err
	}
	l.multipath.Reset()
	if l.heard, err = l.multipath.Apply(l.heard, l.taps, l.waves); err != nil {
		return err
	}
	if l.heard, err = channel.AddAntennaNoise(l.heard, l.heard, n0, src); err != nil {
		return err
	}
	for r, samples := range l.heard {
		if l.carried[r], err = l.ofdm.Demodulate(l.carried[r], samples); err != nil {
			return err
		}
	}
	if l.y, err = modem.Interleave(l.y, l.carried); err != nil {
		return err
	}
	l.h, err = l.multipath.Response(l.h, l.taps, l.ofdm.Size())
	return err
}
