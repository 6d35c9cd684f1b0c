package equalizer

import (
	"math"
	"math/bits"
	"math/cmplx"

	"github.com/baseband/baseband/internal/buf"
)

// A toneChoice is one tone for every stream, after a path.
type toneChoice struct {
	cost   float64
	parent int
	labels int // stream 0 in the lowest bits
}

// A toneSearch finds the best few of the tones^tx choices of one symbol time,
// exactly. The cost of a choice x is xᴴRx - 2·Re(xᴴu), a term for each stream
// and one for each pair of streams. The search first moves cost between the
// terms until no pair's is negative. A partial sum is then a close lower bound,
// which prunes all but a few branches.
type toneSearch struct {
	tx, tones, bits, keep int
	products              []complex128 // R, [wave][wave]

	best       []toneChoice // so far, in order
	operations int64

	single []float64 // [stream][label]
	pairs  []float64 // [earlier stream's wave][later stream's wave]
	level  []float64 // [stream][label]: the costs below the current branch
	branch []int     // the wave chosen for each stream
	parent int
}

func newToneSearch(tx, tones, keep int) *toneSearch {
	waves := tx * tones
	return &toneSearch{
		tx: tx, tones: tones, bits: bits.TrailingZeros(uint(tones)), keep: keep,
		best:   make([]toneChoice, 0, keep),
		single: make([]float64, waves), pairs: make([]float64, (waves-tones)*waves),
		level: make([]float64, waves), branch: make([]int, tx),
	}
}

func (s *toneSearch) setProducts(products []complex128) { s.products = products }

func (s *toneSearch) label(c toneChoice, t int) int { return c.labels >> (t * s.bits) & (s.tones - 1) }

// energy returns xᴴRx for one replica of each stream.
func (s *toneSearch) energy(x []fskReplica) (sum float64) {
	for u, late := range x {
		row := s.products[(u*s.tones+late.label)*len(s.single):]
		for t, early := range x {
			sum += real(cmplx.Conj(early.phase) * row[t*s.tones+early.label] * late.phase)
		}
	}
	s.operations += int64(3 * s.tx * s.tx)
	return sum
}

// extend offers to best every choice after a path of the given cost, each
// stream starting at its phase.
func (s *toneSearch) extend(parent int, cost float64, u, phases []complex128) {
	m, waves := s.tones, len(s.single)
	for t, phase := range phases {
		for w := t * m; w < (t+1)*m; w++ {
			s.single[w] = real(s.products[w*waves+w]) - 2*(real(phase)*real(u[w])+imag(phase)*imag(u[w]))
		}
	}
	for late := s.tx - 1; late > 0; late-- {
		shares := s.level[:m] // of the late stream's own cost, for each earlier stream
		for i, v := range s.single[late*m:][:m] {
			shares[i] = v / float64(late)
		}
		for early := range late {
			turn := 2 * phases[early] * cmplx.Conj(phases[late])
			for w := early * m; w < (early+1)*m; w++ {
				products, pairs := s.products[w*waves+late*m:][:len(shares)], s.pairs[w*waves+late*m:][:len(shares)]
				least := math.MaxFloat64
				for i, share := range shares {
					pairs[i] = share + real(turn*products[i])
					least = min(least, pairs[i])
				}
				for i := range pairs {
					pairs[i] -= least
				}
				s.single[w] += least
			}
		}
	}
	s.operations += int64(2*waves + 3*waves*(waves-m)/2)
	s.parent = parent
	for i, v := range s.single[:m] {
		s.level[i] = cost + v
	}
	s.descend(0, 0)
}

// descend tries each tone of stream t, whose costs are in level: the cheapest
// first, so that the bound tightens early.
func (s *toneSearch) descend(t, labels int) {
	m, waves := s.tones, len(s.single)
	costs, cheapest := s.level[t*m:][:m], 0
	for i, cost := range costs {
		if cost < costs[cheapest] {
			cheapest = i
		}
	}
	for i := range costs {
		label := i ^ cheapest
		cost, chosen := costs[label], labels|label<<(t*s.bits)
		switch {
		case len(s.best) == s.keep && cost >= s.best[s.keep-1].cost:
			if i == 0 {
				return
			}
		case t == s.tx-1:
			s.admit(toneChoice{cost, s.parent, chosen})
		default:
			s.branch[t] = t*m + label
			next := s.level[(t+1)*m:][:m]
			for j := range next {
				next[j] = cost
			}
			for _, w := range s.branch[:t+1] {
				for j, v := range s.pairs[w*waves+(t+1)*m:][:len(next)] {
					next[j] += v
				}
			}
			s.operations += int64((t + 1) * m)
			s.descend(t+1, chosen)
		}
	}
}

// admit puts a choice in its place among the best.
func (s *toneSearch) admit(c toneChoice) {
	s.best = buf.Resize(s.best, min(len(s.best)+1, s.keep))
	i := len(s.best) - 1
	for ; i > 0 && s.best[i-1].cost > c.cost; i-- {
		s.best[i] = s.best[i-1]
	}
	s.best[i] = c
}
