package equalizer

import (
	"math/cmplx"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/simd"
)

// fdeBins holds the weights of every bin.
type fdeBins struct{ weights, gram []complex128 }

func (e *FDE) prepareBins(n0 float64) error {
	tx, rx, b := e.tx, e.rx, &e.bins
	if e.criterion == ZeroForcing {
		n0 = 0
	}
	b.weights, b.gram = buf.Resize(b.weights, len(e.response)), buf.Resize(b.gram, tx*tx)
	clear(e.gain)
	total := 0.0
	for k := range e.size {
		h, w, g := e.response[k*rx*tx:], b.weights[k*rx*tx:], b.gram
		power := 1.0
		if e.amplitude != nil {
			power = e.amplitude[k] * e.amplitude[k]
		}
		total += power
		clear(g)
		for i := range tx {
			g[i*tx+i] = complex(n0, 0)
			for r := range rx {
				w[i*rx+r] = cmplx.Conj(h[r*tx+i])
				for j := range tx {
					g[i*tx+j] += w[i*rx+r] * h[r*tx+j]
				}
			}
		}
		for i := range tx {
			if !(real(g[i*tx+i]) > 0) {
				return arg.Errorf("the channel is singular in bin %d", k)
			}
			for j := range tx {
				f := g[j*tx+i] / g[i*tx+i]
				for c := 0; j != i && c < tx; c++ {
					g[j*tx+c] -= f * g[i*tx+c]
				}
				for r := 0; j != i && r < rx; r++ {
					w[j*rx+r] -= f * w[i*rx+r]
				}
			}
		}
		for i := range tx {
			for r := range rx {
				w[i*rx+r] /= g[i*tx+i]
				e.gain[i] += power * real(w[i*rx+r]*h[r*tx+i])
			}
		}
	}
	for t := range e.gain {
		if e.gain[t] /= total; e.criterion != UnbiasedMMSE || e.gain[t] == 0 {
			e.gain[t] = 1
		}
	}
	return nil
}

func (e *FDE) separateBins() error {
	e.separated = buf.Resize(e.separated, e.size*e.tx)
	simd.MatVec(e.separated, e.bins.weights, e.received, e.tx, e.rx, 1)
	return arg.Samples("the output", e.separated)
}
