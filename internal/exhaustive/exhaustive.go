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
	alphabet *alphabet.Alphabet
	tx, rx   int
	// secondCount is the number of column points. The tables repeat the last to
	// fill a block of the kernel.
	secondCount int

	products           []complex128 // H₁x₁, a vector after another
	rows               []complex128
	line, terms        []complex128
	cols               []float64
	rowLeast, colLeast []float64
}

// New returns a search for tx streams and rx antennas.
func New(a *alphabet.Alphabet, tx, rx int) *Search {
	first, second := 1<<(tx/2*a.Bits), 1<<((tx+1)/2*a.Bits)
	padded := max(second, simd.DistanceBlock)
	return &Search{
		alphabet: a, tx: tx, rx: rx, secondCount: second,
		products: make([]complex128, first*rx), rows: make([]complex128, first*rx),
		line: make([]complex128, second), terms: make([]complex128, len(a.Points)),
		cols: buf.Aligned(2 * rx * padded), rowLeast: make([]float64, first), colLeast: buf.Aligned(padded),
	}
}

// sums returns Σ gains[i]·x[i] for every candidate x.
func (s *Search) sums(gains []complex128) []complex128 {
	line, terms := s.line[:1], s.terms
	line[0] = 0
	for i := len(gains) - 1; i >= 0; i-- {
		for label, p := range s.alphabet.Points {
			terms[label] = gains[i] * p
		}
		n := len(line)
		for label := len(terms) - 1; label >= 0; label-- {
			term, to := terms[label], s.line[label*n:][:n]
			for j, v := range line {
				to[j] = v + term
			}
		}
		line = s.line[:n*len(terms)]
	}
	return line
}

// SetChannel tabulates both halves for a row-major channel matrix.
func (s *Search) SetChannel(h []complex128) {
	width := len(s.colLeast)
	for r := range s.rx {
		gains := h[r*s.tx:][:s.tx]
		for i, v := range s.sums(gains[:s.tx/2]) {
			s.products[i*s.rx+r] = v
		}
		re, im := s.cols[2*r*width:][:width], s.cols[(2*r+1)*width:][:width]
		line := s.sums(gains[s.tx/2:])
		for j := range re {
			v := line[min(j, len(line)-1)]
			re[j], im[j] = real(v), imag(v)
		}
	}
}

// Measure finds the distances for the vector y.
func (s *Search) Measure(y []complex128) {
	for start := 0; start < len(s.rows); start += len(y) {
		row, product := s.rows[start:][:len(y)], s.products[start:][:len(y)]
		for r, v := range y {
			row[r] = v - product[r]
		}
	}
	simd.LeastDistances(s.rowLeast, s.colLeast, buf.Floats(s.rows), s.cols, 2*s.rx)
}

// Least returns the least distance that each candidate of each half reaches.
func (s *Search) Least() (first, second []float64) { return s.rowLeast, s.colLeast[:s.secondCount] }

// Best writes the labels of the nearest candidate to dst. It spoils Least.
func (s *Search) Best(dst []int) {
	row := slices.Index(s.rowLeast, slices.Min(s.rowLeast))
	// Measuring that row again keeps the halves together in a tie.
	simd.LeastDistances(s.rowLeast[:1], s.colLeast, buf.Floats(s.rows[row*s.rx:]), s.cols, 2*s.rx)
	best := row*s.secondCount + slices.Index(s.colLeast, s.rowLeast[0])
	for i := range dst {
		dst[i] = best >> ((len(dst) - 1 - i) * s.alphabet.Bits) & (len(s.alphabet.Points) - 1)
	}
}
