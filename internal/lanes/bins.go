package lanes

// Bins solves x = (HᴴH + load·I)⁻¹Hᴴy in each bin of a spectrum. Each entry of
// H, y and x is a row over the bins, as an FFT leaves it, so nothing needs
// transposing.
type Bins struct {
	recorder
	h, y      matrix
	x, lost   run
	n0, share slot
}

// NewBins records a Bins. With withLoss it also finds load·(HᴴH + load·I)⁻¹[i,i],
// the share of stream i that its estimate loses.
func NewBins(tx, rx int, withLoss bool) *Bins {
	p := &Bins{}
	p.begin()
	p.n0, p.share = p.Slot(), p.Slot()
	p.Scale(p.load, p.n0, p.share)
	t := p.newTriangle(Shape{Tx: tx, Rx: rx})
	p.factor(t)

	// z = R⁻ᴴHᴴy stands below y, as R does below H.
	stack := p.matrix(rx+tx, 1)
	p.h, p.y, p.x = t.h, stack.part(0, rx), p.Slots(tx)
	z := stack.col(0).From(rx)
	for i := range tx {
		p.DotConj(z.At(i), sum{A: t.stack.col(i), B: stack.col(0), Plus: rx, Minus: i, Scale: t.w.at(i, i)})
	}
	for i := tx - 1; i >= 0; i-- {
		p.Dot(p.x.At(i), sum{Start: z.At(i), A: t.r.row(i).From(i + 1), B: p.x.From(i + 1), Minus: tx - 1 - i, Scale: t.w.at(i, i)})
	}
	if withLoss {
		p.invert(t)
		p.lost = p.Slots(tx)
		for i := range tx {
			p.Norm(p.lost.At(i), sum{A: t.w.row(i).From(i), Plus: tx - i, Scale: p.load})
		}
	}
	p.Finish()
	p.Set(p.tolerance, GramTolerance)
	return p
}

// SetNoise makes the load of bin k n0·share[k].
func (p *Bins) SetNoise(n0 float64) { p.Set(p.n0, complex(n0, 0)) }

// Block works on bins lo to hi-1 of rows as long as share, whose values are
// real. lost is nil unless it was recorded.
func (p *Bins) Block(x []complex128, lost []float64, h, y, share []complex128, lo, hi int) (suspect uint) {
	size := len(share)
	p.Load(p.share, 1, share[lo:hi])
	for i := range p.h.size() {
		p.Load(p.h.first+slot(i), 1, h[i*size:][lo:hi])
	}
	for i := range p.y.rows {
		p.Load(p.y.at(i, 0), 1, y[i*size:][lo:hi])
	}
	suspect = p.Run()
	for i := range p.h.cols {
		p.Store(x[i*size:][lo:hi], p.x.At(i), 1)
		if lost != nil {
			p.StoreReals(lost[i*size:][lo:hi], p.lost.At(i), 1)
		}
	}
	return suspect
}
