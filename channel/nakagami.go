package channel

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/internal/buf"
)

const (
	maxNakagamiCells = 1 << 18
	// maxCorrelatedCells bounds the cells that are drawn together.
	maxCorrelatedCells = 1024
)

// NakagamiConfig describes a [Nakagami] channel. A cell is one tone on one
// branch, and cells are listed tone by tone: tone·Branches + branch.
type NakagamiConfig struct {
	// Branches counts the diversity branches, up to 1024, and Tones the
	// frequencies that each carries. Both default to 1, and there may be 2¹⁸
	// cells.
	Branches, Tones int

	// M is the fading figure, 0.5 to 1e6, and Power the mean power, 1e-30 to
	// 1e30. Each holds one value for all cells, one for each branch, or one for
	// each cell. Both default to 1, which is Rayleigh fading.
	M, Power []float64

	// Correlation holds the correlation coefficients of the powers |h|². With
	// a row for each branch it holds within every tone, and tones are
	// independent. It may also have a row for each cell, up to 1024. Nil makes
	// all cells independent. The work to factor it is limited, to that for
	// about 400 correlated branches.
	Correlation *mat.SymDense
}

// Nakagami is flat Nakagami-m fading on several tones and diversity branches.
// Each cell's power is gamma distributed, and its phase is uniform and
// independent of all else. It never changes, and goroutines may share it.
//
// Powers are correlated as in Ghareeb, "Noncoherent MT-MFSK Signals With
// Diversity Reception in Arbitrarily Correlated and Unbalanced Nakagami-m
// Fading Channels" (2005), Section II-C: a power is a sum of 2m squared
// Gaussians, and the nth Gaussians of two cells are correlated. So cells that
// are linked by correlation share one layer of their least m, those with more
// share a layer of the step to the next m, and so on. The layers are drawn
// exactly, also where 2m is no integer, provided that for each
//
//   - twice its step is an integer or exceeds its correlation's rank less one
//     (Bartlett's decomposition), or
//   - its correlation is that of a Markov chain or tree, or of one common
//     cause. That covers any two cells, and equal or exponential correlation
//     with equal m.
//
// [NewNakagami] refuses all else, and never approximates.
type Nakagami struct {
	branches, tones int
	correlation     *mat.SymDense
	// groups fade independently: one for each tone, or one for all.
	groups []*nakagamiGroup
	// work bounds the multiplications in one draw of all cells.
	work float64
}

// NewNakagami returns a Nakagami-m fading channel.
func NewNakagami(cfg NakagamiConfig) (*Nakagami, error) {
	n := &Nakagami{branches: cmp.Or(cfg.Branches, 1), tones: cmp.Or(cfg.Tones, 1)}
	if err := arg.Antennas("Branches", n.branches); err != nil {
		return nil, err
	}
	if err := arg.Range("Tones", n.tones, 1, maxNakagamiCells/n.branches); err != nil {
		return nil, err
	}
	m, errM := n.perCell("M", cfg.M, 0.5, 1e6)
	power, errPower := n.perCell("Power", cfg.Power, 1e-30, 1e30)
	if err := cmp.Or(errM, errPower, n.setCorrelation(cfg.Correlation)); err != nil {
		return nil, err
	}

	size := n.branches
	if n.correlation != nil {
		size = n.correlation.SymmetricDim()
	}
	var group *nakagamiGroup
	var budget factorBudget
	for first := 0; first < len(m); first += size {
		m, power := m[first:first+size], power[first:first+size]
		if group == nil || !slices.Equal(m, group.m) || !slices.Equal(power, group.power) {
			var err error
			if group, err = newNakagamiGroup(m, power, n.correlation, &budget); err != nil {
				return nil, err
			}
			if size == n.branches {
				if group.total, err = group.totalPower(func(int) bool { return true }, &budget); err != nil {
					return nil, err
				}
			}
		}
		n.groups, n.work = append(n.groups, group), n.work+group.work
	}
	return n, nil
}

