package main

import (
	"cmp"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/modem"
	"github.com/baseband/baseband/sim"
)

// Both links send a batch as one run of symbols, with spare ones at each end.
// A trial is one symbol, heard with its neighbours over a channel of its own.
// Every bit has unit energy.

// newFM sends all substreams from one antenna, and compares energies.
func (s setup) newFM() (sim.Link, error) {
	dcsk, err := modem.NewFMDCSK(modem.FMDCSKConfig{Streams: s.streams, Spread: s.spread})
	air, airErr := newAir(s, 1, s.spread)
	if err := cmp.Or(err, airErr); err != nil {
		return nil, err
	}
	var sent, got []int
	x := make([][]complex128, 1)
	return func(b *sim.Batch) error {
		var errs [5]error
		var n0 float64
		n0, errs[0] = channel.N0FromEbN0(b.Point, 1)
		sent, errs[1] = modem.RandomLabels(sent, (b.Trials+2*air.spare)*s.streams, 1, b.Rand)
		errs[2] = dcsk.Restart(2*b.Rand.Float64() - 1)
		x[0], errs[3] = dcsk.Modulate(x[0], sent)
		errs[4] = air.draw(b.Trials, b.Rand)
		if err := cmp.Or(errs[:]...); err != nil {
			return err
		}
		for t := range b.Trials {
			var y [][]complex128
			y, errs[0] = air.hear(t, x, n0, b.Rand)
			got, errs[1] = dcsk.Demodulate(got, y)
			errs[2] = modem.CountBitErrors(b.Errors[0][t:t+1], sent[(air.spare+t)*s.streams:][:s.streams], got)
			if err := cmp.Or(errs[:3]...); err != nil {
				return err
			}
		}
		return nil
	}, nil
}

// newDS sends one BPSK stream from each antenna, all with the same code, and
// separates them by their channels.
func (s setup) newDS() (sim.Link, error) {
	bpsk, paths := modem.NewBPSK(), len(profiles[s.channel])
	spreader, err := s.spreader()
	rake, rakeErr := equalizer.NewRake(equalizer.RakeConfig{Tx: s.streams, Rx: s.rx, Spreader: spreader, Len: paths, Combining: s.combining()})
	air, airErr := newAir(s, s.streams, s.spread+paths-1)
	if err := cmp.Or(err, rakeErr, airErr); err != nil {
		return nil, err
	}
	var got []int
	var symbols, heard, fingers, taps []complex128
	sent, x := make([][]int, s.streams), make([][]complex128, s.streams)
	return func(b *sim.Batch) error {
		var errs [3]error
		n0, err := channel.N0FromEbN0(b.Point, 1)
		for m := range x {
			sent[m], errs[0] = modem.RandomLabels(sent[m], b.Trials+2*air.spare, 1, b.Rand)
			symbols, errs[1] = bpsk.Map(symbols, sent[m])
			x[m], errs[2] = spreader.Spread(x[m], symbols)
			err = cmp.Or(err, cmp.Or(errs[:]...))
		}
		if err := cmp.Or(err, air.draw(b.Trials, b.Rand)); err != nil {
			return err
		}
		fingers = fingers[:0]
		for t := range b.Trials {
			var y [][]complex128
			y, errs[0] = air.hear(t, x, n0, b.Rand)
			heard, errs[1] = rake.Despread(heard, y)
			if err := cmp.Or(errs[:2]...); err != nil {
				return err
			}
			fingers = append(fingers, heard...)
		}

		// The receiver counts the error in each tap as more noise.
		tapError := s.estimateError / float64(paths)
		taps, errs[0] = air.estimate(taps, tapError, b.Rand)
		symbols, errs[1] = rake.Combine(symbols, taps, fingers, n0+float64(s.streams)*tapError)
		got, errs[2] = bpsk.Slice(got, symbols)
		for i, bit := range got {
			t := i / s.streams
			b.Errors[0][t] += bit ^ sent[i%s.streams][air.spare+t]
		}
		return cmp.Or(errs[:]...)
	}, nil
}
