package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/mjibson/go-dsp/spectral"

	"github.com/baseband/baseband/examples/internal/cli"
	"github.com/baseband/baseband/modem"
	"github.com/baseband/baseband/sim/berplot"
)

// drawSpectra draws Fig. 3: the exact one-sided spectra, and Welch's estimate
// from the modulator's samples.
func drawSpectra(r *cli.Run) error {
	figure := berplot.Figure{
		Title:  "Fig. 3: one-sided spectra at h = 0.7",
		XLabel: "Frequency fT", YLabel: "Power spectral density", YScale: berplot.Linear,
	}
	var worst float64
	for i, tones := range allTones {
		fsk, err := modem.NewCPFSK(modem.CPFSKConfig{Tones: tones, Index: paper(tones, 1).index, Samples: 32})
		if err != nil {
			return err
		}
		frequencies, estimate, err := welch(fsk, cli.Pick(r, 6, 256))
		if err != nil {
			return err
		}
		exact, err := fsk.Spectrum(nil, frequencies)
		if err != nil {
			return err
		}
		marks := berplot.Series{Label: fmt.Sprintf("%d-FSK, Welch", tones), Style: berplot.Markers, Color: i + 1}
		var misplaced float64
		for k := range exact {
			exact[k] *= 2
			misplaced += math.Abs(estimate[k]-exact[k]) * frequencies[0]
			if k%8 == 2*i {
				marks.X, marks.Y = append(marks.X, frequencies[k]), append(marks.Y, estimate[k])
			}
		}
		worst = max(worst, misplaced)
		figure.Series = append(figure.Series,
			berplot.Series{Label: fmt.Sprintf("%d-FSK, exact", tones), X: frequencies, Y: exact, Style: berplot.Line, Color: i + 1}, marks)
	}
	r.Claim("Fig. 3 (ours): the modulator has the exact spectrum, within 5% of its power",
		fmt.Sprintf("Welch differs by %.1f%% at most", 100*worst), cli.If(worst < 0.05))
	return r.Plot("fig3", figure)
}

// welch estimates the one-sided spectrum above 0 and up to 8 times the symbol
// rate. go-dsp takes real signals, so it adds up those of I and Q.
func welch(fsk *modem.CPFSK, rounds int) (frequencies, density []float64, err error) {
	const segment, symbols = 64, 4096
	src, options := rand.NewPCG(3, 3), spectral.PwelchOptions{NFFT: segment * fsk.Samples(), Noverlap: segment * fsk.Samples() / 2}
	density, part := make([]float64, 8*segment), make([]float64, symbols*fsk.Samples())
	var labels []int
	var x []complex128
	for range rounds {
		if labels, err = modem.RandomLabels(labels, symbols, fsk.Bits(), src); err != nil {
			return nil, nil, err
		}
		if x, err = fsk.Modulate(x, labels); err != nil {
			return nil, nil, err
		}
		for _, turn := range []complex128{1, -1i} {
			for i, v := range x {
				part[i] = real(turn * v)
			}
			power, at := spectral.Pwelch(part, float64(fsk.Samples()), &options)
			for k := range density {
				density[k] += power[k+1] / float64(rounds)
			}
			frequencies = at[1:][:len(density)]
		}
	}
	return frequencies, density, nil
}
