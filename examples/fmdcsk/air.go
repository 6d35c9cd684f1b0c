package main

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/baseband/baseband/channel"
)

// air carries each trial's symbol over its own channel, and cuts out the
// window in which the receiver expects it.
type air struct {
	multipath *channel.Multipath
	phases    []complex128 // of each link, if they are fixed
	links     int
	paths     int
	spread    int
	first     int // the tap at which the receiver expects the first path
	spare     int // symbols before the first trial and after the last

	taps           []complex128 // a set for each trial
	samples        []complex128 // the memory of out
	in, out, heard [][]complex128
}

// newAir returns the channel from tx antennas to a receiver that listens for
// window samples.
func newAir(s setup, tx, window int) (*air, error) {
	// A receiver that is late sees the paths early, so it waits whole chips
	// and the paths make up the rest. A silent path marks its last finger.
	wait, profile := max(math.Ceil(s.late), 0), slices.Clone(profiles[s.channel])
	paths := len(profile)
	for i := range profile {
		profile[i].Delay += wait - s.late
	}
	profile = append(profile, channel.Path{Delay: wait + float64(paths-1)})
	multipath, err := channel.NewMultipath(channel.MultipathConfig{Tx: tx, Rx: s.rx, Profile: profile})
	if err != nil {
		return nil, err
	}
	lead := multipath.Len() - 1 // samples that fill the channel's memory
	a := &air{
		multipath: multipath, links: s.rx * tx, paths: paths, spread: s.spread,
		first: multipath.Latency() + int(wait), spare: (lead + s.spread - 1) / s.spread,
		samples: make([]complex128, s.rx*(lead+window)), in: make([][]complex128, tx),
	}
	for row := range slices.Chunk(a.samples, lead+window) {
		a.out, a.heard = append(a.out, row), append(a.heard, row[lead:])
	}
	if s.channel == awgn && tx > 1 {
		// Equal gains would merge the streams; Fourier columns keep them apart.
		for link := range a.links {
			a.phases = append(a.phases, cmplx.Rect(1, 2*math.Pi*float64(link/tx*(link%tx))/float64(max(s.rx, tx))))
		}
	}
	return a, nil
}

// draw makes a channel for each trial.
func (a *air) draw(trials int, src rand.Source) (err error) {
	a.taps, err = a.multipath.Draw(a.taps, trials, src)
	if a.phases != nil {
		for i := range a.taps {
			a.taps[i] *= a.phases[i%a.links]
		}
	}
	return err
}

// hear returns the window of one trial at each antenna, for the run of symbols x.
func (a *air) hear(trial int, x [][]complex128, n0 float64, src rand.Source) ([][]complex128, error) {
	length := a.multipath.Len()
	start := (a.spare+trial)*a.spread + a.first - (length - 1)
	for m := range x {
		a.in[m] = x[m][start:][:len(a.out[0])]
	}
	if _, err := a.multipath.Apply(a.out, a.taps[trial*length*a.links:][:length*a.links], a.in); err != nil {
		return nil, err
	}
	_, err := channel.AddNoise(a.samples, a.samples, n0, src)
	return a.heard, err
}

// estimate returns what a channel estimator finds under the fingers in each
// trial: the taps that are really there, with errors of the given variance.
func (a *air) estimate(dst []complex128, variance float64, src rand.Source) ([]complex128, error) {
	dst = dst[:0]
	for set := range slices.Chunk(a.taps, a.multipath.Len()*a.links) {
		dst = append(dst, set[a.first*a.links:][:a.paths*a.links]...)
	}
	if variance == 0 {
		return dst, nil
	}
	return channel.AddNoise(dst, dst, variance, src)
}
