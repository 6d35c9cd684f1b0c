package channel

import (
	"cmp"
	"math"
	"math/cmplx"
)

// offsetRun is the number of samples that one exact phase serves.
const offsetRun = 64

// FrequencyOffset is a mismatch between the carriers of transmitter and
// receiver, the same at every antenna: y[n] = x[n]·exp(2πi·offset·n), with n
// counted across calls. Rounding does not build up. Goroutines may not share
// it.
type FrequencyOffset struct {
	step  uint64 // a whole turn is 2⁶⁴
	now   uint64
	turns []complex128 // of the samples in a run
}

// NewFrequencyOffset returns an offset in cycles a sample, that is in Hz over
// the sample rate, from -0.5 to 0.5.
func NewFrequencyOffset(offset float64) (*FrequencyOffset, error) {
	if err := arg.Float("offset", offset, -0.5, 0.5); err != nil {
		return nil, err
	}
	f := &FrequencyOffset{step: uint64(int64(offset*(1<<63))) << 1}
	for n := range uint64(offsetRun) {
		f.turns = append(f.turns, f.turn(n))
	}
	return f, nil
}

func (f *FrequencyOffset) turn(n uint64) complex128 {
	return cmplx.Rect(1, 2*math.Pi/(1<<64)*float64(int64(n*f.step)))
}

// Apply returns the next samples of 1 to 1024 antennas, shifted. dst may be x.
func (f *FrequencyOffset) Apply(dst, x [][]complex128) ([][]complex128, error) {
	dst, err := inPlaceSignal(dst, x)
	if err := cmp.Or(arg.Made(f != nil && f.turns != nil, "FrequencyOffset"), err); err != nil {
		return nil, err
	}
	for start, n := 0, len(x[0]); start < n; {
		since := f.now % offsetRun
		base, turns := f.turn(f.now-since), f.turns[since:]
		turns = turns[:min(len(turns), n-start)]
		for a, row := range x {
			in, out := row[start:][:len(turns)], dst[a][start:][:len(turns)]
			for i, turn := range turns {
				out[i] = in[i] * (base * turn)
			}
		}
		start, f.now = start+len(turns), f.now+uint64(len(turns))
	}
	return dst, nil
}

// Reset goes back to phase zero.
func (f *FrequencyOffset) Reset() {
	if f != nil {
		f.now = 0
	}
}
