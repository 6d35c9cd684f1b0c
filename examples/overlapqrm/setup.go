package main

import (
	"cmp"
	"fmt"
	"math"

	"github.com/baseband/baseband/bound"
	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/equalizer"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/modem"
	"github.com/baseband/baseband/sim"
)

// A setup is the settings of a link.
type setup struct {
	receiver                           string
	block, pick, iterations, survivors int // Nc, X, I and M
	mmse                               bool
	qam, taps                          int // Z and L
}

var paper = setup{receiver: "overlap", block: 64, pick: 32, iterations: 1, survivors: 4, qam: 16, taps: 16}

// overlap returns the paper's setup with another Nc, X and I.
func overlap(block, pick, iterations int) setup {
	s := paper
	s.block, s.pick, s.iterations = block, pick, iterations
	return s
}

// baseline returns the paper's setup with another receiver.
func baseline(receiver string) setup {
	s := paper
	s.receiver = receiver
	return s
}

func (s setup) String() string {
	qr := "zf"
	if s.mmse {
		qr = "mmse"
	}
	return fmt.Sprintf("receiver=%s block=%d pick=%d iterations=%d survivors=%d qr=%s qam=%d taps=%d",
		s.receiver, s.block, s.pick, s.iterations, s.survivors, qr, s.qam, s.taps)
}

// throughput returns the bits a symbol period that arrive in good packets.
func (s setup) throughput(per float64) float64 {
	bits := math.Log2(float64(s.qam)) * (1 - per)
	if s.receiver == "overlap" || s.receiver == "bound" {
		return bits
	}
	return bits / (1 + float64(s.taps)/float64(s.block))
}

func (s setup) profile() (channel.Profile, error) { return channel.UniformProfile(s.taps, 1) }

func (s setup) build() (*link, error) {
	l := &link{x: make([][]complex128, 1)}
	var errs [3]error
	var profile channel.Profile
	profile, errs[0] = s.profile()
	l.multipath, errs[1] = channel.NewMultipath(channel.MultipathConfig{Tx: 1, Rx: 1, Profile: profile})
	l.constellation, errs[2] = modem.NewQAM(s.qam)
	err := cmp.Or(errs[:]...)
	if err != nil {
		return nil, err
	}
	cfg := equalizer.QRMConfig{
		Constellation: l.constellation, Size: s.block, K: s.survivors, MMSE: s.mmse,
		Pick: s.pick, Iterations: s.iterations, Prefix: s.taps,
	}
	for points := l.constellation.Points(); len(cfg.Training) < s.taps; { // any known sequence serves
		cfg.Training = append(cfg.Training, points[len(cfg.Training)%len(points)])
	}
	switch s.receiver {
	case "ts":
		l.scheme, err = trainingScheme(cfg)
	case "cp":
		l.scheme, err = cyclicScheme(cfg)
	case "fde":
		l.scheme, err = fdeScheme(cfg)
	default:
		l.scheme, err = overlapScheme(cfg, s.taps)
	}
	return l, err
}

// matchedFilter returns the bound on the packet error rate.
func (s setup) matchedFilter(snr float64) (float64, error) {
	profile, profileErr := s.profile()
	fading, fadingErr := bound.MatchedFilter(profile)
	n0, err := channel.N0FromEsN0(snr)
	if err := cmp.Or(profileErr, fadingErr, err); err != nil {
		return 0, err
	}
	return bound.QAMPacket(s.qam, packet, fading, n0)
}

// describe returns the link with a counter of packet errors.
func (s setup) describe() (cli.Link, error) {
	d := cli.Link{
		Name: s.String(), Counters: []sim.Counter{{Name: "per", PerTrial: 1}}, Batch: 25,
		New: func() (sim.Link, error) {
			l, err := s.build()
			return l.run, err
		},
	}
	if s.receiver == "bound" {
		d.Compute = s.matchedFilter
	}
	_, err := s.build()
	return d, err
}

// measure returns the curve of the packet error rate.
func (s setup) measure(r *cli.Run, snrs []float64, budget cli.Budget) (sim.Curve, error) {
	link, err := s.describe()
	if err != nil {
		return sim.Curve{}, err
	}
	curves, err := r.Measure(link, snrs, budget)
	if err != nil {
		return sim.Curve{}, err
	}
	return curves[0], nil
}
