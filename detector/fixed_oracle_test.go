package detector_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/internal/testkit"
)

// This file follows the formulas in the documentation of FixedTrace, in exact
// rational arithmetic.

type rational struct{ re, im *big.Rat }

func rationalOf(v complex128) rational {
	return rational{new(big.Rat).SetFloat64(real(v)), new(big.Rat).SetFloat64(imag(v))}
}

func (a rational) plus(b, c complex128) rational { // a + b·c
	u, v := rationalOf(b), rationalOf(c)
	mul := func(x, y *big.Rat) *big.Rat { return new(big.Rat).Mul(x, y) }
	re, im := mul(u.re, v.re), mul(u.re, v.im)
	re.Sub(re, mul(u.im, v.im))
	im.Add(im, mul(u.im, v.re))
	return rational{re.Add(re, a.re), im.Add(im, a.im)}
}

// over divides by d, or by the last bit of its format if that is more.
func (a rational) over(d complex128, format detector.FixedMatrix) rational {
	by := new(big.Rat).SetFloat64(max(real(d), math.Ldexp(1, -format.Fraction)))
	return rational{new(big.Rat).Quo(a.re, by), new(big.Rat).Quo(a.im, by)}
}

type wordRules detector.FixedSICConfig

func (w wordRules) part(v *big.Rat, fraction int) float64 {
	floor, rest := new(big.Int).DivMod(new(big.Int).Lsh(v.Num(), uint(fraction)), v.Denom(), new(big.Int))
	if side := rest.Lsh(rest, 1).Cmp(v.Denom()); w.Rounding != detector.RoundDown &&
		(side > 0 || side == 0 && (w.Rounding == detector.RoundHalfUp || floor.Bit(0) == 1)) {
		floor.Add(floor, big.NewInt(1))
	}
	half := big.NewInt(1 << (w.WordLength - 1))
	if w.Wrap {
		floor.Add(floor, half).Mod(floor, big.NewInt(1<<w.WordLength)).Sub(floor, half)
	}
	word, _ := floor.Float64()
	limit, _ := half.Float64()
	return math.Ldexp(min(max(word, -limit), limit-1), -fraction)
}

func (w wordRules) store(v rational, format detector.FixedMatrix) complex128 {
	return complex(w.part(v.re, format.Fraction), w.part(v.im, format.Fraction))
}

// less stores b - Σ l·v over k from lo up to hi.
func (w wordRules) less(b complex128, l, v []complex128, lo, hi int, format detector.FixedMatrix) complex128 {
	if lo >= hi {
		return b
	}
	sum := rationalOf(b)
	for k := lo; k < hi; k++ {
		sum = sum.plus(-l[k], v[k])
	}
	return w.store(sum, format)
}

func wordValues(m detector.FixedMatrix) testkit.Matrix {
	return testkit.Fill(m.Rows, m.Cols, func(i, j int) complex128 {
		return complex(math.Ldexp(float64(m.Re[i*m.Cols+j]), -m.Fraction), math.Ldexp(float64(m.Im[i*m.Cols+j]), -m.Fraction))
	})
}

func flipped(v complex128) complex128 { return complex(real(v), -imag(v)) }

// mirrored returns the Hermitian matrix of a lower triangle, reordered.
func mirrored(lower testkit.Matrix, order []int) testkit.Matrix {
	return testkit.Fill(len(order), len(order), func(i, j int) complex128 {
		if order[i] < order[j] {
			return flipped(lower[order[j]][order[i]])
		}
		return lower[order[i]][order[j]]
	})
}

func naturalOrder(n int) (order []int) {
	for i := range n {
		order = append(order, i)
	}
	return order
}

func sameWord(t *rapid.T, want, got complex128, stage string) {
	if want != got {
		t.Fatalf("%s holds %v, want %v", stage, got, want)
	}
}

func (w wordRules) checkFactors(t *rapid.T, r testkit.Matrix, lWords, dWords detector.FixedMatrix) {
	l, d, v := wordValues(lWords), wordValues(dWords).Flat(), make([]complex128, w.Tx)
	for m := range w.Tx {
		for i := range m {
			v[i] = w.less(r[i][m], l[i], v, 0, i, dWords)
			sameWord(t, w.store(rationalOf(flipped(v[i])).over(d[i], dWords), lWords), l[m][i], "L")
		}
		sameWord(t, complex(max(real(w.less(r[m][m], l[m], v, 0, m, dWords)), math.Ldexp(1, -dWords.Fraction)), 0), d[m], "D")
	}
}

