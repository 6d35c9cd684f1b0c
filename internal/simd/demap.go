package simd

import (
	"math"

	"github.com/baseband/baseband/internal/buf"
)

// GrayAxis finds the max-log LLRs of a Gray-coded amplitude without a search.
// The first bit's LLR is odd and piecewise linear, growing steeper at each
// decision threshold. Folding the axis about zero leaves the same problem with
// one bit less.
type GrayAxis struct {
	bits        int
	step, limit float64

	// The kernel works on outputs, not inputs, so that it stores them in order.
	// For the outputs of one vector of inputs, table has a plane of the inputs
	// they come from, one of their last linear pieces, and for each fold a plane
	// of masks and one of offsets, which do nothing where the fold is not due.
	table []float64
}

const demapWidth = 8

// NewGrayAxis describes 2^bits levels, step apart and centred on zero, whose LLRs
// are clipped at ±limit.
func NewGrayAxis(bits int, step, limit float64) *GrayAxis {
	outputs := demapWidth * bits
	a := &GrayAxis{bits, step, limit, buf.Aligned(2 * bits * outputs)}
	for o := range outputs {
		input, bit := uint64(o/bits), o%bits
		a.table[o] = math.Float64frombits(2*input | (2*input+1)<<32)
		a.table[outputs+o] = float64(a.pieces(bit) - 1)
		for fold := range bits - 1 {
			mask, offset := uint64(math.MaxUint64), 0.0
			if fold < bit {
				mask, offset = math.MaxInt64, float64(a.pieces(fold))*step/2
			}
			a.table[(2*fold+2)*outputs+o], a.table[(2*fold+3)*outputs+o] = math.Float64frombits(mask), offset
		}
	}
	return a
}

// pieces counts the linear pieces of a bit's LLR on one side of zero.
func (a *GrayAxis) pieces(bit int) int { return 1 << (a.bits - 1 - bit) }

// Demap writes the LLRs of each amplitude in x to dst. precision holds 1/n0 for
// each amplitude, or one value for all.
func (a *GrayAxis) Demap(dst, x, precision []float64) {
	dst = dst[:len(x)*a.bits]
	next := 0 // from one precision to the next
	if len(precision) != 1 {
		precision, next = precision[:len(x)], 1
	}
	done := 0
	if n := len(x) &^ 7; tier == AVX512 && n > 0 {
		demapAVX512(&dst[0], &x[0], &precision[0], &a.table[0], n, a.bits, next, a.step, 1/a.step, a.limit)
		done = n
	}
	if n := (len(x) - done) &^ 3; tier != Go && n > 0 {
		demapAVX2(&dst[done*a.bits], &x[done], &precision[done*next], &a.table[0], n, a.bits, next, a.step, 1/a.step, a.limit)
		done += n
	}
	if done < len(x) {
		a.demapGo(dst[done*a.bits:], x[done:], precision[done*next:], next)
	}
}

func (a *GrayAxis) demapGo(dst, x, precision []float64, next int) {
	const reach = 1 << 30 // int holds it on every platform
	slope, halfStep := 1/a.step, a.step/2
	for i, v := range x {
		llr, scale, pieces := dst[i*a.bits:][:a.bits], 2*a.step*precision[i*next], a.pieces(0)
		for bit := range llr {
			size := math.Abs(v)
			steps := size * slope
			if steps > reach {
				steps = reach
			}
			piece := float64(min(int(steps), pieces-1))
			value := (size - piece*halfStep) * (piece + 1) * scale
			if value > a.limit {
				value = a.limit
			}
			llr[bit] = math.Copysign(value, v)
			v, pieces = size-float64(pieces)*halfStep, pieces>>1
		}
	}
}
