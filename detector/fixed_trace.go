package detector

import (
	"cmp"
	"fmt"
	"slices"
)

// FixedMatrix is the words of one register bank, row by row. Entry i has the
// value (Re[i] + Im[i]·√-1) / 2^Fraction.
type FixedMatrix struct {
	Rows, Cols int
	// WordLength counts the bits of a word, and Fraction those below the binary point.
	WordLength, Fraction int
	Re, Im               []int32
}

// Hex returns a line for each entry with its real and its imaginary word in
// two's complement, as Verilog's $readmemh reads them.
func (m FixedMatrix) Hex() string {
	bits := min(max(m.WordLength, 1), 32)
	mask := ^uint32(0) >> (32 - bits)
	var text []byte
	for i := range min(len(m.Re), len(m.Im)) {
		text = fmt.Appendf(text, "%0[1]*[2]x %0[1]*[3]x\n", (bits+3)/4, uint32(m.Re[i])&mask, uint32(m.Im[i])&mask)
	}
	return string(text)
}

// FixedTrace is what each stage of a [FixedSIC] stores for one vector. R, Q and
// L hold their lower triangles, with zeros above.
//
// In the formulas, ⟨x⟩ is x rounded and stored, and * conjugates.
type FixedTrace struct {
	// The inputs: H, Y, N0 in R's format, and the points by label in Z's.
	H, Y, N0, Points FixedMatrix

	// R is the correlator's ⟨HᴴH + N0·I⟩.
	R FixedMatrix

	// FirstL and FirstD factor R in the natural order, as L and D do later. They
	// and Q are empty if Unordered is set.
	FirstL, FirstD FixedMatrix

	// Q holds what the comparator sees, from Tx×Tx down to 2×2. Column j of the
	// first is the inverse of R: v[j] = 1 and v[i] = ⟨-Σ L[i,k]·v[k]⟩ in L's
	// format, then Q[i,j] = ⟨⟨v[i]/D[i]⟩ - Σ L[k,i]*·Q[k,j]⟩ over k > i. The least
	// diagonal entry, or the last of equal ones, swaps with the last place m, and
	// the next is ⟨Q[i,j] - Q[i,m]·Q[m,j]/Q[m,m]⟩. Diagonals are kept real.
	Q []FixedMatrix

	// Order lists the streams by place. The last is detected first, and the
	// fields from L to Estimate are in this order.
	Order []int

	// L and D factor the reordered R. For row m, w[i] = ⟨R[i,m] - Σ L[i,k]·w[k]⟩
	// in R's format, L[m,i] = ⟨w[i]*/D[i]⟩ and D[m] = ⟨R[m,m] - Σ L[m,k]·w[k]⟩,
	// kept real and at least its last bit.
	L, D FixedMatrix

	// F has a nulling vector in each row. For antenna a, u[i] = ⟨H[a,i]* - Σ
	// L[i,k]·u[k]⟩ in H's format, and F[i,a] = ⟨u[i]/D[i]⟩.
	F FixedMatrix

	// Z is ⟨F·Y⟩, and T[i] is ⟨Z[i] - Σ L[k,i]*·x[k]⟩ over the points x decided
	// before. The slicer takes Estimate, which is ⟨T·D/(D - N0)⟩, or T if Biased
	// is set. Ties go to the higher level of a grid, or else to the lower label.
	Z, T, Estimate FixedMatrix

	// Labels are the decisions, as Detect returns them.
	Labels []int

	// Overflows counts the words that saturated or wrapped.
	Overflows int
}

// Trace detects one vector y on one channel h, and returns every stage's values.
func (d *FixedSIC) Trace(h, y []complex128, n0 float64) (*FixedTrace, error) {
	if err := d.made(); err != nil {
		return nil, err
	}
	if len(h) != d.tx*d.rx || len(y) != d.rx {
		return nil, arg.Errorf("h and y have lengths %d and %d, want %d and %d for one vector", len(h), len(y), d.tx*d.rx, d.rx)
	}
	if err := cmp.Or(arg.Samples("h", h), arg.Samples("y", y), arg.N0(n0)); err != nil {
		return nil, err
	}
	p, b, t := d.path, &d.scratch, &FixedTrace{Labels: make([]int, d.tx)}
	p.trace, p.overflows = t, 0
	defer func() { p.trace = nil }()
	p.reserve(b, 1, n0)
	t.T, t.Estimate = p.dump(p.z, 1, b.z), p.dump(p.z, 1, b.z) // noteStage fills them
	p.preprocess(b, 0, h)
	p.detect(t.Labels, b, 0, y)

	c := p.factors(b, 0)
	t.H, t.Y, t.Points = p.dump(p.h, d.tx, b.h), p.dump(p.y, 1, b.y), p.dump(p.points, 1, b.z)
	t.N0 = p.dump([]fixedPair{{re: b.n0}}, 1, b.r)
	t.R = p.dumpLower(d.tx, b.r, func(i, j int) fixedPair { return p.r[i*d.tx+j] })
	t.L, t.D = p.dumpFactors(b, c)
	t.F, t.Z = p.dump(c.f, d.rx, b.f), p.dump(p.z, 1, b.z)
	t.Order, t.Overflows = slices.Clone(c.order), p.overflows
	return t, nil
}

func (p *fixedPath) dump(words []fixedPair, cols, fraction int) FixedMatrix {
	m := FixedMatrix{len(words) / cols, cols, p.bits, fraction, make([]int32, len(words)), make([]int32, len(words))}
	for i, w := range words {
		m.set(i, w)
	}
	return m
}

func (m FixedMatrix) set(i int, w fixedPair) { m.Re[i], m.Im[i] = int32(w.re), int32(w.im) }

func (p *fixedPath) dumpLower(n, fraction int, entry func(i, j int) fixedPair) FixedMatrix {
	words := make([]fixedPair, n*n)
	for i := range n {
		for j := range i + 1 {
			words[i*n+j] = entry(i, j)
		}
	}
	return p.dump(words, n, fraction)
}

func (p *fixedPath) dumpFactors(b *fixedBank, c fixedFactors) (l, d FixedMatrix) {
	n := p.tx
	l = p.dumpLower(n, b.l, func(i, j int) fixedPair { return c.l[i*n+j] })
	d = p.dump(make([]fixedPair, n), 1, b.r)
	for i := range n {
		d.set(i, c.l[i*n+i])
		l.set(i*n+i, fixedPair{re: 1 << b.l})
	}
	return l, d
}

func (p *fixedPath) noteFirstFactors(b *fixedBank, c fixedFactors) {
	if p.trace != nil {
		p.trace.FirstL, p.trace.FirstD = p.dumpFactors(b, c)
	}
}

func (p *fixedPath) noteQ(b *fixedBank, order []int) {
	if p.trace != nil {
		q := p.dumpLower(len(order), b.q, func(i, j int) fixedPair { return p.q[order[i]*p.tx+order[j]] })
		p.trace.Q = append(p.trace.Q, q)
	}
}

func (p *fixedPath) noteStage(m int, t, estimate fixedPair) {
	if p.trace != nil {
		p.trace.T.set(m, t)
		p.trace.Estimate.set(m, estimate)
	}
}
