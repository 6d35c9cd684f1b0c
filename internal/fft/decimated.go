package fft

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/baseband/baseband/internal/simd"
)

// decimated is one Cooley-Tukey step in time, for a few parts whose length is a
// power of two: X[k] = Σ exp(-2πi·jk/n)·Yⱼ[k mod size], where Yⱼ is the transform
// of x[j], x[j+parts] and so on.
type decimated struct {
	parts, size int
	part        *simd.FFT
	turns       []complex128 // n of them for each j from 1
	work        []complex128
}

func newDecimated(parts, size int) *decimated {
	n := parts * size
	d := &decimated{parts, size, simd.NewFFT(size), make([]complex128, (parts-1)*n), make([]complex128, n)}
	for i := range d.turns {
		j, k := i/n+1, i%n
		d.turns[i] = cmplx.Rect(1, -2*math.Pi*float64(j*k%n)/float64(n))
	}
	return d
}

func (d *decimated) Transform(dst, x []complex128, scale float64, inverse bool) {
	for j := range d.parts {
		part := d.work[j*d.size:][:d.size]
		for t := range part {
			part[t] = x[t*d.parts+j]
		}
		d.part.Transform(part, part, scale, false)
	}
	for first := 0; first < len(dst); first += d.size {
		out := dst[first:][:d.size]
		copy(out, d.work)
		for j := 1; j < d.parts; j += 2 {
			a, turnA := d.work[j*d.size:][:len(out)], d.turns[(j-1)*len(dst)+first:][:len(out)]
			b, turnB := d.work[(j+1)*d.size:][:len(out)], d.turns[j*len(dst)+first:][:len(out)]
			for k := range out {
				out[k] += a[k]*turnA[k] + b[k]*turnB[k]
			}
		}
	}
	if inverse {
		slices.Reverse(dst[1:])
	}
}
