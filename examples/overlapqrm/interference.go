package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/baseband/baseband/decomp"
	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/sim/berplot"
)

// drawInterference draws Fig. 3.
func drawInterference(r *cli.Run) error {
	db, err := paper.interference(cli.Pick(r, 2000, 100_000), rand.NewPCG(1, 3))
	if err != nil {
		return err
	}
	last := len(db) - 1
	r.Claim("The next block disturbs the first symbols least",
		fmt.Sprintf("%.1f dB on the first, rising to %.1f dB on the last", db[last], db[0]),
		cli.If(slices.IsSortedFunc(db, func(a, b float64) int { return cmp.Compare(b, a) })))
	return r.Plot("fig3", berplot.Figure{
		Title: "Interference from the next block", YScale: berplot.Linear,
		XLabel: fmt.Sprintf("Element of the rotated window (%d is the first symbol)", last), YLabel: "Mean power over Es (dB)",
		Series: []berplot.Series{{Label: "Nc = 64, L = 16", X: cli.Range(0, 1, float64(last)), Y: db, Style: berplot.Line}},
	})
}

// interference returns the mean power, in dB, that the next block leaves in each
// element of Qᴴy, by (12). With time reversed, as the paper has it, the symbol
// that comes i places after the block fills the first L-1-i samples.
func (s setup) interference(draws int, src rand.Source) ([]float64, error) {
	l, err := s.build()
	if err != nil {
		return nil, err
	}
	var qr decomp.ConvolutionQR
	var taps, rotated []complex128
	window := s.block + s.taps - 1
	echoes, power := make([]complex128, (s.taps-1)*window), make([]float64, s.block)
	for range draws {
		if taps, err = l.multipath.Draw(taps, 1, src); err != nil {
			return nil, err
		}
		slices.Reverse(taps)
		for i := range s.taps - 1 {
			copy(echoes[i*window:], taps[i+1:])
		}
		if err := qr.Factorize(taps, s.block); err != nil {
			return nil, err
		}
		if rotated, err = qr.Project(rotated, echoes); err != nil {
			return nil, err
		}
		for i, v := range rotated {
			power[i%s.block] += real(v)*real(v) + imag(v)*imag(v)
		}
	}
	for i, sum := range power {
		power[i] = 10 * math.Log10(sum/float64(draws))
	}
	return power, nil
}
