package main

import (
	"cmp"
	"fmt"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim"
)

// The receivers, and what they know of the channel.
const (
	linear, iterative, sequence = "fde", "iter", "sequence"
	known, leastSquares, lmmse  = "known", "ls", "lmmse"
)

// A setup is everything that decides a link's error rate.
type setup struct {
	tones, tx, rx   int
	index           float64
	symbols, prefix int // both in symbols
	paths           int

	receiver            string
	feedback, survivors int
	everyPass           bool // count the iterative receiver's errors after each pass

	csi    string
	pilots int
}

// paper returns the conditions of the paper's Tables II and III.
func paper(tones, antennas int) setup {
	return setup{
		tones: tones, tx: antennas, rx: antennas, index: 0.7, symbols: 16, prefix: 2, paths: 16,
		receiver: linear, feedback: 4, survivors: 16, csi: known, pilots: 16,
	}
}

func (s setup) with(receiver string) setup {
	s.receiver = receiver
	return s
}

func (s *setup) setReceiver(word string) error {
	if rounds, ok := cli.Numbered(word, iterative); ok && rounds < 1024 {
		s.receiver, s.feedback = iterative, rounds
		return nil
	}
	if word != linear && word != sequence {
		return fmt.Errorf("-receiver is %q, want fde, sequence, or iter0 to iter1023", word)
	}
	s.receiver = word
	return nil
}

func (s setup) title() string { return fmt.Sprintf("%d-FSK, %d×%d", s.tones, s.tx, s.rx) }

func (s setup) validate() error {
	within := func(flag string, v, lo, hi int) error {
		if v < lo || v > hi {
			return fmt.Errorf("-%s is %d, want %d to %d", flag, v, lo, hi)
		}
		return nil
	}
	return cmp.Or(
		within("symbols", s.symbols, 1, 1<<16), within("prefix", s.prefix, 0, s.symbols),
		within("pilots", s.pilots, 1, 1024), within("survivors", s.survivors, 1, 4096),
	)
}

// link checks the set-up, and describes it to the runner. A trial is one block.
func (s setup) link() (cli.Link, error) {
	if err := s.validate(); err != nil {
		return cli.Link{}, err
	}
	l, err := newLink(s)
	if err != nil {
		return cli.Link{}, err
	}
	bits := s.tx * s.symbols * l.fsk.Bits()
	counters := []sim.Counter{{Name: "ber", PerTrial: bits}}
	if s.everyPass {
		counters = nil
		for pass := range s.feedback + 1 {
			counters = append(counters, sim.Counter{Name: fmt.Sprintf("Iterative #%d", pass), PerTrial: bits})
		}
	}
	return cli.Link{
		Name: fmt.Sprintf("tones=%d tx=%d rx=%d index=%g symbols=%d prefix=%d paths=%d receiver=%s feedback=%d survivors=%d csi=%s pilots=%d",
			s.tones, s.tx, s.rx, s.index, s.symbols, s.prefix, s.paths, s.receiver, s.feedback, s.survivors, s.csi, s.pilots),
		Counters: counters,
		Batch:    max(1, (1<<16)/(s.symbols*l.fsk.Samples())/max(s.tx, s.rx)),
		New: func() (sim.Link, error) {
			l, err := newLink(s)
			if err != nil {
				return nil, err
			}
			return l.run, nil
		},
	}, nil
}

// measure returns the set-up's curves, the only one under the given label.
func (s setup) measure(r *cli.Run, label string, points []float64, budget cli.Budget) ([]sim.Curve, error) {
	link, err := s.link()
	if err != nil {
		return nil, err
	}
	if !s.everyPass {
		link.Counters[0].Name = label
	}
	return r.Measure(link, points, budget)
}
