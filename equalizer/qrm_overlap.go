package equalizer

import (
	"cmp"

	"github.com/baseband/baseband/internal/banded"
	"github.com/baseband/baseband/internal/check"
)

// OverlapQRM receives a single-carrier link that has no prefix or guard, after
// Moroga, Yamamoto and Adachi, "Iterative Overlap TD-QRM-ML Block Signal
// Detection for Single-Carrier Transmission without CP Insertion".
//
// A window of Size+L-1 samples holds a block with all its echoes. The receiver
// cancels the symbols before the block by its own decisions, searches as
// [detector.BlockQRM] does, keeps the first Pick symbols, which the next block
// disturbs least, and moves on by as many. Each further pass also cancels the
// symbols after the block, by the decisions of the pass before.
//
// Detect takes a packet. Start, Receive and Flush take a stream of any length on
// one channel, in pieces of any size, and make the same decisions. The passes
// follow one another down the stream, so memory does not grow with it.
//
// # Edges
//
// The first sample is the one in which the first symbol meets taps[0]. The L-1
// symbols before it must be known, or silence: echoes that are not cancelled
// spoil nearly every packet. The data ends in one of two ways. If known symbols
// or silence follow, the last block is shortened to fit and decided whole. If
// unknown data follows, the receiver must hear some of it, as much as
// [OverlapQRM.Samples] says; zeros are no substitute.
//
// The first pass takes a full block as soon as it has the samples, before it
// can know that the data ends, and cancels nothing after it. So if Pick is Size
// and divides the packet, known symbols after it count only from the second pass.
//
// Goroutines may not share an OverlapQRM.
type OverlapQRM struct {
	size, pick int
	points     []complex128
	search     *banded.QRM

	taps, before []complex128 // taps is empty until Start
	finished     bool

	// These slide along the stream together. Symbol i has its first sample in
	// heard[i], and the L-1 symbols before the last pass are always kept. The
	// passes stay far enough apart to overwrite each other's decisions in place.
	heard, symbols []complex128
	labels         []int
	revised        []uint8 // the pass that last changed each symbol
	next           []int   // the first symbol that each pass has not decided

	window []complex128
	picked []int
}

// Edges says what surrounds a packet. The zero value is silence on both sides.
type Edges struct {
	// Before and After are the known symbols next to the packet, in the order
	// sent. The nearest L-1 count, and silence makes up for too few.
	Before, After []complex128

	// Open says that unknown data follows the packet, in place of After.
	Open bool
}

// NewOverlapQRM returns an iterative overlap receiver.
func NewOverlapQRM(cfg QRMConfig) (*OverlapQRM, error) {
	if err := cmp.Or(cfg.check(), arg.Range("Pick", cfg.Pick, 1, cfg.Size), arg.Range("Iterations", cfg.Iterations, 0, 64)); err != nil {
		return nil, err
	}
	return &OverlapQRM{
		size: cfg.Size, pick: cfg.Pick, points: cfg.Constellation.Points(), search: cfg.search(),
		next: make([]int, cfg.Iterations+1), picked: make([]int, cfg.Size),
	}, nil
}

func (e *OverlapQRM) made() error { return arg.Made(e != nil && e.size > 0, "OverlapQRM") }

// Samples returns how many samples it takes to decide the first symbols of a
// stream, or a packet with an open end, over a channel of the given length.
func (e *OverlapQRM) Samples(symbols, taps int) (int, error) {
	if err := cmp.Or(e.made(), arg.Range("symbols", symbols, 1, check.MaxLen), arg.Range("taps", taps, 1, banded.MaxTaps)); err != nil {
		return 0, err
	}
	return (symbols-1)/e.pick*e.pick + e.latency(taps), nil
}

// latency is the number of samples that the first decision takes.
func (e *OverlapQRM) latency(taps int) int {
	window := e.size + taps - 1
	lag := (window - 1) / e.pick * e.pick // of each pass behind the one before
	return window + (len(e.next)-1)*lag
}

// Detect returns the labels of a packet. y holds it and the L-1 samples after
// it. With an open end, y goes on for longer, and Detect returns all that Receive
// would, a multiple of Pick. It ends any stream under way.
func (e *OverlapQRM) Detect(dst []int, taps, y []complex128, edges Edges, n0 float64) ([]int, error) {
	if err := cmp.Or(e.made(), checkPiece(y), arg.Samples("After", edges.After), arg.Samples("Before", edges.Before)); err != nil {
		return nil, err
	}
	if err := e.search.Check(arg, taps, n0); err != nil {
		return nil, err
	}
	switch {
	case edges.Open && len(edges.After) > 0:
		return nil, arg.Errorf("After has length %d, want none at an open end", len(edges.After))
	case edges.Open && len(y) < e.latency(len(taps)):
		return nil, arg.Errorf("y has length %d, want at least %d to decide anything before an open end", len(y), e.latency(len(taps)))
	case len(y) < len(taps)-1:
		return nil, arg.Errorf("y has length %d, want the packet and %d samples of its echoes", len(y), len(taps)-1)
	}
	e.start(taps, edges.Before, n0)
	dst = e.feed(dst[:0], y)
	if !edges.Open {
		dst = e.finish(dst, edges.After)
	}
	e.finished = true
	return dst, nil
}

func checkPiece(y []complex128) error { return cmp.Or(arg.Size("y", len(y), 1), arg.Samples("y", y)) }

// Start begins a stream on a channel. before is as in [Edges].
func (e *OverlapQRM) Start(taps, before []complex128, n0 float64) error {
	if err := e.made(); err != nil {
		return err
	}
	if err := cmp.Or(e.search.Check(arg, taps, n0), arg.Samples("before", before)); err != nil {
		return err
	}
	e.start(taps, before, n0)
	return nil
}

// Reset goes back to the beginning of a stream, on the last channel and with
// the same symbols before it.
func (e *OverlapQRM) Reset() {
	if e == nil || len(e.taps) == 0 {
		return
	}
	e.heard, e.finished = e.heard[:len(e.before)], false
	copy(e.symbols, e.before)
	clear(e.revised)
	for pass := range e.next {
		e.next[pass] = len(e.before)
	}
}

func (e *OverlapQRM) running() error {
	if err := e.made(); err != nil {
		return err
	}
	if len(e.taps) == 0 || e.finished {
		return arg.Errorf("no stream is under way, want a successful Start first")
	}
	return nil
}

// Receive takes the next samples, and returns the labels that they make final,
// which may be none. A piece that is refused leaves the stream as it was.
func (e *OverlapQRM) Receive(dst []int, y []complex128) ([]int, error) {
	if err := cmp.Or(e.running(), checkPiece(y)); err != nil {
		return nil, err
	}
	return e.feed(dst[:0], y), nil
}

// Flush ends a stream whose last L-1 samples came after its last symbol, and
// returns the remaining labels. after is as in [Edges].
func (e *OverlapQRM) Flush(dst []int, after []complex128) ([]int, error) {
	if err := cmp.Or(e.running(), arg.Samples("after", after)); err != nil {
		return nil, err
	}
	if memory := len(e.before); len(e.heard) < 2*memory {
		return nil, arg.Errorf("the stream has %d samples, want its symbols and %d samples of their echoes", len(e.heard)-memory, memory)
	}
	e.finished = true
	return e.finish(dst[:0], after), nil
}
