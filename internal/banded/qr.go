// Package banded factors the convolution matrix of a channel within its band,
// and detects blocks of symbols on that factor. Only the functions named Check
// look at their arguments.
package banded

import (
	"cmp"
	"math"
	"slices"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/check"
	"github.com/baseband/baseband/internal/dense"
)

const (
	// MaxTaps bounds the length of a channel.
	MaxTaps = 1 << 10
	// MaxBand bounds the columns times the taps, and so memory and work.
	MaxBand = 1 << 22
)

// CheckTaps wants a channel that can be factored for n columns, n ≥ 1.
func CheckTaps(arg check.Package, taps []complex128, n int) error {
	if err := cmp.Or(arg.Range("the number of taps", len(taps), 1, min(MaxTaps, MaxBand/n)), arg.Samples("taps", taps)); err != nil {
		return err
	}
	if !slices.ContainsFunc(taps, func(h complex128) bool { return h != 0 }) {
		return arg.Errorf("taps is all zero, want a channel")
	}
	return nil
}

// QR factors the matrix whose column j holds L taps from row j down, with
// √n0·I below it. Its leading columns are the factor of a shorter block. The
// zero value is ready.
//
// Row k of R starts as √n0 on the diagonal, and Givens rotations fold rows k to
// k+L-1 of the matrix into it. Taken from the top they fill nothing in.
type QR struct {
	Taps, Columns int
	// Unit is a power of two near the largest entry. The factor is that of the
	// matrix over Unit, so that no square underflows, and Load is n0 over Unit².
	Unit, Load float64
	// R holds Taps entries of each row, the diagonal first.
	R []complex128

	rotations []rotation // Taps for each column
	inverse   []float64  // of the diagonal
	column    []complex128
}

// A rotation folds an entry b into a diagonal that grows from ρ to ρ′. The row
// of R is carried multiplied by its diagonal, which spares two products of
// twelve and lets rotations overlap in the processor.
type rotation struct {
	b, sine complex128 // sine is b/(ρρ′)
	cosine  float64    // ρ/ρ′
}

// Factorize takes time in n·L².
func (f *QR) Factorize(taps []complex128, n int, n0 float64) {
	l, root := len(taps), math.Sqrt(n0)
	largest := max(root, 0x1p-1000)
	for _, v := range buf.Floats(taps) {
		largest = max(largest, math.Abs(v))
	}
	f.Taps, f.Columns, f.Unit = l, n, math.Ldexp(1, math.Ilogb(largest))
	f.Load = (root / f.Unit) * (root / f.Unit)
	f.R, f.rotations = buf.Resize(f.R, n*l), buf.Resize(f.rotations, n*l)
	f.inverse, f.column = buf.Resize(f.inverse, n), buf.Resize(f.column, l)
	clear(f.R)
	for j := range n {
		for i, h := range taps {
			f.column[i] = dense.Scale(h, 1/f.Unit)
		}
		for k := max(j-l+1, 0); k < j; k++ {
			f.R[k*l+j-k] = dense.Scale(rotate(0, f.column, f.rotations[k*l+j-k:(k+1)*l]), f.inverse[k])
		}
		f.eliminate(j)
	}
}

// eliminate finds the rotations that clear the working column.
func (f *QR) eliminate(j int) {
	const negligible = 1e-200 // a square, beside entries of about 1
	var norm, inverse float64
	square, rotations := f.Load, f.rotations[j*f.Taps:][:len(f.column)]
	if square > negligible {
		norm = math.Sqrt(square)
		inverse = 1 / norm
	}
	for i, b := range f.column {
		if square += dense.Abs2(b); square <= negligible {
			rotations[i] = rotation{cosine: 1}
			continue
		}
		grown := math.Sqrt(square)
		by := 1 / grown
		rotations[i] = rotation{b, dense.Scale(b, inverse*by), norm * by}
		norm, inverse = grown, by
	}
	f.R[j*f.Taps], f.inverse[j] = complex(norm, 0), inverse
}

// rotate folds the start of y into sum, and returns it.
func rotate(sum complex128, y []complex128, rotations []rotation) complex128 {
	y = y[:len(rotations)]
	for i := range rotations {
		r, v := &rotations[i], y[i]
		y[i] = dense.Scale(v, r.cosine) - r.sine*sum
		sum += dense.MulConj(r.b, v)
	}
	return sum
}

// Project sets z to the first len(z) entries of Qᴴ·(y above below), and
// overwrites the len(z)+L-1 samples of y. A nil below is zeros.
func (f *QR) Project(z, y, below []complex128) {
	for k := range z {
		var sum complex128
		if below != nil {
			sum = dense.Scale(below[k], math.Sqrt(f.Load))
		}
		z[k] = dense.Scale(rotate(sum, y[k:], f.rotations[k*f.Taps:][:f.Taps]), f.inverse[k])
	}
}
