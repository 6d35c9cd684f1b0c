package main

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/modem"
)

// setup holds the link flags.
type setup struct {
	weight, bits, branches int
	m                      []float64
	r                      float64
	exponential            bool
	imbalance, tilt        float64 // dB
	flat, waveform         bool
}

// balanced is the paper's set-up: all cells are alike and independent.
func balanced(weight, bits, branches int, m float64) setup {
	return setup{weight: weight, bits: bits, branches: branches, m: []float64{m}}
}

func (s setup) String() string {
	return fmt.Sprintf("weight=%d bits=%d branches=%d m=%s r=%g exp=%t imbalance=%g tilt=%g flat=%t waveform=%t",
		s.weight, s.bits, s.branches, strings.ReplaceAll(strings.Trim(fmt.Sprint(s.m), "[]"), " ", ","),
		s.r, s.exponential, s.imbalance, s.tilt, s.flat, s.waveform)
}

// A system is the design and the fading that the simulation and the bounds share.
type system struct {
	setup
	design *modem.Steiner
	fading *channel.Nakagami
}

func (s setup) build() (system, error) {
	design, err := modem.NewSteiner(s.weight, s.bits)
	if err != nil {
		return system{}, err
	}
	switch most := min(1<<18/design.Tones(), 1024); {
	case s.branches < 1 || s.branches > most:
		return system{}, fmt.Errorf("-branches is %d, want 1 to %d", s.branches, most)
	case len(s.m) != 1 && len(s.m) != s.branches:
		return system{}, fmt.Errorf("-m has %d values, want 1 or %d as -branches", len(s.m), s.branches)
	case !(math.Abs(s.imbalance) <= 100 && math.Abs(s.tilt) <= 100):
		return system{}, fmt.Errorf("-imbalance and -tilt are %g and %g, want -100 to 100", s.imbalance, s.tilt)
	}
	cfg := channel.NakagamiConfig{Branches: s.branches, Tones: design.Tones(), M: s.m}
	for _, tone := range slope(cfg.Tones, s.tilt) {
		for _, branch := range slope(cfg.Branches, s.imbalance) {
			cfg.Power = append(cfg.Power, tone*branch)
		}
	}
	if cfg.Correlation, err = s.correlation(cfg.Tones); err != nil {
		return system{}, err
	}
	fading, err := channel.NewNakagami(cfg)
	return system{s, design, fading}, err
}

// slope returns n powers of mean 1 that fall by db, in equal steps.
func slope(n int, db float64) []float64 {
	powers := make([]float64, n)
	for i := range powers {
		powers[i] = math.Pow(10, -db/10*float64(i)/float64(max(n-1, 1)))
	}
	floats.Scale(float64(n)/floats.Sum(powers), powers)
	return powers
}

// correlation returns the matrix of the branches, or of all cells if the tones
// fade together.
func (s setup) correlation(tones int) (*mat.SymDense, error) {
	newMatrix := channel.EqualPowerCorrelation
	if s.exponential {
		newMatrix = channel.ExponentialPowerCorrelation
	}
	branches, err := newMatrix(s.branches, s.r)
	if err != nil || !s.flat {
		return branches, err
	}
	size := tones * s.branches
	if size > 1024 {
		return nil, fmt.Errorf("-flat joins %d tones on %d branches, want at most 1024 in all", tones, s.branches)
	}
	cells := mat.NewSymDense(size, nil)
	for i := range size {
		for j := range i + 1 {
			cells.SetSym(i, j, branches.At(i%s.branches, j%s.branches))
		}
	}
	return cells, nil
}
