package main

import (
	"math/rand/v2"
	"slices"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/modem"
	"github.com/baseband/baseband/sim"
)

// A link is one worker's modem and buffers. A trial is one symbol.
type link struct {
	system
	modem *modem.MTMFSK

	sent, got   []int
	tones, wave []complex128
	received    [][]complex128 // branch, then symbol and tone
	energy      []float64
}

// send sends one symbol for each element of errors, and notes the wrong ones.
func (l *link) send(errors []int, n0 float64, src rand.Source) (err error) {
	// Each label of random bits lights the tones of its block.
	if l.sent, err = modem.RandomLabels(l.sent, len(errors), l.bits, src); err != nil {
		return err
	}
	if l.tones, err = l.modem.Map(l.tones, l.sent); err != nil {
		return err
	}
	// Each tone fades on each branch, and each branch adds noise.
	if l.received, err = l.fading.Fade(l.received, l.tones, src); err != nil {
		return err
	}
	for _, branch := range l.received {
		if err = l.addNoise(branch, n0, src); err != nil {
			return err
		}
	}
	// The receiver sums energy over the branches, then over each block's tones.
	if l.energy, err = l.modem.Combine(l.energy, l.received); err != nil {
		return err
	}
	if l.got, err = l.modem.Decode(l.got, l.energy); err != nil {
		return err
	}
	return modem.CountSymbolErrors(errors, l.sent, l.got)
}

// addNoise turns the tones that reach a branch into its correlator outputs. The
// tones are orthonormal, so the way through the waveform changes only the speed.
func (l *link) addNoise(tones []complex128, n0 float64, src rand.Source) (err error) {
	if !l.waveform {
		_, err = channel.AddNoise(tones, tones, n0, src)
		return err
	}
	if l.wave, err = l.modem.Synthesize(l.wave, tones); err != nil {
		return err
	}
	if l.wave, err = channel.AddNoise(l.wave, l.wave, n0, src); err != nil {
		return err
	}
	_, err = l.modem.Correlate(tones, l.wave)
	return err
}

func (s system) newModem() (*modem.MTMFSK, error) {
	return modem.NewMTMFSK(modem.MTMFSKConfig{Design: s.design, Bits: s.bits})
}

// simulation hands the link to the Monte Carlo runner.
func (s system) simulation() cli.Link {
	chunk := max(4096/(s.design.Tones()*s.branches), 1) // symbols that stay in the cache
	return cli.Link{
		Name:     s.String(),
		Counters: []sim.Counter{{Name: "ser", PerTrial: 1}},
		Batch:    64 * chunk,
		New: func() (sim.Link, error) {
			m, err := s.newModem()
			l := &link{system: s, modem: m}
			return func(b *sim.Batch) error {
				n0, err := channel.N0FromEbN0(b.Point, float64(s.bits))
				if err != nil {
					return err
				}
				for errors := range slices.Chunk(b.Errors[0], chunk) {
					if err := l.send(errors, n0, b.Rand); err != nil {
						return err
					}
				}
				return nil
			}, err
		},
	}
}
