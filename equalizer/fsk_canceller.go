package equalizer

import (
	"cmp"

	"github.com/baseband/baseband/internal/buf"
)

// FSKCancellerConfig describes an [FSKCanceller].
type FSKCancellerConfig struct {
	Block FSKBlock
	// Iterations counts the passes of cancellation and detection, 1 to 1024. The
	// default is 5, the paper's #0 to #4.
	Iterations int
}

// FSKCanceller is the iterative receiver for MIMO FSK of Yamane and Iwanami
// ("Iterative Detection of M-FSK Signal on MIMO Frequency Selective Fading
// Channels", 2013). An MMSE [FDE] and the energy detector give first decisions.
// A pass then visits each symbol time in turn: it cancels the echoes of all
// other times, and picks the most likely of the Tones^Tx tone choices.
//
// The paper leaves the phases of the replicas open. Here the first replicas
// take theirs from the energy detector's correlations. A pass starts each
// stream at phase 0 and continues the phase of its own decisions, and never
// turns a stored replica.
//
// It correlates y once and works on the Gram matrix of the tones' responses
// from there on, so a pass costs nothing per sample. Goroutines may not share
// it.
type FSKCanceller struct {
	receiver *fskReceiver
	passes   int
}

// NewFSKCanceller returns the receiver, or an error if its search could not
// finish: see [FSKBlock]. A block may take at most 2³³ steps in the worst case.
func NewFSKCanceller(cfg FSKCancellerConfig) (*FSKCanceller, error) {
	passes := cmp.Or(cfg.Iterations, 5)
	receiver, err := newFSKReceiver(cfg.Block, 1, passes)
	if err != nil {
		return nil, err
	}
	return &FSKCanceller{receiver, passes}, nil
}

func (c *FSKCanceller) made() error { return arg.Made(c != nil && c.receiver != nil, "FSKCanceller") }

// Detect returns the labels after the last pass, all those of one stream and
// then those of the next. y holds any number of whole blocks on each receive
// antenna, their prefixes removed, all of which met the same taps.
func (c *FSKCanceller) Detect(dst []int, taps []complex128, y [][]complex128, n0 float64) ([]int, error) {
	if err := c.made(); err != nil {
		return nil, err
	}
	blocks, err := c.receiver.prepare(taps, y, n0)
	if err != nil {
		return nil, err
	}
	dst = c.receiver.labels(dst, blocks)
	if err := c.iterate([][]int{dst}, y, blocks); err != nil {
		return nil, err
	}
	return dst, nil
}

// DetectIterations is like [FSKCanceller.Detect], but returns Iterations+1 rows of
// labels: those of the energy detector, and then those after each pass.
func (c *FSKCanceller) DetectIterations(dst [][]int, taps []complex128, y [][]complex128, n0 float64) ([][]int, error) {
	if err := c.made(); err != nil {
		return nil, err
	}
	r := c.receiver
	blocks, err := r.prepare(taps, y, n0)
	if err := cmp.Or(err, arg.Size("dst", c.passes+1, r.tx*blocks*r.symbols)); err != nil {
		return nil, err
	}
	dst = buf.Rows(dst, c.passes+1, r.tx*blocks*r.symbols)
	for i, row := range dst {
		for _, other := range dst[:i] {
			if buf.Overlap(row, other) {
				return nil, arg.Errorf("the rows of dst overlap, want separate memory")
			}
		}
	}
	if err := c.iterate(dst, y, blocks); err != nil {
		return nil, err
	}
	return dst, nil
}

// iterate fills dst with the decisions of the last len(dst) stages.
func (c *FSKCanceller) iterate(dst [][]int, y [][]complex128, blocks int) error {
	r := c.receiver
	for block := range blocks {
		if err := r.begin(y, block); err != nil {
			return err
		}
		settled := false
		for pass := range c.passes + 1 {
			if pass > 0 && !settled {
				r.walk.pass()
				settled = !r.walk.store() && pass > 1 // the first pass also changes phases
			}
			if row := pass - (c.passes + 1 - len(dst)); row >= 0 {
				r.decisions(dst[row], block)
			}
		}
	}
	return nil
}

// Operations returns the additions and multiplications, complex or real, that
// the last call spent on its matched filter, Gram matrix, cancellation and
// search: what it adds to the FDE and the energy detector. Passes that could
// change nothing are skipped, and not counted.
func (c *FSKCanceller) Operations() int64 {
	if c.made() != nil {
		return 0
	}
	return c.receiver.gram.operations
}
