package alphabet

import (
	"math"
	"math/bits"

	"github.com/baseband/baseband/internal/buf"
)

// MaxLLR is the size at which every LLR is clipped.
const MaxLLR = 1e15

// maxBits is the longest label.
const maxBits = 12

// MaxPoints is the size of the largest alphabet.
const MaxPoints = 1 << maxBits

// Precision returns 1/n0, kept finite so that zero times it is zero.
func Precision(n0 float64) float64 { return 1 / max(n0, 1e-200) }

// Clip limits an LLR to ±limit.
func Clip(llr, limit float64) float64 {
	if math.Abs(llr) > limit {
		return math.Copysign(limit, llr)
	}
	return llr
}

// MaxLog writes the max-log LLRs of each sample's label to dst.
func (a *Alphabet) MaxLog(dst []float64, y []complex128, n0 float64) {
	a.MaxLogEach(dst, y, []float64{Precision(n0)})
}

// MaxLogEach is MaxLog with the [Precision] of each sample given twice over, for
// its two parts, or with one value for all.
func (a *Alphabet) MaxLogEach(dst []float64, y []complex128, precisions []float64) {
	if a.square != nil {
		a.square.Demap(dst, buf.Floats(y), precisions)
		return
	}
	for i, v := range y {
		llr, precision := dst[i*a.Bits:][:a.Bits], precisions[min(2*i, len(precisions)-1)]
		if len(llr) == 1 {
			llr[0] = Clip((excess(v, a.Points[1])-excess(v, a.Points[0]))*precision, MaxLLR)
			continue
		}
		least := leastByBit(len(llr), func(label int) float64 { return excess(v, a.Points[label]) })
		for b := range llr {
			llr[b] = Clip((least[b][1]-least[b][0])*precision, MaxLLR)
		}
	}
}

// Exact writes the exact LLRs of each sample's label to dst.
func (a *Alphabet) Exact(dst []float64, y []complex128, n0 float64) {
	precision := Precision(n0)
	for i, v := range y {
		llr := dst[i*a.Bits:][:a.Bits]
		if a.GrayGrid {
			split := a.Re.bits()
			a.Re.exact(llr[:split], real(v), precision)
			a.Im.exact(llr[split:], imag(v), precision)
			continue
		}
		exact(llr, precision, func(label int) float64 { return excess(v, a.Points[label]) })
	}
}

func (a *Axis) bits() int { return bits.Len(uint(a.Levels)) - 1 }

func (a *Axis) exact(llr []float64, v, precision float64) {
	exact(llr, precision, func(label int) float64 {
		level := label
		for shift := 1; shift < maxBits; shift *= 2 {
			level ^= level >> shift
		}
		p := a.Value(level)
		return p * (p - 2*v)
	})
}

// leastByBit returns the least cost among the labels with each value of each
// of their n bits.
func leastByBit(n int, cost func(label int) float64) (least [maxBits][2]float64) {
	for b := range n {
		least[b] = [2]float64{math.Inf(1), math.Inf(1)}
	}
	for label := range 1 << n {
		c := cost(label)
		for b := range n {
			if side := &least[b][label>>(n-1-b)&1]; c < *side {
				*side = c
			}
		}
	}
	return least
}

// exact sums each side's likelihoods relative to its own best point, so that
// neither sum underflows.
func exact(llr []float64, precision float64, cost func(label int) float64) {
	const negligible = 40 // exp(-40) is below the rounding of a sum ≥ 1
	n := len(llr)
	least := leastByBit(n, cost)
	var sum [maxBits][2]float64
	for label := range 1 << n {
		c := cost(label)
		for b := range n {
			bit := label >> (n - 1 - b) & 1
			if x := (c - least[b][bit]) * precision; x < negligible {
				sum[b][bit] += math.Exp(-max(x, 0))
			}
		}
	}
	for b := range llr {
		llr[b] = Clip((least[b][1]-least[b][0])*precision+math.Log(max(sum[b][0], 1)/max(sum[b][1], 1)), MaxLLR)
	}
}
