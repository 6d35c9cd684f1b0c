package lanes

// Filter works out what detection needs of a channel before the samples come:
// the triangle R and the filter R⁻ᴴHᴴ, or for a linear shape the unbiased
// filter and each stream's error variance over the load.
type Filter struct {
	recorder
	shape           Shape
	h, r, filter    matrix
	order, variance run
}

// NewFilter records a Filter.
func NewFilter(s Shape) *Filter {
	p := &Filter{shape: s}
	p.begin()
	var t triangle
	p.h, t, p.order = p.reduce(s)
	p.r, p.filter = t.r, p.matrix(s.Tx, s.Rx)
	for i := range s.Tx {
		for k := range s.Rx {
			entry := p.filter.at(i, k)
			p.Conj(entry, t.h.at(k, i))
			p.DotConj(entry, sum{Start: entry, A: t.r.col(i), B: p.filter.col(k), Minus: i, Scale: t.w.at(i, i)})
		}
	}
	if s.Linear {
		gain := p.gains(s, t)
		p.variance = p.Slots(s.Tx)
		for i := range s.Tx {
			p.Norm(p.variance.At(i), sum{A: t.w.row(i).From(i), Plus: s.Tx - i, Scale: gain.At(i)})
			for k := range s.Rx {
				p.estimate(p.filter.at(i, k), t, i, p.filter.col(k), gain.At(i))
			}
		}
	}
	p.Finish()
	p.Set(p.tolerance, GramTolerance)
	return p
}

// Block works on channels lo to hi-1 of h. It writes variance for a linear
// shape and r for any other, and order for an ordered one.
func (p *Filter) Block(filter, r []complex128, order []int, variance []float64, h []complex128, load float64, lo, hi int) (suspect uint) {
	n := p.shape.Tx
	p.setLoad(load)
	p.loadMatrix(p.h, h, lo, hi)
	suspect = p.Run()
	p.storeMatrix(filter, p.filter, lo, hi)
	if p.shape.Linear {
		p.StoreReals(variance[lo*n:hi*n], p.variance.First, n)
	} else {
		p.storeMatrix(r, p.r, lo, hi)
	}
	if p.shape.Ordered {
		p.StoreInts(order[lo*n:hi*n], p.order.First, n)
	}
	return suspect
}
