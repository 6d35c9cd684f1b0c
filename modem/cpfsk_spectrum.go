package modem

import (
	"cmp"
	"math"
	"math/cmplx"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/check"
	"github.com/baseband/baseband/internal/fft"
)

// toneMoments are means over the tones, of a symbol's transform F at one
// frequency and of its phase step s = exp(iπha). With independent symbols, two
// that are d > 0 apart correlate by turned·E[s]^(d-1)·mean, times their delay.
type toneMoments struct {
	power  float64    // E|F|²
	mean   complex128 // E[F]
	turned complex128 // E[conj(F)·s]
}

func (t *toneMoments) add(transform, step complex128, weight float64) {
	weighted := transform * complex(weight, 0)
	t.power += real(weighted * cmplx.Conj(transform))
	t.mean += weighted
	t.turned += cmplx.Conj(weighted) * step
}

// steps returns each label's phase step and their mean, which is real.
func (f *CPFSK) steps() (steps []complex128, mean float64) {
	for _, turns := range f.advance {
		step := phasorOfTurns(turns)
		steps, mean = append(steps, step), mean+real(step)/float64(f.cfg.Tones)
	}
	return steps, mean
}

// Spectrum returns the exact two-sided power spectral density of the endless,
// continuous-time signal with random labels. Frequencies are in units of the
// symbol rate, up to 10⁹ in size, and the density integrates to 1.
//
// A whole-number Index also puts a line of power 1/Tones² at each tone, which
// the density leaves out.
func (f *CPFSK) Spectrum(dst, frequencies []float64) ([]float64, error) {
	if err := f.made(); err != nil {
		return nil, err
	}
	if err := arg.Size("the tones' spectra", len(frequencies), f.cfg.Tones); err != nil {
		return nil, err
	}
	for _, frequency := range frequencies {
		if err := arg.Float("a frequency", frequency, -1e9, 1e9); err != nil {
			return nil, err
		}
	}
	dst = buf.Resize(dst, len(frequencies))
	if buf.Overlap(dst, frequencies) && !buf.Same(dst, frequencies) {
		return nil, arg.Errorf("dst overlaps frequencies in part, want the same slice or separate memory")
	}
	steps, memory := f.steps()
	for i, frequency := range frequencies {
		var t toneMoments
		for label, turns := range f.advance {
			offset, sinc := turns-frequency, 1.0
			if offset != 0 {
				sinc = math.Sin(math.Pi*offset) / (math.Pi * offset)
			}
			t.add(phasorOfTurns(offset/2)*complex(sinc, 0), steps[label], 1/float64(f.cfg.Tones))
		}
		others := -real(t.mean * cmplx.Conj(t.mean)) // the limit between the lines
		if 1-math.Abs(memory) > 1e-12 {
			delay := phasorOfTurns(-frequency)
			others = 2 * real(t.turned*t.mean*delay/(1-complex(memory, 0)*delay))
		}
		dst[i] = max(t.power+others, 0)
	}
	return dst, nil
}

// BlockSpectrum returns the exact mean power E|X[k]|²/N in each bin of the DFT
// of a block of random symbols, N = symbols·Samples samples in all. Its mean
// over the bins is 1, and it is the weight that a frequency-domain equalizer
// wants. N is at most 2²⁰, and N·Tones at most 2²⁶.
func (f *CPFSK) BlockSpectrum(dst []float64, symbols int) ([]float64, error) {
	if err := f.made(); err != nil {
		return nil, err
	}
	c := f.cfg.Samples
	if err := cmp.Or(
		arg.Range("Samples", c, 1, fft.MaxLen),
		arg.Range("symbols", symbols, 1, min(fft.MaxLen, check.MaxLen/f.cfg.Tones)/c),
	); err != nil {
		return nil, err
	}
	size := symbols * c
	steps, memory := f.steps()
	plan, transform, moments := fft.New(size), make([]complex128, size), make([]toneMoments, size)
	for label, step := range steps {
		clear(transform[copy(transform, f.tones[label*c:][:c]):])
		plan.Forward(transform, transform, 1)
		for k, v := range transform {
			moments[k].add(v, step, 1/float64(f.cfg.Tones))
		}
	}
	// There are symbols-d pairs at distance d, and their delays repeat over the bins.
	pairs := make([]complex128, symbols)
	for d, decay := 1, 1.0; d < symbols; d, decay = d+1, decay*memory {
		pairs[d] = complex(float64(symbols-d)*decay, 0)
	}
	fft.New(symbols).Forward(pairs, pairs, 1)

	dst = buf.Resize(dst, size)
	for k, t := range moments {
		dst[k] = max(float64(symbols)*t.power+2*real(t.turned*t.mean*pairs[k%symbols]), 0) / float64(size)
	}
	return dst, nil
}
