package modem

import (
	"cmp"
	"fmt"
	"slices"
)

const (
	maxSteinerTones  = 1 << 12
	maxSteinerBlocks = 1 << 16
)

// Steiner is a Steiner system: blocks of Weight tones each, such that every
// pair of tones lies in exactly one block. Two blocks thus share one tone at
// most. With weight 1, each tone is a block. Tones count from 0. It never
// changes, and goroutines may share it.
type Steiner struct {
	tones, weight int
	blocks        []int // weight tones for each block
}

// NewSteiner returns a system with at least 2^bits blocks: for weight 3, 4 or 5
// and 1 to 10 bits, that of Table I in the paper cited at [MTMFSK], and for
// weight 1 and up to 12 bits that of plain MFSK. NewSteiner(3, 4) is the
// paper's Table II.
func NewSteiner(weight, bits int) (*Steiner, error) {
	if weight == 1 {
		if err := arg.Range("bits", bits, 1, 12); err != nil {
			return nil, err
		}
		blocks := make([][]int, 1<<bits)
		for tone := range blocks {
			blocks[tone] = []int{tone}
		}
		return NewSteinerFromBlocks(blocks)
	}
	if err := arg.Range("bits", bits, 1, 10); err != nil {
		return nil, err
	}
	for _, f := range steinerFamilies {
		if len(f.bases[0]) == weight && f.tones*(f.tones-1) >= weight*(weight-1)<<bits {
			return NewSteinerFromBlocks(f.blocks())
		}
	}
	return nil, arg.Errorf("weight is %d, want 1, 3, 4 or 5", weight)
}

// NewSteinerFromBlocks verifies a design of your own, with 2 to 65536 blocks of
// one size on the tones from 0 to the highest that it names, at most 4095.
func NewSteinerFromBlocks(blocks [][]int) (*Steiner, error) {
	if err := arg.Range("the number of blocks", len(blocks), 2, maxSteinerBlocks); err != nil {
		return nil, err
	}
	s := &Steiner{weight: len(blocks[0])}
	// A Steiner system has more tones than weight·(weight-1).
	if err := arg.Range("the length of blocks[0]", s.weight, 1, 64); err != nil {
		return nil, err
	}
	for i, block := range blocks {
		if len(block) != s.weight {
			return nil, arg.Errorf("blocks[%d] has %d tones, want %d as blocks[0]", i, len(block), s.weight)
		}
		if slices.Min(block) < 0 || slices.Max(block) >= maxSteinerTones {
			return nil, arg.Labels(fmt.Sprintf("blocks[%d]", i), block, maxSteinerTones)
		}
		s.tones = max(s.tones, slices.Max(block)+1)
	}
	s.blocks = slices.Concat(blocks...)
	if err := s.verify(); err != nil {
		return nil, err
	}
	return s, nil
}

// verify wants the blocks through each tone to meet every other tone once.
func (s *Steiner) verify() error {
	metIn := make([]int, s.tones) // one more than the block in which a tone was met
	for tone, through := range s.incidence(s.Size()) {
		if len(through) == 0 || s.weight == 1 && len(through) > 1 {
			return arg.Errorf("tone %d is in %d blocks, want each tone from 0 to %d in use and no block twice", tone, len(through), s.tones-1)
		}
		if s.weight == 1 {
			continue
		}
		clear(metIn)
		for _, i := range through {
			for _, other := range s.block(i) {
				switch {
				case metIn[other] == i+1:
					return arg.Errorf("blocks[%d] holds tone %d twice, want distinct tones", i, other)
				case metIn[other] > 0 && other != tone:
					return arg.Errorf("tones %d and %d are in blocks[%d] and blocks[%d], want each pair in one block", tone, other, metIn[other]-1, i)
				}
				metIn[other] = i + 1
			}
		}
		if other := slices.Index(metIn, 0); other >= 0 {
			return arg.Errorf("tones %d and %d share no block, want each pair in one block", tone, other)
		}
	}
	return nil
}

// incidence lists, for each tone, which of the first count blocks hold it.
func (s *Steiner) incidence(count int) [][]int {
	through := make([][]int, s.tones)
	for i := range count {
		for _, tone := range s.block(i) {
			through[tone] = append(through[tone], i)
		}
	}
	return through
}

func (s *Steiner) block(i int) []int { return s.blocks[i*s.weight:][:s.weight] }

// orEmpty lets the accessors answer 0 for a nil Steiner.
func (s *Steiner) orEmpty() *Steiner { return cmp.Or(s, &Steiner{}) }

// Tones returns the number of tones, v.
func (s *Steiner) Tones() int { return s.orEmpty().tones }

// Weight returns the number of tones in a block, w.
func (s *Steiner) Weight() int { return s.orEmpty().weight }

// Size returns the number of blocks, b.
func (s *Steiner) Size() int { return len(s.orEmpty().blocks) / max(s.Weight(), 1) }

// Blocks returns a copy of the blocks.
func (s *Steiner) Blocks() [][]int {
	return slices.Collect(slices.Chunk(slices.Clone(s.orEmpty().blocks), max(s.Weight(), 1)))
}

// Rivals returns how many other blocks share no tone with any one block, and
// how many share one: the paper's l_N and l_I.
func (s *Steiner) Rivals() (disjoint, intersecting int) {
	if s.Weight() > 1 {
		intersecting = s.weight * (s.tones - s.weight) / (s.weight - 1)
	}
	return max(s.Size()-1, 0) - intersecting, intersecting
}
