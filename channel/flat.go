package channel

import (
	"cmp"
	"math/rand/v2"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/simd"
)

// FlatConfig describes a [Flat] channel.
type FlatConfig struct {
	// Tx and Rx count the transmit and receive antennas, 1 to 1024 each.
	Tx, Rx int
}

// Flat is a MIMO channel without delay spread, y = Hx. H has Rx rows and Tx
// columns of independent CN(0, 1) entries: Rayleigh fading. Goroutines may
// share it.
type Flat struct {
	tx, rx int
}

// NewFlat returns a flat fading channel.
func NewFlat(cfg FlatConfig) (*Flat, error) {
	if err := cmp.Or(arg.Antennas("Tx", cfg.Tx), arg.Antennas("Rx", cfg.Rx)); err != nil {
		return nil, err
	}
	return &Flat{tx: cfg.Tx, rx: cfg.Rx}, nil
}

func (f *Flat) made() error { return arg.Made(f != nil && f.tx > 0, "Flat") }

// Draw returns n independent channel matrices as one row-major batch.
func (f *Flat) Draw(dst []complex128, n int, src rand.Source) ([]complex128, error) {
	if err := f.made(); err != nil {
		return nil, err
	}
	if err := arg.Size("dst", n, f.rx*f.tx); err != nil {
		return nil, err
	}
	return Noise(dst, n*f.rx*f.tx, 1, src)
}

// Apply returns Hx, Rx samples, for each vector of Tx symbols in x. The
// matrices h may come from anywhere. They share the vectors out in order: one
// matrix for all, one for each, or one for each run of equal length.
func (f *Flat) Apply(dst, h, x []complex128) ([]complex128, error) {
	if err := f.made(); err != nil {
		return nil, err
	}
	vectors := len(x) / f.tx
	each, err := arg.Shared(vectors, len(h)/(f.rx*f.tx))
	if err := cmp.Or(
		arg.Multiple("h", len(h), f.rx*f.tx), arg.Multiple("x", len(x), f.tx), err,
		arg.Size("dst", vectors, f.rx), arg.Samples("h", h), arg.Samples("x", x),
	); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, vectors*f.rx)
	if err := cmp.Or(arg.Apart(dst, "h", h), arg.Apart(dst, "x", x)); err != nil {
		return nil, err
	}
	simd.MatVec(dst, h, x, f.rx, f.tx, each)
	return dst, nil
}