func (w wordRules) checkOrder(t *rapid.T, tr *detector.FixedTrace) {
	n, order := w.Tx, naturalOrder(w.Tx)
	require.Len(t, tr.Q, n-1)
	if n == 1 {
		return
	}
	l, d, q := wordValues(tr.FirstL), wordValues(tr.FirstD).Flat(), wordValues(tr.Q[0])
	entry := func(want, got complex128, diagonal bool) {
		if diagonal {
			want = complex(real(want), 0)
		}
		sameWord(t, want, got, "Q")
	}
	for j := range n {
		v, column := make([]complex128, n), q.Columns([]int{j}).Flat()
		v[j] = 1
		for i := j; i < n; i++ {
			v[i] = w.less(v[i], l[i], v, j, i, tr.L)
			entry(w.less(w.store(rationalOf(v[i]).over(d[i], tr.D), tr.Q[0]), l.H()[i], column, i+1, n, tr.Q[0]), q[i][j], i == j)
		}
	}
	for k, words := range tr.Q {
		m, least, q := n-1-k, 0, wordValues(words)
		for i := range m + 1 {
			if real(q[i][i]) <= real(q[least][least]) {
				least = i
			}
		}
		swap := naturalOrder(m + 1)
		swap[least], swap[m], order[least], order[m] = m, least, order[m], order[least]
		q = mirrored(q, swap)
		pivot := complex(max(real(q[m][m]), math.Ldexp(1, -words.Fraction)), 0)
		for i := 0; i < m && m > 1; i++ {
			for j, got := range wordValues(tr.Q[k+1])[i][:i+1] {
				entry(w.store(rationalOf(0).plus(q[i][j], pivot).plus(-q[i][m], q[m][j]).over(pivot, words), words), got, i == j)
			}
		}
	}
	require.Equal(t, order, tr.Order)
}

func (w wordRules) checkDetection(t *rapid.T, tr *detector.FixedTrace) {
	h, l, f := wordValues(tr.H).Columns(tr.Order), wordValues(tr.L), wordValues(tr.F)
	d, y, points := wordValues(tr.D).Flat(), wordValues(tr.Y).Flat(), wordValues(tr.Points).Flat()
	u, x := make([]complex128, w.Tx), make([]complex128, w.Tx)
	for a := range w.Rx {
		for i := range u {
			u[i] = w.less(flipped(h[a][i]), l[i], u, 0, i, tr.H)
			sameWord(t, w.store(rationalOf(u[i]).over(d[i], tr.D), tr.F), f[i][a], "F")
		}
	}
	for i := w.Tx - 1; i >= 0; i-- {
		sum := rationalOf(0)
		for a := range y {
			sum = sum.plus(f[i][a], y[a])
		}
		v := w.store(sum, tr.Z)
		sameWord(t, v, wordValues(tr.Z)[i][0], "Z")
		v = w.less(v, l.H()[i], x, i+1, w.Tx, tr.Z)
		sameWord(t, v, wordValues(tr.T)[i][0], "T")
		if !w.Biased {
			v = w.store(rationalOf(0).plus(v, d[i]).over(d[i]-wordValues(tr.N0)[0][0], tr.D), tr.Z)
		}
		sameWord(t, v, wordValues(tr.Estimate)[i][0], "Estimate")
		x[i] = points[tr.Labels[tr.Order[i]]]
		require.False(t, slices.ContainsFunc(points, func(p complex128) bool { return square(v-p) < square(v-x[i])*(1-1e-14) }), "slicer")
	}
}

func TestFixedStagesFollowTheirFormulasExactly(t *testing.T) {
	testkit.Property(t, func(t *rapid.T, r *rand.Rand) {
		w := wordRules{
			Config: detector.Config{
				Tx: 1 + r.IntN(4), Rx: 1 + r.IntN(5), Constellation: alphabets[r.IntN(len(alphabets))],
				Unordered: r.IntN(5) == 0, Biased: r.IntN(3) == 0,
			},
			WordLength: []int{4 + r.IntN(29), 32}[r.IntN(3)/2], Rounding: detector.Rounding(r.IntN(3)), Wrap: r.IntN(3) == 0,
		}
		h, y := testkit.Gaussian(r, w.Tx*w.Rx), testkit.Gaussian(r, w.Rx)
		gain := complex(rapid.SampledFrom([]float64{1, 1, 1, 0, 1e-3, 30, 1e4, 1e30}).Draw(t, "gain"), 0)
		for i := range h {
			h[i], y[i%w.Rx] = h[i]*gain, y[i%w.Rx]*(1+complex(min(real(gain), 9), 0))/2
		}
		n0 := rapid.SampledFrom([]float64{0.01, 0, 1e-6, 1, 500, 1e60}).Draw(t, "n0")
		d := testkit.Must(detector.NewFixedSIC(detector.FixedSICConfig(w)))
		tr := testkit.Must(d.Trace(h, y, n0))
		require.Equal(t, testkit.Must(d.Detect(nil, h, y, n0)), tr.Labels)

		for i, words := range []detector.FixedMatrix{tr.H, tr.Y, tr.N0} {
			for k, got := range wordValues(words).Flat() {
				sameWord(t, w.store(rationalOf([][]complex128{h, y, {complex(n0, 0)}}[i][k]), words), got, "an input")
			}
		}
		channel, gram := wordValues(tr.H), wordValues(tr.R)
		for i := range w.Tx {
			for j := range i + 1 {
				sum := rationalOf(testkit.Identity(w.Tx, wordValues(tr.N0)[0][0])[i][j])
				for _, row := range channel {
					sum = sum.plus(flipped(row[i]), row[j])
				}
				sameWord(t, w.store(sum, tr.R), gram[i][j], "R")
			}
		}
		if !w.Unordered {
			w.checkFactors(t, mirrored(gram, naturalOrder(w.Tx)), tr.FirstL, tr.FirstD)
			w.checkOrder(t, tr)
		}
		w.checkFactors(t, mirrored(gram, tr.Order), tr.L, tr.D)
		w.checkDetection(t, tr)
	})
}
