package modem

import (
	"cmp"
	"math"
	"math/cmplx"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/simd"
)

// FM is a frequency modulator. Each input x turns the phase by
// 2π·deviation·x, from zero at the start, and the output is exp(j·phase).
// Goroutines must not share it.
type FM struct {
	deviation float64
	phase     uint64 // in 2⁻⁶⁴ of a turn, so that it wraps without rounding
}

// maxFMInput bounds both an input and the deviation.
const maxFMInput = 1024

// NewFM returns a modulator with the given frequency for an input of 1, in
// cycles a sample: above 0 and up to 1024. At 0.5, inputs from -1 to 1 span the
// whole band.
func NewFM(deviation float64) (*FM, error) {
	if !(deviation > 0 && deviation <= maxFMInput) {
		return nil, arg.Errorf("the deviation is %g, want above 0 and up to %d", deviation, maxFMInput)
	}
	return &FM{deviation: deviation}, nil
}

// Reset sets the phase to zero.
func (f *FM) Reset() {
	if f != nil {
		f.phase = 0
	}
}

// Modulate returns one sample for each input, which lies from -1024 to 1024.
func (f *FM) Modulate(dst []complex128, x []float64) ([]complex128, error) {
	if err := cmp.Or(arg.Made(f != nil && f.deviation > 0, "FM"), arg.Size("dst", len(x), 1)); err != nil {
		return nil, err
	}
	if !simd.Within(x, maxFMInput) {
		for i, v := range x {
			if !(math.Abs(v) <= maxFMInput) {
				return nil, arg.Errorf("x[%d] is %g, want %d to %d", i, v, -maxFMInput, maxFMInput)
			}
		}
	}
	dst = buf.Resize(dst, len(x))
	phase := f.phase
	for i, v := range x {
		// Adding and taking away 1.5·2⁵² rounds to a whole number of turns.
		turns := float64(f.deviation * v)
		turns -= float64(turns+0x1.8p52) - 0x1.8p52
		phase += uint64(int64(turns*0x1p63)) << 1

		// A table gives the nearest of 256 phasors, and Taylor series the rest.
		coarse := (phase + 1<<55) >> 56
		a := float64(int64(phase-coarse<<56)) * (2 * math.Pi * 0x1p-64)
		s := a * a
		dst[i] = fmPhasors[coarse] * complex(1+s*(-1./2+s*(1./24-s*(1./720))), a*(1+s*(-1./6+s*(1./120))))
	}
	f.phase = phase
	return dst, nil
}

var fmPhasors = func() (table [256]complex128) {
	for i := range table {
		table[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/float64(len(table)))
	}
	return table
}()
