package equalizer

import (
	"cmp"
	"slices"

	"github.com/baseband/baseband/detector"
	"github.com/baseband/baseband/internal/banded"
	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/check"
)

// TrainingQRM decides blocks that stand between copies of a known training
// sequence. It cancels the sequence and searches as [detector.BlockQRM] does,
// so every symbol counts with all its echoes and a few paths come near the
// matched-filter bound. Goroutines may not share it.
type TrainingQRM struct {
	size             int
	search           *banded.QRM
	training, window []complex128
}

// NewTrainingQRM returns a training-sequence-aided receiver.
func NewTrainingQRM(cfg QRMConfig) (*TrainingQRM, error) {
	if err := cmp.Or(cfg.check(), arg.Range("the length of Training", len(cfg.Training), 0, 1<<16), arg.Samples("Training", cfg.Training)); err != nil {
		return nil, err
	}
	return &TrainingQRM{size: cfg.Size, search: cfg.search(), training: slices.Clone(cfg.Training)}, nil
}

// Detect returns Size labels for each block in y. y opens with the training
// sequence, and another follows each block. A channel whose echoes outlast the
// sequence is refused.
func (e *TrainingQRM) Detect(dst []int, taps, y []complex128, n0 float64) ([]int, error) {
	if err := arg.Made(e != nil && e.size > 0, "TrainingQRM"); err != nil {
		return nil, err
	}
	taps = trimTaps(taps)
	guard, memory := len(e.training), len(taps)-1
	period := e.size + guard
	blocks := len(y) / period
	if err := cmp.Or(e.search.Check(arg, taps, n0), arg.Size("dst", blocks, e.size), arg.Samples("y", y)); err != nil {
		return nil, err
	}
	if memory > guard {
		return nil, arg.Errorf("Training has length %d, want at least %d, the delay of the last tap", guard, memory)
	}
	if len(y)%period != guard {
		return nil, arg.Errorf("y has length %d, want %d more than a multiple of %d", len(y), guard, period)
	}
	e.search.Prepare(taps, n0)
	dst = buf.Resize(dst, blocks*e.size)
	for i := range blocks {
		e.window = append(e.window[:0], y[guard+i*period:][:e.size+memory]...)
		cancelEarlier(e.window, taps, e.training[guard-memory:])
		cancelLater(e.window, taps, e.training[:memory])
		e.search.Decide(dst[i*e.size:][:e.size], e.window)
	}
	return dst, nil
}

// CyclicQRM decides blocks that were sent behind a cyclic prefix, by a search
// on their circulant matrix. Little is left of the symbols that it decides
// first, so it needs many more paths than [TrainingQRM]. Its factor is dense:
// Size is at most 1024, and a channel takes time in Size³. Goroutines may not
// share it.
type CyclicQRM struct {
	size, prefix int
	search       *detector.KBest
	circulant    []complex128
}

// NewCyclicQRM returns a receiver for blocks with a cyclic prefix.
func NewCyclicQRM(cfg QRMConfig) (*CyclicQRM, error) {
	if err := cmp.Or(arg.Range("Size", cfg.Size, 1, check.MaxAntennas), cfg.check(), arg.Range("Prefix", cfg.Prefix, 0, cfg.Size)); err != nil {
		return nil, err
	}
	newSearch := detector.NewQRM
	if cfg.MMSE {
		newSearch = detector.NewKBest
	}
	search, err := newSearch(detector.Config{Tx: cfg.Size, Rx: cfg.Size, Constellation: cfg.Constellation, K: cfg.K, Unordered: true})
	if err != nil {
		return nil, err
	}
	return &CyclicQRM{cfg.Size, cfg.Prefix, search, make([]complex128, cfg.Size*cfg.Size)}, nil
}

// Detect returns Size labels for each block in y, their prefixes removed. A
// channel whose echoes outlast the prefix is refused.
func (e *CyclicQRM) Detect(dst []int, taps, y []complex128, n0 float64) ([]int, error) {
	if err := arg.Made(e != nil && e.size > 0, "CyclicQRM"); err != nil {
		return nil, err
	}
	taps = trimTaps(taps)
	if err := cmp.Or(
		banded.CheckTaps(arg, taps, e.size), checkPrefixCovers(e.prefix, len(taps)-1),
		arg.Multiple("y", len(y), e.size), arg.Samples("y", y), arg.N0(n0),
	); err != nil {
		return nil, err
	}
	clear(e.circulant)
	for l, h := range taps {
		for j := range e.size {
			e.circulant[(j+l)%e.size*e.size+j] += h
		}
	}
	return e.search.Detect(dst, e.circulant, y, n0)
}