// perCell checks values and repeats them for every cell.
func (n *Nakagami) perCell(name string, values []float64, lo, hi float64) ([]float64, error) {
	cells := n.tones * n.branches
	switch len(values) {
	case 0:
		values = []float64{1}
	case 1, n.branches, cells:
	default:
		return nil, arg.Errorf("%s has length %d, want 1, %d (the branches) or %d (the cells)", name, len(values), n.branches, cells)
	}
	for i, v := range values {
		if !(v >= lo && v <= hi) {
			if len(values) > 1 {
				name = fmt.Sprintf("%s[%d]", name, i)
			}
			return nil, arg.Float(name, v, lo, hi)
		}
	}
	return slices.Repeat(values, cells/len(values)), nil
}

func (n *Nakagami) made() error { return arg.Made(n != nil && n.branches > 0, "Nakagami") }

// Branches returns the number of branches, or 0 for a nil or zero Nakagami.
func (n *Nakagami) Branches() int {
	if n == nil {
		return 0
	}
	return n.branches
}

// Tones returns the number of tones, or 0 for a nil or zero Nakagami.
func (n *Nakagami) Tones() int {
	if n == nil {
		return 0
	}
	return n.tones
}

// checkDraws bounds the memory and the work of count draws.
func (n *Nakagami) checkDraws(count int, src rand.Source) error {
	if err := cmp.Or(arg.Size("dst", count, n.tones*n.branches), arg.Source(src)); err != nil {
		return err
	}
	return arg.Range("the number of draws", count, 0, int(min(0x1p34/n.work, math.MaxInt32)))
}

// Draw returns count independent draws of the gains of all cells, each a
// row-major matrix of Tones rows and Branches columns. With one tone, that is a
// batch of channels from one antenna to Branches antennas.
func (n *Nakagami) Draw(dst []complex128, count int, src rand.Source) ([]complex128, error) {
	if err := n.made(); err != nil {
		return nil, err
	}
	if err := n.checkDraws(count, src); err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, count*n.tones*n.branches)
	scratch := nakagamiScratch{pool: gaussianPool{src: src}}
	rest := dst
	for range count {
		for _, group := range n.groups {
			rest = rest[copy(rest, group.draw(&scratch)):]
		}
	}
	return dst, nil
}

// Fade returns what each branch receives, without noise. x holds the amplitudes
// of all tones for one symbol after another, and each symbol fades
// independently. Gains are drawn only where they matter, so silent tones cost
// little.
func (n *Nakagami) Fade(dst [][]complex128, x []complex128, src rand.Source) ([][]complex128, error) {
	if err := n.made(); err != nil {
		return nil, err
	}
	if err := cmp.Or(arg.Multiple("x", len(x), n.tones), n.checkDraws(len(x)/n.tones, src), arg.Samples("x", x)); err != nil {
		return nil, err
	}
	dst = buf.Rows(dst, n.branches, len(x))
	if err := arg.SignalApart(dst, "x", [][]complex128{x}); err != nil {
		return nil, err
	}
	for _, row := range dst {
		clear(row)
	}
	scratch := nakagamiScratch{pool: gaussianPool{src: src}}
	joint := len(n.groups) == 1
	for start := 0; start < len(x); start += n.tones {
		var gains []complex128
		for tone, amplitude := range x[start : start+n.tones] {
			if (math.Float64bits(real(amplitude))|math.Float64bits(imag(amplitude)))<<1 == 0 {
				continue
			}
			first := 0
			if !joint {
				gains = n.groups[tone].draw(&scratch)
			} else if first = tone * n.branches; gains == nil {
				gains = n.groups[0].draw(&scratch)
			}
			for branch, row := range dst {
				row[start+tone] = gains[first+branch] * amplitude
			}
		}
	}
	return dst, nil
}
