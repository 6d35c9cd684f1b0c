package reduce

import (
	"math"
	"math/cmplx"

	"github.com/baseband/baseband/internal/dense"
	"github.com/baseband/baseband/internal/lanes"
	"github.com/baseband/baseband/internal/simd"
)

// A triangle reduces one channel in plain loops. Its square matrices are n×n.
type triangle struct {
	n, rx   int
	order   []int
	r       []complex128
	inverse []float64    // 1/R[i,i]
	w       []complex128 // R⁻¹, after invert

	// rows holds Hᴴ, or R⁻ᴴHᴴ in the chosen order if whitened.
	rows     []complex128
	whitened bool

	gram, covariance []complex128
	stable           stable
}

func (t *triangle) resize(tx, rx int) {
	if t.n == tx && t.rx == rx {
		return
	}
	t.n, t.rx = tx, rx
	t.order, t.inverse, t.rows = make([]int, tx), make([]float64, tx), make([]complex128, tx*rx)
	for _, m := range []*[]complex128{&t.r, &t.w, &t.gram, &t.covariance} {
		*m = make([]complex128, tx*tx)
	}
}

// factor finds R and the order, and reports whether H and load have full rank.
func (t *triangle) factor(h []complex128, load float64, ordered bool) bool {
	n, rx := t.n, t.rx
	dense.Adjoint(t.rows, h, rx, n)
	t.whitened = false
	for j := range n {
		t.order[j] = j
		row := t.rows[j*rx:][:rx]
		t.gram[j*n+j] = complex(dense.Norm2(row)+load, 0)
		for i := range j {
			g := dense.DotConj(row, t.rows[i*rx:])
			t.gram[i*n+j], t.gram[j*n+i] = g, cmplx.Conj(g)
		}
	}
	return t.cholesky() && (!ordered || t.deflate() && t.cholesky()) || t.factorStably(h, load, ordered)
}

// cholesky factors the Gram matrix, taken in the present order.
func (t *triangle) cholesky() bool {
	n, r := t.n, t.r
	for i, stream := range t.order {
		gram, row := t.gram[stream*n:][:n], r[i*n:][:n]
		for j := i; j < n; j++ {
			row[j] = gram[t.order[j]]
		}
		for k := range i {
			above := r[k*n+i : (k+1)*n]
			dense.SubScaled(row[i:], cmplx.Conj(above[0]), above)
		}
		pivot := real(row[i])
		if !(pivot > lanes.GramTolerance*real(gram[stream])+simd.SmallestPivot) {
			return false
		}
		root := math.Sqrt(pivot)
		inverse := root * (1 / pivot)
		t.inverse[i], row[i] = inverse, complex(root, 0)
		for j := i + 1; j < n; j++ {
			row[j] = dense.Scale(row[j], inverse)
		}
	}
	return true
}

func (t *triangle) invert() {
	n := t.n
	for i := range n {
		row := t.w[i*n:][:n]
		clear(row)
		row[i] = 1
		for k := i; k < n; k++ {
			row[k] = dense.Scale(row[k], t.inverse[k])
			dense.SubScaled(row[k+1:], row[k], t.r[k*n+k+1:])
		}
	}
}

// deflate finds the V-BLAST order by the modified FRA. With the error
// covariance Q = (RᴴR)⁻¹, the stream with the least diagonal entry c takes the
// last open place, and Q − q·qᴴ/c, where q is its column, is the covariance of
// the others once it is cancelled.
func (t *triangle) deflate() bool {
	n, q := t.n, t.covariance
	t.invert()
	for j := range n {
		for i := range j + 1 {
			v := dense.DotConj(t.w[j*n+j:(j+1)*n], t.w[i*n+j:])
			q[j*n+i], q[i*n+j] = cmplx.Conj(v), v
		}
		t.inverse[j] = real(q[j*n+j]) // until the next factorisation
	}
	for open := t.order; len(open) > 1; open = open[:len(open)-1] {
		place, least := 0, math.Inf(1)
		for i, stream := range open {
			if c := real(q[stream*n+stream]); c <= least {
				place, least = i, c
			}
		}
		k := open[place]
		if !(least > lanes.GramTolerance*t.inverse[k]+simd.SmallestPivot) {
			return false
		}
		copy(open[place:], open[place+1:])
		open[len(open)-1] = k
		for _, i := range open[:len(open)-1] {
			dense.SubScaled(q[i*n:][:n], dense.Scale(q[i*n+k], 1/least), q[k*n:])
		}
	}
	return true
}

// project sets z to R⁻ᴴHᴴy.
func (t *triangle) project(z, y []complex128) {
	n := t.n
	if t.whitened {
		simd.MatVec(z, t.rows, y, n, t.rx, 1)
		return
	}
	for i, stream := range t.order {
		z[i] = dense.Dot(y, t.rows[stream*t.rx:])
	}
	for i := range n {
		v := dense.Scale(z[i], t.inverse[i])
		z[i] = v
		for j := i + 1; j < n; j++ {
			z[j] -= dense.MulConj(t.r[i*n+j], v)
		}
	}
}

// filter sets f to R⁻ᴴHᴴ.
func (t *triangle) filter(f []complex128) {
	if t.whitened {
		copy(f, t.rows)
		return
	}
	for i, stream := range t.order {
		row := f[i*t.rx:][:t.rx]
		copy(row, t.rows[stream*t.rx:])
		for k := range i {
			dense.SubScaled(row, cmplx.Conj(t.r[k*t.n+i]), f[k*t.rx:])
		}
		for k, v := range row {
			row[k] = dense.Scale(v, t.inverse[i])
		}
	}
}

// estimate replaces the n×cols matrix z with unbiased estimates, R⁻¹z with each
// row scaled, and sets variance to their error variances over the load.
func (t *triangle) estimate(z []complex128, cols int, variance []float64, load float64) {
	n := t.n
	t.invert()
	for i := range n {
		w := t.w[i*n+i : (i+1)*n]
		spread := dense.Norm2(w)
		gain := 1 / max(1-load*spread, simd.SmallestBias)
		variance[i] = spread * gain
		for c := range cols {
			var sum complex128
			for k, v := range w {
				sum += v * z[(i+k)*cols+c]
			}
			z[i*cols+c] = dense.Scale(sum, gain)
		}
	}
}
