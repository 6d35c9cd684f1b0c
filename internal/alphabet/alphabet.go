// Package alphabet is the geometry of a constellation: nearest points and
// bit likelihoods, without argument checks.
package alphabet

import (
	"math"
	"math/bits"
	"slices"

	"github.com/baseband/baseband/internal/simd"
)

// Alphabet is a set of labelled points. It does not change once made.
type Alphabet struct {
	Points []complex128 // by label
	Bits   int          // in a label

	// Where the points fill an evenly spaced grid, whatever their labels,
	// Cells[i*Im.Levels+j] is the label at levels i and j. Otherwise it is nil.
	Cells  []int
	Re, Im Axis

	// GrayGrid says that a label is the Gray code of the real level and then that
	// of the imaginary level, so each bit depends on one axis alone.
	GrayGrid bool

	// square demaps both axes of a GrayGrid where they are alike.
	square *simd.GrayAxis
}

// Axis is one dimension of a grid centred on zero. Level 0 is the highest.
type Axis struct {
	Levels int
	Step   float64

	// Level i is nearest to v where i = ⌊v·Slope + Offset⌋.
	Slope, Offset float64
}

// Value returns the coordinate of level i.
func (a *Axis) Value(i int) float64 { return (float64(a.Levels-1)/2 - float64(i)) * a.Step }

// Nearest returns the level nearest to v, and some level for NaN.
func (a *Axis) Nearest(v float64) int {
	const reach = 1 << 30 // int holds it on every platform
	f := v*a.Slope + a.Offset
	if math.Abs(f) > reach {
		f = math.Copysign(reach, f)
	}
	return min(max(int(f), 0), a.Levels-1)
}

// Gray returns the Gray code of i.
func Gray(i int) int { return i ^ i>>1 }

// New describes distinct points of unit mean energy, a power of two of them.
// It keeps the slice.
func New(points []complex128) *Alphabet {
	a := &Alphabet{Points: points, Bits: bits.Len(uint(len(points))) - 1}
	re, im := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		re[i], im[i] = real(p), imag(p)
	}
	a.Re, a.Im = fitAxis(re), fitAxis(im)
	if a.Re.Levels*a.Im.Levels != len(points) {
		return a
	}
	cells, gray := slices.Repeat([]int{-1}, len(points)), true
	for label, p := range points {
		i, j := a.Re.Nearest(real(p)), a.Im.Nearest(imag(p))
		off := math.Abs(real(p)-a.Re.Value(i)) + math.Abs(imag(p)-a.Im.Value(j))
		if off > tolerance || cells[i*a.Im.Levels+j] >= 0 {
			return a
		}
		cells[i*a.Im.Levels+j] = label
		gray = gray && label == Gray(i)*a.Im.Levels+Gray(j)
	}
	a.Cells, a.GrayGrid = cells, gray
	if gray && a.Re.Levels == a.Im.Levels && math.Abs(a.Re.Step-a.Im.Step) <= tolerance {
		a.square = simd.NewGrayAxis(a.Re.bits(), a.Re.Step, MaxLLR)
	}
	return a
}

// tolerance is how far rounding may have moved a point off its grid.
const tolerance = 1e-14

func fitAxis(values []float64) Axis {
	slices.Sort(values)
	values = slices.CompactFunc(values, func(x, y float64) bool { return math.Abs(x-y) <= tolerance })
	n := len(values)
	if n == 1 {
		return Axis{Levels: 1}
	}
	step := (values[n-1] - values[0]) / float64(n-1)
	return Axis{Levels: n, Step: step, Slope: -1 / step, Offset: float64(n) / 2}
}

// Nearest returns the label of the point nearest to y.
func (a *Alphabet) Nearest(y complex128) int {
	if a.Cells != nil {
		return a.Cells[a.Re.Nearest(real(y))*a.Im.Levels+a.Im.Nearest(imag(y))]
	}
	best, least := 0, math.Inf(1)
	for label, p := range a.Points {
		if d := excess(y, p); d < least {
			best, least = label, d
		}
	}
	return best
}

// excess is |y - p|² - |y|², which keeps its digits when y is far away.
func excess(y, p complex128) float64 {
	return real(p)*(real(p)-2*real(y)) + imag(p)*(imag(p)-2*imag(y))
}
