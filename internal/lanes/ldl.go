package lanes

// LDL is dense.LDL in lanes.
type LDL struct {
	recorder
	a, l matrix
	d    run
}

// NewLDL records the factorisation of n×n matrices.
func NewLDL(n int) *LDL {
	p := new(LDL)
	p.begin()
	p.a, p.l, p.d = p.matrix(n, n), p.matrix(n, n), p.Slots(n)
	scaled, reciprocal, root, inverse := p.Slots(n), p.Slots(n), p.Slot(), p.Slot()
	for m := range n {
		for j := range m {
			p.DotConj(scaled.At(j), sum{Start: p.a.at(m, j), A: p.l.row(j), B: scaled, Minus: j})
			p.Scale(p.l.at(m, j), scaled.At(j), reciprocal.At(j))
		}
		p.DotConj(p.d.At(m), sum{Start: p.a.at(m, m), A: p.l.row(m), B: scaled, Minus: m})
		p.Pivot(root, inverse, p.d.At(m), p.a.at(m, m), p.tolerance)
		p.Scale(reciprocal.At(m), inverse, inverse)
	}
	p.Finish()
	p.Set(p.tolerance, 1e-11) // closer calls are left to the plain loops
	for m := range n {
		p.Set(p.l.at(m, m), 1)
	}
	return p
}

// Block factors matrices lo to hi-1 of a.
func (p *LDL) Block(l []complex128, d []float64, a []complex128, lo, hi int) (suspect uint) {
	n := p.a.rows
	p.loadMatrix(p.a, a, lo, hi)
	suspect = p.Run()
	p.storeMatrix(l, p.l, lo, hi)
	p.StoreReals(d[lo*n:hi*n], p.d.First, n)
	return suspect
}
