package lanes

// Shape says which reduction of y = Hx + w to record.
type Shape struct {
	Tx, Rx int
	// Ordered takes the columns of H in the V-BLAST order, the last first.
	Ordered bool
	// Linear goes on from the triangle to an estimate of each stream. It
	// excludes Ordered.
	Linear bool
}

// A triangle is the upper R with RᴴR = HᴴH + load·I.
type triangle struct {
	// stack is H above R, so that one sum runs down a column of both.
	stack, h, r matrix
	// w is R⁻¹: its diagonal, and the rest after invert.
	w matrix
}

func (p *recorder) newTriangle(s Shape) triangle {
	stack := p.matrix(s.Rx+s.Tx, s.Tx)
	return triangle{stack, stack.part(0, s.Rx), stack.part(s.Rx, s.Tx), p.matrix(s.Tx, s.Tx)}
}

// factor is Cholesky's method, forming each Gram entry where it is needed.
func (p *recorder) factor(t triangle) {
	whole, rest := p.Slots(t.r.cols), p.Slot()
	for j := range t.r.cols {
		p.Norm(whole.At(j), sum{Start: p.load, A: t.h.col(j), Plus: t.h.rows})
	}
	for i := range t.r.rows {
		left := whole.At(i)
		if i > 0 {
			p.Norm(rest, sum{Start: left, A: t.r.col(i), Minus: i})
			left = rest
		}
		p.Pivot(t.r.at(i, i), t.w.at(i, i), left, whole.At(i), p.tolerance)
		for j := i + 1; j < t.r.cols; j++ {
			p.DotConj(t.r.at(i, j), sum{A: t.stack.col(i), B: t.stack.col(j), Plus: t.h.rows, Minus: i, Scale: t.w.at(i, i)})
		}
	}
}

func (p *recorder) invert(t triangle) {
	for j := range t.r.cols {
		for i := range j {
			p.Dot(t.w.at(i, j), sum{A: t.w.row(i).From(i), B: t.r.col(j).From(i), Minus: j - i, Scale: t.w.at(j, j)})
		}
	}
}

// reduce records the triangle of the channel h, and its order if s asks for
// one: the modified FRA, which deflates (HᴴH + load·I)⁻¹ and factors again.
func (p *recorder) reduce(s Shape) (h matrix, t triangle, order run) {
	t = p.newTriangle(s)
	p.factor(t)
	if s.Linear || s.Ordered {
		p.invert(t)
	}
	if !s.Ordered {
		return t.h, t, run{}
	}
	order = p.deflate(p.gram(s.Tx, t.w.row, func(i int) int { return i }, s.Tx), true)
	ordered := p.newTriangle(s)
	p.permute(ordered.h, t.h, order)
	p.factor(ordered)
	return t.h, ordered, order
}

// gains records the factor that unbiases each stream's estimate, from its mean
// squared error. Row i of R⁻¹ counts whole for a linear detector, and with its
// diagonal alone once the later streams are cancelled.
func (p *recorder) gains(s Shape, t triangle) run {
	gain := p.Slots(s.Tx)
	for i := range s.Tx {
		terms := 1
		if s.Linear {
			terms = s.Tx - i
		}
		p.Norm(gain.At(i), sum{A: t.w.row(i).From(i), Plus: terms, Scale: p.load})
		p.Unbias(gain.At(i), gain.At(i))
	}
	return gain
}

// estimate sets dst to (R⁻¹z)[i] times scale.
func (p *recorder) estimate(dst slot, t triangle, i int, z run, scale slot) {
	p.Dot(dst, sum{A: t.w.row(i).From(i), B: z.From(i), Plus: t.w.cols - i, Scale: scale})
}
