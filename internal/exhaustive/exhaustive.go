// Package exhaustive measures |y − Hx|² for every vector x of constellation
// points. It meets in the middle: with the streams cut in two halves, that is
// the distance from a row point y − H₁x₁ to a column point H₂x₂, and there are
// only about √candidates of each to work out.
package exhaustive

import (
	"slices"

	"github.com/baseband/baseband/internal/alphabet"
	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/simd"
)

// Search holds the tables for one shape. A half's candidates are numbered by
// their labels side by side, the first stream's in the highest bits. The first
// half has tx/2 streams.
type Search struct {
	alphabet      *alphabet.Alphabet
	tx            int
	first, second half
	zeros         []complex128
}

// A half has planes as [simd.Residuals] wants them, in which the last candidate
// repeats to fill a block.
type half struct {
	streams, count, width int
	candidates, points    []float64
	least                 []float64
}

func newHalf(a *alphabet.Alphabet, streams, rx int, sign float64) half {
	count := 1 << (streams * a.Bits)
	width := max(count, simd.DistanceBlock)
	h := half{streams, count, width, buf.Aligned(2 * streams * width), buf.Aligned(2 * rx * width), buf.Aligned(width)}
	for i := range streams {
		for j := range width {
			p := a.Points[label(a, min(j, count-1), i, streams)]
			h.candidates[2*i*width+j], h.candidates[(2*i+1)*width+j] = sign*real(p), sign*imag(p)
		}
	}
	return h
}

// label returns the label of one of a candidate's streams.
func label(a *alphabet.Alphabet, candidate, stream, streams int) int {
	return candidate >> ((streams - 1 - stream) * a.Bits) & (len(a.Points) - 1)
}

// New returns a search for tx streams and rx antennas.
func New(a *alphabet.Alphabet, tx, rx int) *Search {
	return &Search{a, tx, newHalf(a, tx/2, rx, 1), newHalf(a, tx-tx/2, rx, -1), make([]complex128, rx)}
}

// Measure finds the distances for a row-major channel matrix and its vector.
func (s *Search) Measure(h, y []complex128) {
	simd.Residuals(s.first.points, y, h, s.first.candidates, s.first.streams, s.tx)
	simd.Residuals(s.second.points, s.zeros, h[s.first.streams:], s.second.candidates, s.second.streams, s.tx)
	s.measureRows(0, s.first.count)
}

func (s *Search) measureRows(from, count int) {
	simd.LeastDistances(s.first.least[:count], s.second.least, s.first.points[from:], s.second.points, s.first.width, 2*len(s.zeros))
}

// Least returns the least distance that each candidate of each half reaches.
func (s *Search) Least() (first, second []float64) {
	return s.first.least[:s.first.count], s.second.least[:s.second.count]
}

// Best writes the labels of the nearest candidate to dst. It spoils Least.
func (s *Search) Best(dst []int) {
	rows, cols := s.Least()
	row := slices.Index(rows, slices.Min(rows))
	s.measureRows(row, 1) // keeps the halves together in a tie
	best := row*len(cols) + slices.Index(cols, rows[0])
	for i := range dst {
		dst[i] = label(s.alphabet, best, i, s.tx)
	}
}
