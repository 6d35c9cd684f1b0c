package detector

import (
	"cmp"
	"math"

	"github.com/baseband/baseband/internal/alphabet"
	"github.com/baseband/baseband/modem"
)

// Detector makes hard decisions.
type Detector interface {
	// Detect returns Tx labels for each vector of Rx samples in y, received
	// over the channels h in noise of variance n0.
	Detect(dst []int, h, y []complex128, n0 float64) ([]int, error)
}

// SoftDetector also says how sure it is.
type SoftDetector interface {
	Detector
	// LLR returns ln P(0)/P(1) for every bit of the labels that Detect would
	// return, most significant first, in the max-log approximation. LLRs are
	// clipped at [modem.MaxLLR] in size.
	LLR(dst []float64, h, y []complex128, n0 float64) ([]float64, error)
}

// Config describes a detector. Each ignores the fields that are for others, so
// one Config can serve a comparison.
type Config struct {
	// Tx and Rx count the streams and the receive antennas, 1 to 1024 each.
	Tx, Rx int

	// Constellation is what every stream sends.
	Constellation *modem.Constellation

	// Unordered makes [SIC] and [KBest] take the streams from last to first,
	// and not in the V-BLAST order.
	Unordered bool

	// Biased makes the MMSE detectors slice their estimates as they come,
	// shrunk towards zero. It costs up to 0.2 dB with 16-QAM.
	Biased bool

	// K is the number of paths that [KBest] keeps, 1 to 65536.
	K int

	// Clip is the size of the LLR that [KBest] gives a bit on which all its
	// paths agree. The default is 8.
	Clip float64

	// MaxNodes is the most tree nodes that [Sphere] visits for one vector. The
	// default is 2²⁴, a fraction of a second.
	MaxNodes int
}

// A link is the shape of the problem.
type link struct {
	tx, rx   int
	alphabet *alphabet.Alphabet
}

func newLink(cfg Config) (link, error) {
	if err := cmp.Or(
		arg.Antennas("Tx", cfg.Tx), arg.Antennas("Rx", cfg.Rx),
		arg.Made(cfg.Constellation.Size() > 0, "Constellation"),
	); err != nil {
		return link{}, err
	}
	return link{cfg.Tx, cfg.Rx, alphabet.New(cfg.Constellation.Points())}, nil
}

// checkChannels returns the number of matrices in h.
func (l *link) checkChannels(h []complex128, n0 float64) (int, error) {
	size := l.rx * l.tx
	return len(h) / size, cmp.Or(arg.Multiple("h", len(h), size), arg.N0(n0), arg.Samples("h", h))
}

func (l *link) checkForPrepare(h []complex128, n0 float64) error {
	if len(h) == 0 {
		return arg.Errorf("h is empty, want at least one matrix")
	}
	matrices, err := l.checkChannels(h, n0)
	return cmp.Or(err, arg.Size("the factors", matrices, l.tx*max(l.tx, l.rx)))
}

// checkVectors returns the number of vectors in y, and how many each matrix
// gets.
func (l *link) checkVectors(y []complex128, matrices int) (vectors, each int, err error) {
	vectors = len(y) / l.rx
	each, err = arg.Shared(vectors, matrices)
	return vectors, each, cmp.Or(arg.Multiple("y", len(y), l.rx), err, arg.Size("dst", vectors, l.tx), arg.Samples("y", y))
}

// check is checkChannels and then checkVectors.
func (l *link) check(h, y []complex128, n0 float64) (vectors, each int, err error) {
	matrices, err := l.checkChannels(h, n0)
	if err != nil {
		return 0, 0, err
	}
	return l.checkVectors(y, matrices)
}

// llrCount returns the number of LLRs for the vectors in y.
func (l *link) llrCount(y []complex128) (int, error) {
	vectors, bits := len(y)/l.rx, l.tx*l.alphabet.Bits
	return vectors * bits, arg.Size("dst", vectors, bits)
}

func errUnprepared() error {
	return arg.Errorf("no channel is prepared, want a successful Prepare first")
}

// bitLLRs sets the LLRs of a label's bits from the least metric that each label
// reaches, which it overwrites. A bit that never takes one value gets ±missing.
func bitLLRs(dst, least []float64, n0, missing float64) {
	precision := alphabet.Precision(n0)
	for b := range dst {
		// Folding the halves together leaves the same problem for the next bit.
		zeros, ones := least[:len(least)/2], least[len(least)/2:]
		zero, one := math.Inf(1), math.Inf(1)
		for i, v := range zeros {
			zero, one, zeros[i] = min(zero, v), min(one, ones[i]), min(v, ones[i])
		}
		least = zeros
		switch {
		case zero == one:
			dst[b] = 0
		case max(zero, one) > math.MaxFloat64:
			dst[b] = math.Copysign(missing, one-zero)
		default:
			dst[b] = alphabet.Clip((one-zero)*precision, alphabet.MaxLLR)
		}
	}
}
