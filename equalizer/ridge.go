package equalizer

import (
	"math"
	"math/cmplx"

	"github.com/baseband/baseband/internal/buf"
)

// A ridgeFit solves (G + ρI)·w = Aᴴy with G = AᴴA, for weights w of unit power.
// With ρ = n0 that is LMMSE, and with ρ just above rounding it is least squares.
type ridgeFit struct {
	n, rank int
	gram    []complex128 // G, n×n
	metric  []complex128 // Q, rank×rank: each run of rank weights is scored by wᴴQw
	floor   float64      // the least ρ
	ridge   float64      // ρ as factored; 0 for none
	factor  []complex128

	// With S = (G + ρI)⁻¹, these are the mean scores of ρS and of (ρS)².
	scored      bool
	once, twice float64
	column      []complex128
}

func newRidgeFit(gram []complex128, n int, metric []complex128, rank int) *ridgeFit {
	f := &ridgeFit{n: n, rank: rank, gram: gram, metric: metric, floor: 1e-200}
	for i := range n {
		f.floor = max(f.floor, 1e-14*float64(n)*real(gram[i*n+i]))
	}
	return f
}

func (f *ridgeFit) factorize(ridge float64) error {
	if ridge = max(ridge, f.floor); ridge == f.ridge {
		return nil
	}
	n := f.n
	f.ridge, f.scored, f.factor = 0, false, append(f.factor[:0], f.gram...)
	for i := range n {
		row := f.factor[i*n:][:i+1]
		row[i] += complex(ridge, 0)
		for j := range row {
			for k, v := range f.factor[j*n:][:j] {
				row[j] -= row[k] * cmplx.Conj(v)
			}
			if j < i {
				row[j] /= f.factor[j*n+j]
			}
		}
		if !(real(row[i]) > 0) {
			return arg.Errorf("the pilots' Gram matrix is singular")
		}
		row[i] = complex(math.Sqrt(real(row[i])), 0)
	}
	f.ridge = ridge
	return nil
}

// solve replaces each run of n values in b by its solution.
func (f *ridgeFit) solve(b []complex128) error {
	n := f.n
	for ; len(b) > 0; b = b[n:] {
		for i := range n {
			for k, v := range f.factor[i*n:][:i] {
				b[i] -= v * b[k]
			}
			b[i] /= f.factor[i*n+i]
		}
		for i := n - 1; i >= 0; i-- {
			b[i] /= f.factor[i*n+i]
			for k, v := range f.factor[i*n:][:i] {
				b[k] -= cmplx.Conj(v) * b[i]
			}
		}
	}
	return nil
}

// meanSquaredError scores the error's covariance, S·(ρ²I + n0·G)·S.
func (f *ridgeFit) meanSquaredError(n0 float64) (float64, error) {
	if !f.scored {
		if err := f.score(); err != nil {
			return 0, err
		}
	}
	return min(max(f.twice+n0/f.ridge*max(f.once-f.twice, 0), 0), math.MaxFloat64), nil
}

func (f *ridgeFit) score() error {
	f.once, f.twice, f.column = 0, 0, buf.Resize(f.column, f.n)
	share := float64(f.rank) / float64(f.n)
	for j := range f.n {
		clear(f.column)
		f.column[j] = complex(f.ridge, 0)
		if err := f.solve(f.column); err != nil {
			return err
		}
		for i, left := range f.column {
			var sum complex128
			for k, v := range f.column[i-i%f.rank:][:f.rank] {
				sum += f.metric[i%f.rank*f.rank+k] * v
			}
			f.twice += share * real(cmplx.Conj(left)*sum)
			if i == j {
				f.once += share * real(sum)
			}
		}
	}
	f.scored = true
	return nil
}

// missed returns the share of the score that the fit loses without noise.
func (f *ridgeFit) missed() float64 {
	var total float64
	for i := range f.rank {
		total += real(f.metric[i*f.rank+i])
	}
	if f.factorize(0) != nil || f.score() != nil || !(total > 0) {
		return 1
	}
	return f.once / total
}
