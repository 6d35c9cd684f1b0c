package detector

import (
	"math"

	"github.com/baseband/baseband/internal/buf"
)

// fixedPath is the datapath of [FixedSIC]. Step numbers are the report's.
type fixedPath struct {
	link
	fixedALU
	ordered, biased bool
	peak            float64 // the constellation's largest coordinate
	points          []fixedPair

	// The register file. r and q are Hermitian, and in the streams' own order.
	h, y, r, q, column, z []fixedPair

	trace *FixedTrace // if set, it takes each stage's values
}

// A fixedBank holds what detection needs of some channels.
type fixedBank struct {
	fixedFormats
	count int
	n0    int64
	order []int
	words []fixedPair
}

// fixedFactors is one channel of a bank, with its streams in the order.
type fixedFactors struct {
	order []int
	l     []fixedPair // L below the diagonal, D on it and Lᴴ above it
	f     []fixedPair // Fᴴ
}

func newFixedPath(l link, cfg FixedSICConfig) *fixedPath {
	registers := func(n int) []fixedPair { return make([]fixedPair, n) }
	p := &fixedPath{
		link: l, fixedALU: fixedALU{bits: cfg.WordLength, rounding: cfg.Rounding, wrap: cfg.Wrap},
		ordered: !cfg.Unordered, biased: cfg.Biased, points: registers(len(l.alphabet.Points)),
		h: registers(l.rx * l.tx), y: registers(l.rx), r: registers(l.tx * l.tx), q: registers(l.tx * l.tx),
		column: registers(l.tx), z: registers(l.tx),
	}
	for _, v := range l.alphabet.Points {
		p.peak = max(p.peak, math.Abs(real(v)), math.Abs(imag(v)))
	}
	// The points are constants, which cost nothing to round well.
	rom := fixedALU{bits: cfg.WordLength, rounding: RoundHalfEven}
	rom.load(p.points, l.alphabet.Points, newFixedFormats(l, cfg.WordLength, p.peak, 0).z)
	return p
}

func (p *fixedPath) reserve(b *fixedBank, count int, n0 float64) {
	b.fixedFormats, b.count = newFixedFormats(p.link, p.bits, p.peak, n0), count
	b.n0 = p.quantise(n0, b.r)
	b.order, b.words = buf.Resize(b.order, count*p.tx), buf.Resize(b.words, count*p.tx*(p.tx+p.rx))
}

func (p *fixedPath) factors(b *fixedBank, i int) fixedFactors {
	n := p.tx
	words := b.words[i*n*(n+p.rx):]
	return fixedFactors{b.order[i*n:][:n], words[:n*n], words[n*n:][:n*p.rx]}
}

// substitute is the shared unit. It returns b - Σ l[k]·v[k] in the format of b
// and v, where l has the format of L.
func (p *fixedPath) substitute(b fixedPair, l, v []fixedPair, fraction int) fixedPair {
	if len(l) == 0 {
		return b
	}
	re, im := widen(b.re<<fraction), widen(b.im<<fraction)
	for k, u := range l {
		w := v[k]
		re, im = re.plus(-u.re*w.re).plus(u.im*w.im), im.plus(-u.re*w.im).plus(-u.im*w.re)
	}
	return fixedPair{p.shift(re, fraction), p.shift(im, fraction)}
}

// preprocess turns the channel h into entry i of the bank.
func (p *fixedPath) preprocess(b *fixedBank, i int, h []complex128) {
	c := p.factors(b, i)
	for m := range c.order {
		c.order[m] = m
	}
	p.load(p.h, h, b.h)
	p.correlate(b)
	if p.ordered {
		p.factor(b, c)
		p.noteFirstFactors(b, c)
		p.invert(b, c)
		p.sort(b, c.order)
	}
	p.factor(b, c)
	p.null(b, c)
}

// correlate forms R = HᴴH + n0·I (step 1).
func (p *fixedPath) correlate(b *fixedBank) {
	n, drop := p.tx, 2*b.h-b.r
	for i := range n {
		for j := range i + 1 {
			var s pairSum
			if i == j {
				s.re = wideSum{b.n0 >> (64 - drop), uint64(b.n0) << drop}
			}
			for k := range p.rx {
				s = s.plus(p.h[k*n+i].conj(), p.h[k*n+j])
			}
			v := fixedPair{p.shift(s.re, drop), p.shift(s.im, drop)}
			p.r[j*n+i], p.r[i*n+j] = v.conj(), v
		}
	}
}

// factor finds LDLᴴ of the ordered R, a row at a time (steps 2 to 6).
func (p *fixedPath) factor(b *fixedBank, c fixedFactors) {
	n, w := p.tx, p.column
	for m, stream := range c.order {
		row := c.l[m*n:]
		for i := range m {
			w[i] = p.substitute(p.r[c.order[i]*n+stream], c.l[i*n:][:i], w, b.l)
			row[i] = p.ratio(w[i].conj(), b.l, c.l[i*n+i].re)
			c.l[i*n+m] = row[i].conj()
		}
		row[m] = fixedPair{re: max(p.substitute(p.r[stream*n+stream], row[:m], w, b.l).re, 1)}
	}
}

