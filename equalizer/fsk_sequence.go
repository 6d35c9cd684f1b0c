package equalizer

import "cmp"

// FSKSequenceConfig describes an [FSKSequence].
type FSKSequenceConfig struct {
	Block FSKBlock
	// K is the number of paths kept, 1 to 4096; the default is 16.
	K int
	// Iterations counts the walks over a block, 1 to 1024; the default is 2.
	Iterations int
}

// FSKSequence seeks the most likely tone sequences of all streams together, by
// the M-algorithm. It gains several dB on [FSKCanceller], because a wrong tone
// also spoils the phase of every symbol after it, and a list of paths lives
// long enough to see that.
//
// A pass walks the symbol times, and extends each survivor by every choice of
// tones. A survivor has its own phases. The times that it has not reached,
// those that wrap around the block among them, are cancelled from the best
// sequence so far, at first that of an MMSE [FDE]. The sequence nearest to the
// whole block wins. With enough survivors that is maximum likelihood.
//
// Goroutines may not share an FSKSequence.
type FSKSequence struct {
	receiver *fskReceiver
	passes   int
}

// NewFSKSequence returns the receiver, or an error if its search could not
// finish: see [FSKBlock]. A block may take at most 2³³ steps in the worst case.
func NewFSKSequence(cfg FSKSequenceConfig) (*FSKSequence, error) {
	passes := cmp.Or(cfg.Iterations, 2)
	receiver, err := newFSKReceiver(cfg.Block, cmp.Or(cfg.K, 16), passes)
	if err != nil {
		return nil, err
	}
	return &FSKSequence{receiver, passes}, nil
}

// Detect returns the labels, all those of one stream and then those of the
// next. y holds any number of whole blocks on each receive antenna, their
// prefixes removed, all of which met the same taps.
func (s *FSKSequence) Detect(dst []int, taps []complex128, y [][]complex128, n0 float64) ([]int, error) {
	if err := arg.Made(s != nil && s.receiver != nil, "FSKSequence"); err != nil {
		return nil, err
	}
	r := s.receiver
	blocks, err := r.prepare(taps, y, n0)
	if err != nil {
		return nil, err
	}
	dst = r.labels(dst, blocks)
	for block := range blocks {
		if err := r.begin(y, block); err != nil {
			return nil, err
		}
		// The FDE's replicas have free phases, so their distance is no rival.
		r.walk.pass()
		r.walk.store()
		for range s.passes - 1 {
			if r.walk.pass() >= 0 || !r.walk.store() {
				break
			}
		}
		r.decisions(dst, block)
	}
	return dst, nil
}
