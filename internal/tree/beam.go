package tree

import (
	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/simd"
)

// beamBest is KBest on the vector kernel, for a list that fits it.
func (s *Search) beamBest(dst []int, p *Problem, k int) {
	if s.beam == nil {
		s.beam = simd.NewBeam(s.alphabet.Points, s.slack)
	}
	n := len(p.Z)
	band := min(p.Band, n)
	s.column = buf.Resize(s.column, band+simd.BeamSlack)
	for i := range band {
		s.column[i] = p.Z[n-1-i]
	}
	s.beam.Start(k, s.column[:band])
	for row := n - 1; row >= 0; row-- {
		at, column := row*(p.Stride+1), s.column[:min(band-1, row)]
		diagonal := real(p.R[at])
		for i := range column {
			at -= p.Stride
			column[i] = p.R[at]
		}
		s.beam.Step(diagonal, p.Discount, column, p.Z[max(row-band, 0)])
	}
	s.beam.Best(dst)
}
