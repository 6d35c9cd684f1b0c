package lanes

import "math"

// QR factors matrices that are at least as tall as wide, by classical
// Gram-Schmidt. A second pass over each column makes Q orthogonal to rounding
// (Giraud, Langou and Rozložník, 2005).
type QR struct {
	recorder
	a, below, q, r matrix
	order          run
	sorted         bool
	n0             float64
}

// NewQR records the factorisation of rows×cols matrices, with √n0·I set below
// each if regularised.
func NewQR(rows, cols int, sorted, regularised bool) *QR {
	p := &QR{sorted: sorted}
	p.begin()
	tall := rows
	if regularised {
		tall += cols
	}
	a := p.matrix(tall, cols)
	p.a, p.below, p.q, p.r = a.part(0, rows), a.part(rows, tall-rows), p.matrix(tall, cols), p.matrix(cols, cols)
	if sorted {
		p.order = p.deflate(p.gram(cols, a.col, func(int) int { return 0 }, tall), false)
		p.permute(p.q, a, p.order)
		a = p.q
	}

	again, whole, rest, inverse, tolerance := p.Slots(cols), p.Slot(), p.Slot(), p.Slot(), p.Slot()
	project := func(weights, from run, j int) {
		for i := range j {
			p.DotConj(weights.At(i), sum{A: p.q.col(i), B: from, Plus: tall})
		}
		for i := range tall {
			p.Dot(p.q.at(i, j), sum{Start: from.At(i), A: p.q.row(i), B: weights, Minus: j})
		}
	}
	for j := range cols {
		column, left := a.col(j), whole
		p.Norm(whole, sum{A: column, Plus: tall})
		if j > 0 {
			project(p.r.col(j), column, j)
			column, left = p.q.col(j), rest
			project(again, column, j)
			for i := range j {
				p.Add(p.r.at(i, j), p.r.at(i, j), again.At(i))
			}
			p.Norm(rest, sum{A: column, Plus: tall})
		}
		p.Pivot(p.r.at(j, j), inverse, left, whole, tolerance)
		for i := range tall {
			p.Scale(p.q.at(i, j), column.At(i), inverse)
		}
	}
	p.Finish()
	p.Set(p.tolerance, GramTolerance)
	p.Set(tolerance, 1e-20)
	return p
}

// Block factors matrices lo to hi-1 of a. It writes order only if sorted.
func (p *QR) Block(q, r []complex128, order []int, a []complex128, n0 float64, lo, hi int) (suspect uint) {
	if n0 != p.n0 {
		p.n0 = n0
		for i := range p.below.rows {
			p.Set(p.below.at(i, i), complex(math.Sqrt(n0), 0))
		}
	}
	p.loadMatrix(p.a, a, lo, hi)
	suspect = p.Run()
	p.storeMatrix(q, p.q, lo, hi)
	p.storeMatrix(r, p.r, lo, hi)
	if n := p.r.cols; p.sorted {
		p.StoreInts(order[lo*n:hi*n], p.order.First, n)
	}
	return suspect
}