// invert finds Q = R⁻¹, each column from the diagonal down (steps 7 to 9).
func (p *fixedPath) invert(b *fixedBank, c fixedFactors) {
	n, v := p.tx, p.column
	for j := range n {
		v[j] = fixedPair{re: 1 << b.l}
		for i := j + 1; i < n; i++ {
			v[i] = p.substitute(fixedPair{}, c.l[i*n+j:i*n+i], v[j:], b.l)
		}
		for i := n - 1; i >= j; i-- {
			scaled := p.ratio(v[i], b.q+b.r-b.l, c.l[i*n+i].re)
			v[i] = p.substitute(scaled, c.l[i*n+i+1:(i+1)*n], v[i+1:], b.l)
			p.setQ(i, j, v[i])
		}
	}
}

func (p *fixedPath) setQ(i, j int, v fixedPair) {
	if i == j {
		v.im = 0
	}
	p.q[j*p.tx+i], p.q[i*p.tx+j] = v.conj(), v
}

// sort is the comparator. It swaps the least diagonal entry of Q into the last
// place, the last of equal ones, and deflates it away (steps 10 to 12).
func (p *fixedPath) sort(b *fixedBank, order []int) {
	n := p.tx
	for m := n - 1; m > 0; m-- {
		p.noteQ(b, order[:m+1])
		least := m
		for i := m - 1; i >= 0; i-- {
			if p.q[order[i]*(n+1)].re < p.q[order[least]*(n+1)].re {
				least = i
			}
		}
		order[least], order[m] = order[m], order[least]
		if m == 1 {
			return
		}
		last := order[m]
		pivot := max(p.q[last*(n+1)].re, 1)
		for k, i := range order[:m] {
			u := p.q[i*n+last]
			for _, j := range order[:k+1] {
				s := startSum(p.q[i*n+j], pivot).plus(fixedPair{-u.re, -u.im}, p.q[last*n+j])
				p.setQ(i, j, fixedPair{p.divide(s.re, pivot), p.divide(s.im, pivot)})
			}
		}
	}
}

// null solves L·D·Fᴴ = Hᴴ for the nulling vectors (step 13).
func (p *fixedPath) null(b *fixedBank, c fixedFactors) {
	n, u := p.tx, p.column
	for k := range p.rx {
		for i, stream := range c.order {
			u[i] = p.substitute(p.h[k*n+stream].conj(), c.l[i*n:][:i], u, b.l)
			c.f[i*p.rx+k] = p.ratio(u[i], b.f+b.r-b.h, c.l[i*n+i].re)
		}
	}
}

// detect filters one vector, then cancels and slices from the last stream in
// the order to the first.
func (p *fixedPath) detect(labels []int, b *fixedBank, i int, y []complex128) {
	n, c, decided := p.tx, p.factors(b, i), p.column
	p.load(p.y, y, b.y)
	drop := b.f + b.y - b.z
	up := max(-drop, 0) // only in words too short to have fractions
	for m := n - 1; m >= 0; m-- {
		var s pairSum
		for k, f := range c.f[m*p.rx:][:p.rx] {
			s = s.plus(fixedPair{f.re << up, f.im << up}, p.y[k])
		}
		p.z[m] = fixedPair{p.shift(s.re, drop+up), p.shift(s.im, drop+up)}
		t := p.substitute(p.z[m], c.l[m*n+m+1:(m+1)*n], decided[m+1:], b.l)
		estimate := t
		if d := c.l[m*n+m].re; !p.biased {
			estimate = p.ratio(fixedPair{t.re * d, t.im * d}, 0, d-b.n0)
		}
		p.noteStage(m, t, estimate)
		label := p.slice(estimate)
		labels[c.order[m]], decided[m] = label, p.points[label]
	}
}

// slice returns the label of the stored point nearest to v. Ties go to the
// higher level of a grid, and otherwise to the lower label.
func (p *fixedPath) slice(v fixedPair) int {
	if a := p.alphabet; a.Cells != nil {
		i, j, width := 0, 0, a.Im.Levels
		for step := a.Re.Levels / 2; step > 0; step /= 2 {
			if k := (i + step) * width; 2*v.re < p.points[a.Cells[k-width]].re+p.points[a.Cells[k]].re {
				i += step
			}
		}
		for step := width / 2; step > 0; step /= 2 {
			if k := j + step; 2*v.im < p.points[a.Cells[k-1]].im+p.points[a.Cells[k]].im {
				j += step
			}
		}
		return a.Cells[i*width+j]
	}
	best, least := 0, int64(math.MaxInt64)
	for label, q := range p.points {
		if excess := q.re*(q.re-2*v.re) + q.im*(q.im-2*v.im); excess < least {
			best, least = label, excess
		}
	}
	return best
}
