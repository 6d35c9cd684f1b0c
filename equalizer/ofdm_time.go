package equalizer

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/internal/check"
)

// A timeFilter takes the channel from the OFDM symbols with pilots to all of a
// frame. It mixes those symbols into modes, each of which is fitted over
// frequency as a channel of its own, and weighs the modes for each symbol.
//
// For LMMSE the modes are the eigenvectors of the pilot symbols' correlation.
// They fade independently and have independent noise, so fitting them one by
// one loses nothing. For least squares each pilot symbol is a mode.
type timeFilter struct {
	modes   []timeMode
	weights []complex128 // [symbol][mode]
	missed  float64      // the share of power that is lost without noise
}

type timeMode struct {
	mix   []float64 // of the pilot symbols, to a channel of the prior's power
	share float64   // the mean square of its weights
}

// noise returns what becomes of n0 in the mix.
func (m *timeMode) noise(n0 float64) float64 { return min(n0*floats.Dot(m.mix, m.mix), check.MaxValue) }

// newTimeFilter takes evenly spaced pilot symbols, and the Doppler shift in
// cycles an OFDM symbol.
func newTimeFilter(method Estimation, pilots []int, symbols int, doppler float64) (f timeFilter, err error) {
	if err := arg.Range("the number of an antenna's pilot symbols", len(pilots), 1, 256); err != nil {
		return f, err
	}
	byLag := make([]float64, symbols)
	for lag := range byLag {
		byLag[lag] = math.J0(2 * math.Pi * doppler * float64(lag))
	}
	// with returns the correlation of a symbol with each pilot symbol.
	with := func(symbol int) []float64 {
		r := make([]float64, len(pilots))
		for p, at := range pilots {
			r[p] = byLag[max(symbol-at, at-symbol)]
		}
		return r
	}
	among := mat.NewSymDense(len(pilots), nil)
	for p, at := range pilots {
		for q, v := range with(at) {
			among.SetSym(p, q, v)
		}
	}
	if f.modes, err = timeModes(method, among); err != nil {
		return f, err
	}

	weights := make([]float64, len(f.modes))
	for symbol := range symbols {
		r, missed := with(symbol), 1.0
		if method == LeastSquares {
			p, q, along := straightLine(pilots, symbol)
			clear(weights)
			weights[p] += 1 - along
			weights[q] += along
			missed += 2*along*(1-along)*(among.At(p, q)-1) + 1 - 2*floats.Dot(weights, r)
		} else {
			for m, mode := range f.modes {
				weights[m] = floats.Dot(mode.mix, r)
			}
			missed -= floats.Dot(weights, weights)
		}
		f.missed += max(missed, 0) / float64(symbols)
		for m, w := range weights {
			f.weights = append(f.weights, complex(w, 0))
			f.modes[m].share += w * w / float64(symbols)
		}
	}
	return f, nil
}

func timeModes(method Estimation, correlation *mat.SymDense) (modes []timeMode, err error) {
	n := correlation.SymmetricDim()
	if method == LeastSquares {
		for p := range n {
			modes = append(modes, timeMode{mix: make([]float64, n)})
			modes[p].mix[p] = 1
		}
		return modes, nil
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(correlation, true) {
		return nil, arg.Errorf("the pilots' correlation in time has no eigenvectors")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i, power := range eigen.Values(nil) {
		if power > 1e-10 {
			mix := mat.Col(nil, i, &vectors)
			floats.Scale(1/math.Sqrt(power), mix)
			modes = append(modes, timeMode{mix: mix})
		}
	}
	return modes, nil
}

// straightLine returns the two pilot symbols nearest to a symbol, and how far it
// is along the way from p to q. A lone one is both.
func straightLine(pilots []int, symbol int) (p, q int, along float64) {
	if len(pilots) == 1 {
		return 0, 0, 0
	}
	period := pilots[1] - pilots[0]
	p = min(max(symbol-pilots[0], 0)/period, len(pilots)-2)
	return p, p + 1, float64(symbol-pilots[p]) / float64(period)
}
