package lanes

// gram returns the matrix of inner products conj(x(i))·x(j), where the run x(i)
// is zero outside the elements from skip(i) to n-1.
func (p *recorder) gram(size int, x func(i int) run, skip func(i int) int, n int) matrix {
	g := p.matrix(size, size)
	for j := range size {
		from := skip(j)
		p.Norm(g.at(j, j), sum{A: x(j).From(from), Plus: n - from})
		for i := range j {
			p.DotConj(g.at(i, j), sum{A: x(i).From(from), B: x(j).From(from), Plus: n - from})
			p.Conj(g.at(j, i), g.at(i, j))
		}
	}
	return g
}

// deflate orders the indices of the Hermitian matrix g. At each stage it takes
// the least diagonal entry, and goes on with the Schur complement of that
// entry. The order fills from the end if backwards.
//
// Lanes cannot swap rows cheaply, so all stay in place, and only the column
// that a stage takes is brought up to date.
func (p *recorder) deflate(g matrix, backwards bool) (order run) {
	n := g.rows
	order = p.Slots(n)
	remaining, taken, weights := p.Slots(n), p.matrix(n, n), p.Slots(n)
	pivot, whole, root, inverse := p.Slot(), p.Slot(), p.Slot(), p.Slot()
	diagonal := run{First: g.first, Step: slot(n + 1)}
	for i := range n {
		p.Norm(remaining.At(i), sum{Start: diagonal.At(i)})
	}
	for stage := range n {
		k, search := order.At(stage), remaining
		if backwards {
			k, search = order.At(n-1-stage), run{First: remaining.At(n - 1), Step: -1}
		}
		p.Least(k, pivot, search, n)
		if stage == n-1 {
			break
		}
		p.Select(whole, diagonal, n, k)
		p.Pivot(root, inverse, pivot, whole, p.tolerance)
		for t := range stage {
			p.Select(weights.At(t), taken.row(t), n, k)
		}
		for i := range n {
			entry := taken.at(stage, i)
			p.Select(entry, g.row(i), n, k)
			p.DotConj(entry, sum{Start: entry, A: weights, B: taken.col(i), Minus: stage, Scale: inverse})
			p.Norm(remaining.At(i), sum{Start: remaining.At(i), A: run{First: entry}, Minus: 1})
		}
	}
	return order
}

// permute sets column j of dst to column order[j] of a.
func (p *recorder) permute(dst, a matrix, order run) {
	for j := range a.cols {
		for i := range a.rows {
			p.Select(dst.at(i, j), a.row(i), a.cols, order.At(j))
		}
	}
}
