package bound

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/baseband/baseband/channel"
	"github.com/baseband/baseband/modem"
)

// Combined returns the gain over all branches of the given tones of a channel,
// with their own fading figures, powers and correlation. No tones means tone 0.
func Combined(fading *channel.Nakagami, tones ...int) (*Fading, error) {
	if len(tones) == 0 {
		tones = []int{0}
	}
	terms, err := fading.TotalPower(tones)
	if err != nil {
		return nil, arg.Errorf("%w", err)
	}
	f := &Fading{branches: len(tones) * fading.Branches(), parts: make([]fadingPart, len(terms))}
	if err := arg.Range("the number of branches over all tones", f.branches, 1, maxCombined); err != nil {
		return nil, err
	}
	for i, term := range terms {
		f.parts[i] = fadingPart{shape: term.Shape, scale: term.Scale}
	}
	return f, nil
}

// maxCombined bounds the branches of a block's tones together.
const maxCombined = 1 << 13

// Rivals selects the blocks that a union bound counts as possible errors.
type Rivals int

const (
	// AllBlocks counts every block of the design, as the paper does.
	AllBlocks Rivals = iota
	// BlocksInUse counts only those that carry a label, which is tighter.
	BlocksInUse
)

// MTMFSKConfig describes an [MTMFSK] bound.
type MTMFSKConfig struct {
	// Modem and Fading are the link, as a simulation would use them. They have
	// the same number of tones, and weight·branches is at most 8192.
	Modem  *modem.MTMFSK
	Fading *channel.Nakagami
	Rivals Rivals
}

// MTMFSK is a union bound on the symbol error rate of [modem.MTMFSK]: the mean,
// over the blocks sent, of the sum of the chances that each rival beats it.
//
// With [AllBlocks] and tones that fade alike, it is (60) of the paper cited
// there, and for weight 1 it is (61). Where tones differ, those equations are no
// bounds, since they take one pair of blocks for all; this stays one.
//
// It never changes, and goroutines may share it.
type MTMFSK struct {
	weight   int
	contests []contest
}

// A contest stands for the pairs of blocks in which the tones that only the sent
// block lights have the same fading.
type contest struct {
	fading *Fading
	rivals float64 // per symbol sent
}

// NewMTMFSK prepares the bound. It refuses a link whose blocks fade in so many
// different ways that one value would take over 2³⁰ steps.
func NewMTMFSK(cfg MTMFSKConfig) (*MTMFSK, error) {
	design := cfg.Modem.Design()
	if err := cmp.Or(
		arg.Made(design != nil, "Modem"), arg.Made(cfg.Fading.Tones() > 0, "Fading"),
		arg.Range("Rivals", int(cfg.Rivals), int(AllBlocks), int(BlocksInUse)),
	); err != nil {
		return nil, err
	}
	if cfg.Fading.Tones() != design.Tones() {
		return nil, arg.Errorf("Fading has %d tones, want %d as Modem", cfg.Fading.Tones(), design.Tones())
	}
	blocks := design.Blocks()
	sent := blocks[:1<<cfg.Modem.Bits()]
	if cfg.Rivals == BlocksInUse {
		blocks = sent
	}
	uses := make([]int, design.Tones())
	for _, tone := range slices.Concat(blocks...) {
		uses[tone]++
	}

	list := contestList{fading: cfg.Fading, index: map[string]int{}}
	for _, block := range sent {
		disjoint := len(blocks) - 1
		for i, shared := range block { // a shared tone adds to both sums, and drops out
			disjoint -= uses[shared] - 1
			if err := list.add(slices.Concat(block[:i], block[i+1:]), uses[shared]-1, len(sent)); err != nil {
				return nil, err
			}
		}
		if err := list.add(block, disjoint, len(sent)); err != nil {
			return nil, err
		}
	}
	return &MTMFSK{design.Weight(), list.contests}, nil
}

// A contestList gathers contests, and joins those that fade alike.
type contestList struct {
	fading   *channel.Nakagami
	contests []contest
	index    map[string]int
	work     int
}

func (l *contestList) add(tones []int, rivals, symbols int) error {
	if rivals == 0 {
		return nil
	}
	f, err := Combined(l.fading, tones...)
	if err != nil {
		return err
	}
	key := binary.AppendUvarint(nil, uint64(f.branches))
	for _, p := range f.parts {
		key = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(key, math.Float64bits(p.shape)), math.Float64bits(p.scale))
	}
	i, known := l.index[string(key)]
	if !known {
		// Counting at least 256 steps a part bounds the memory too.
		steps := float64(len(f.parts)) * float64(max(f.branches, 256))
		if float64(l.work)+steps > 0x1p30 {
			return arg.Errorf("Fading has too many different cells for a bound, want fewer branches or more tones alike")
		}
		i, l.work = len(l.contests), l.work+int(steps)
		l.index[string(key)], l.contests = i, append(l.contests, contest{fading: f})
	}
	l.contests[i].rivals += float64(rivals) / float64(symbols)
	return nil
}

// SER returns the bound, which exceeds 1 in heavy noise. It sums a series of
// positive terms, in at most (weight·branches)² steps for each kind of block,
// and keeps about twelve digits down to 1e-300.
func (b *MTMFSK) SER(n0 float64) (float64, error) {
	if err := cmp.Or(arg.Made(b != nil && b.weight > 0, "MTMFSK"), arg.N0(n0)); err != nil {
		return 0, err
	}
	var sum float64
	for _, c := range b.contests {
		sum += c.rivals * c.fading.pairwise(float64(b.weight)*n0)
	}
	return sum, nil
}

// MTMFSKConditional returns the paper's bound (48), for gains that are known.
// block is Σ|h|² over all branches of the tones sent, and rest is that sum
// without the tone that a rival shares. Where the tones differ, leaving out the
// strongest keeps it a bound.
func MTMFSKConditional(design *modem.Steiner, branches int, block, rest, n0 float64) (float64, error) {
	if err := cmp.Or(
		checkDesign(design, branches), arg.Float("block", block, 0, 1e60), arg.Float("rest", rest, 0, block), arg.N0(n0),
	); err != nil {
		return 0, err
	}
	w := design.Weight()
	term := func(rivals, tones int, gain float64) float64 {
		if rivals == 0 || gain == 0 {
			return float64(rivals) / 2
		}
		known := Fading{tones * branches, []fadingPart{{direct: gain}}}
		return float64(rivals) * known.pairwise(float64(w)*n0)
	}
	disjoint, intersecting := design.Rivals()
	return term(disjoint, w, block) + term(intersecting, w-1, rest), nil
}

func checkDesign(design *modem.Steiner, branches int) error {
	return cmp.Or(arg.Made(design.Size() > 0, "design"), arg.Range("branches", branches, 1, maxCombined/max(design.Weight(), 1)))
}
