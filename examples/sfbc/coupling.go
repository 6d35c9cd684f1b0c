package main

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/examples/internal/cli"
)

// drawCoupling tabulates how far from diagonal a block's precision is at L = 2.
func drawCoupling(r *cli.Run) error {
	rows := [][]string{{"subcarriers", "median", "greatest"}}
	for n := 8; n <= 512; n *= 2 {
		s := paper(4, "T0", "ml")
		s.subcarriers, s.taps = n, 2
		sorted, err := s.couplings(cli.Pick(r, 4000, 100_000))
		if err != nil {
			return err
		}
		median, greatest := sorted[len(sorted)/2], sorted[len(sorted)-1]
		rows = append(rows, []string{strconv.Itoa(n), cli.Number(median), cli.Number(greatest)})
		if n == 64 {
			r.Claim("The precision W is diagonal for T0 at L = 2",
				fmt.Sprintf("a block's greatest correlation: median %.3f, up to %.2f", median, greatest), cli.If(greatest < 1e-9))
		}
	}
	return r.Table("coupling", "Greatest |Wij|/√(Wii·Wjj) in a block, T0, L = 2", rows)
}

// couplings returns the greatest |Wij|/√(Wii·Wjj) of so many blocks, in order.
func (s setup) couplings(blocks int) (greatest []float64, err error) {
	l, err := s.build()
	if err != nil {
		return nil, err
	}
	receiver, err := detector.NewSFBC(detector.SFBCConfig{Code: l.code, Rx: s.rx, Constellation: l.qam})
	if err != nil {
		return nil, err
	}
	var m *detector.Message
	for src := rand.NewPCG(1, 1); len(greatest) < blocks; {
		if err := l.transmit(src); err != nil {
			return nil, err
		}
		if err := l.propagate(1, src); err != nil {
			return nil, err
		}
		if m, err = receiver.Posterior(m, nil, l.h, l.y, 1); err != nil {
			return nil, err
		}
		for w := range slices.Chunk(m.Precision, m.Size*m.Size) {
			greatest = append(greatest, coupling(w, m.Size))
		}
	}
	slices.Sort(greatest)
	return greatest, nil
}

func coupling(w []complex128, n int) (greatest float64) {
	for i := range n {
		for j := range i {
			greatest = max(greatest, cmplx.Abs(w[i*n+j])/math.Sqrt(real(w[i*n+i])*real(w[j*n+j])))
		}
	}
	return greatest
}
