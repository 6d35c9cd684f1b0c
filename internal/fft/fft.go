// Package fft computes discrete Fourier transforms of any length.
package fft

import "gonum.org/v1/gonum/dsp/fourier"

// MaxLen bounds the length of a transform.
const MaxLen = 1 << 20

// Plan transforms blocks of one length. Goroutines may not share it.
type Plan struct {
	n      int
	smooth *fourier.CmplxFFT
}

// New returns a plan for blocks of n samples, 1 to MaxLen.
func New(n int) *Plan { return &Plan{n: n, smooth: fourier.NewCmplxFFT(n)} }

// Len returns the length of a block.
func (p *Plan) Len() int { return p.n }

// Forward sets each block of dst to scale·Σ x[t]·exp(-2πi·kt/n) over the same
// block of x. Both hold the same whole number of blocks, and are the same
// slice or apart.
func (p *Plan) Forward(dst, x []complex128, scale float64) {
	p.run(dst, x, scale, p.smooth.Coefficients)
}

// Inverse is Forward with exp(+2πi·kt/n). A scale of 1/n undoes a Forward of
// scale 1.
func (p *Plan) Inverse(dst, x []complex128, scale float64) { p.run(dst, x, scale, p.smooth.Sequence) }

func (p *Plan) run(dst, x []complex128, scale float64, f func(dst, x []complex128) []complex128) {
	for i := 0; i < len(x); i += p.n {
		f(dst[i:i+p.n], x[i:i+p.n])
	}
	for i, v := range dst {
		dst[i] = complex(scale*real(v), scale*imag(v))
	}
}
