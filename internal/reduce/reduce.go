// Package reduce turns the model y = Hx + w into a square one that is easy to
// detect on: z = Rx + noise with R upper triangular and RᴴR = HᴴH + load·I, or
// for a linear detector z = x + noise. The load is n0 for MMSE and 0 for ZF.
//
// It works from the Gram matrix, in lanes for a batch, and falls back on QR
// where that would lose more than seven digits.
package reduce

import (
	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/dense"
	"github.com/baseband/baseband/internal/lanes"
)

// Reducer holds a reduction's settings and workspace.
type Reducer struct {
	lanes.Shape
	// Lift raises the load of a singular problem until it has full rank, for a
	// search that corrects for the load anyway.
	Lift bool

	one      triangle
	variance []float64
	vector   *lanes.Filter
}

// Problem is one reduced channel. A linear shape has only Variance, and any
// other has the rest.
type Problem struct {
	R []complex128
	// Order[j] is the stream that column j of R belongs to.
	Order []int
	Load  float64
	// Variance is each estimate's error variance over n0.
	Variance []float64
}

// One reduces the channel h and sets z from its vector y. The problem is valid
// until the next call; ok is false if it is singular.
func (r *Reducer) One(z, h, y []complex128, load float64) (p Problem, ok bool) {
	if p.Load, ok = r.factor(h, load); !ok {
		return p, false
	}
	r.one.project(z, y)
	if r.Linear {
		r.variance = buf.Resize(r.variance, r.Tx)
		r.one.estimate(z, 1, r.variance, load)
	}
	p.R, p.Order, p.Variance = r.one.r, r.one.order, r.variance
	return p, true
}

func (r *Reducer) factor(h []complex128, load float64) (used float64, ok bool) {
	r.one.resize(r.Tx, r.Rx)
	if ok := r.one.factor(h, load, r.Ordered); ok || !r.Lift {
		return load, ok
	}
	load = max(load, 1e-12*dense.Norm2(h), 1e-140)
	return load, r.one.factor(h, load, r.Ordered)
}

// Bank is a batch of reduced channels.
type Bank struct {
	Count int
	// Filter holds the Tx×Rx matrices that give z from y.
	Filter []complex128

	tx       int
	r        []complex128
	order    []int
	load     []float64
	variance []float64
}

// At returns problem i.
func (b *Bank) At(i int) Problem {
	n := b.tx
	if len(b.variance) > 0 {
		return Problem{Variance: b.variance[i*n:][:n]}
	}
	return Problem{R: b.r[i*n*n:][:n*n], Order: b.order[i*n:][:n], Load: b.load[i]}
}

// Fill reduces every channel in h. It returns the index of the first singular
// one, and then leaves the bank empty, or -1.
func (r *Reducer) Fill(b *Bank, h []complex128, load float64) int {
	n, size := r.Tx, r.Tx*r.Rx
	count := len(h) / size
	b.Count, b.tx, b.Filter = 0, n, buf.Resize(b.Filter, len(h))
	if r.Linear {
		b.variance = buf.Resize(b.variance, count*n)
	} else {
		b.r, b.order, b.load = buf.Resize(b.r, count*n*n), buf.Resize(b.order, count*n), buf.Resize(b.load, count)
		for i := range count {
			b.load[i] = load
			for j := range n {
				b.order[i*n+j] = j
			}
		}
	}

	vector := lanes.Worthwhile(count, r.Rx, r.Tx)
	if vector && r.vector == nil {
		r.vector = lanes.NewFilter(r.Shape)
	}
	singular := lanes.Each(count, vector, func(lo, hi int) uint {
		return r.vector.Block(b.Filter, b.r, b.order, b.variance, h, load, lo, hi)
	}, func(i int) bool {
		used, ok := r.factor(h[i*size:][:size], load)
		if !ok {
			return false
		}
		filter := b.Filter[i*size:][:size]
		r.one.filter(filter)
		if r.Linear {
			r.one.estimate(filter, r.Rx, b.variance[i*n:], load)
		} else {
			copy(b.r[i*n*n:], r.one.r)
			copy(b.order[i*n:], r.one.order)
			b.load[i] = used
		}
		return true
	})
	if singular < 0 {
		b.Count = count
	}
	return singular
}
