package detector

import (
	"cmp"

	"gonum.org/v1/gonum/mat"

	"github.com/baseband/baseband/modem"
)

// SFBCConfig describes a receiver for a space-frequency code. Each ignores the
// fields that are for the other.
type SFBCConfig struct {
	// Code is what the two transmit antennas use.
	Code *modem.SFBC
	// Rx counts the receive antennas, 1 to 1024.
	Rx int
	// Constellation is what the code's symbols are drawn from.
	Constellation *modem.Constellation

	// K, Clip and MaxNodes set the search of [SFBC], as in [RuleConfig]. By
	// default it is exact.
	K        int
	Clip     float64
	MaxNodes int

	// Iterations is the number that [SFBCLoop] runs, 1 to 1000. The default is 5.
	Iterations int
}

// A codedLink is the shape of a space-frequency problem.
type codedLink struct {
	link
	size int // the symbols, and subcarriers, of a block
}

func newCodedLink(cfg SFBCConfig) (codedLink, error) {
	l, err := newLink(Config{Tx: 2, Rx: cfg.Rx, Constellation: cfg.Constellation})
	return codedLink{l, 2 * cfg.Code.Pairs()}, cmp.Or(arg.Made(cfg.Code.Pairs() > 0, "Code"), err)
}

// A codedInput is the checked arguments of a call.
type codedInput struct {
	h, y             []complex128
	n0               float64
	rx, blocks, each int
}

func (l *codedLink) input(h, y []complex128, n0 float64) (codedInput, error) {
	vectors, each, err := l.check(h, y, n0)
	if err == nil && vectors%l.size != 0 {
		err = arg.Errorf("y has %d subcarriers, want whole blocks of 2L = %d", vectors, l.size)
	}
	return codedInput{h, y, max(n0, leastMessageN0), l.rx, vectors / l.size, each}, err
}

// subcarrier returns matrix and vector number k.
func (in *codedInput) subcarrier(k int) (h, y []complex128) {
	y = in.y[k*in.rx:][:in.rx]
	if in.each > 1 {
		k /= in.each
	}
	return in.h[2*k*in.rx:][:2*in.rx], y
}

// SFBC receives a [modem.SFBC] by passing Gaussian messages back through its
// factor graph, which has no cycle: [Observe], [AlamoutiNode], a [LinearNode]
// and a [Rule]. Every subcarrier has its own channel, the two of an Alamouti
// pair included, so with an exact search it is ML.
//
// y holds a vector of Rx samples for each subcarrier of whole blocks, as
// [modem.Interleave] gives it, and h their Rx×2 matrices. A subcarrier yields
// one label, and an error's Index counts blocks. Goroutines may not share an
// SFBC.
type SFBC struct {
	codedLink
	node                *LinearNode
	rule                *Rule
	slots, pairs, block Message
}

// NewSFBC returns the vector receiver.
func NewSFBC(cfg SFBCConfig) (*SFBC, error) {
	l, err := newCodedLink(cfg)
	if err != nil {
		return nil, err
	}
	// C = T ⊗ I₂ takes the symbols to the pairs, (15) of the paper.
	t, c := cfg.Code.Matrix(), mat.NewCDense(l.size, l.size, nil)
	for i := range l.size {
		for j := i % 2; j < l.size; j += 2 {
			c.Set(i, j, t.At(i/2, j/2))
		}
	}
	node, nodeErr := NewLinearNode(c)
	rule, err := NewRule(RuleConfig{Constellation: cfg.Constellation, K: cfg.K, Clip: cfg.Clip, MaxNodes: cfg.MaxNodes})
	if err := cmp.Or(nodeErr, err, arg.Size("the paths", cfg.K, 4*l.size)); err != nil {
		return nil, err
	}
	blank := func(count, size int) Message {
		return Message{size, make([]complex128, count*size*size), make([]complex128, count*size)}
	}
	return &SFBC{l, node, rule, blank(2, 2), blank(l.size/2, 2), blank(1, l.size)}, nil
}

func (d *SFBC) input(h, y []complex128, n0 float64) (codedInput, error) {
	if err := arg.Made(d != nil && d.rule != nil, "SFBC"); err != nil {
		return codedInput{}, err
	}
	return d.codedLink.input(h, y, n0)
}

// pass sets dst to the message about the symbols of one block.
func (d *SFBC) pass(dst belief, in *codedInput, block int) belief {
	pairs, precision := d.size/2, 1/in.n0
	first, second, both := d.slots.at(0), d.slots.at(1), d.slots.run(0, 2)
	for pair := range pairs {
		h, y := in.subcarrier(block*d.size + 2*pair)
		first.observeTwo(h, y, precision)
		h, y = in.subcarrier(block*d.size + 2*pair + 1)
		second.observeTwo(h, y, precision)
		d.pairs.at(pair).alamouti(both)
	}
	d.node.backward(dst, d.pairs.run(0, pairs), 2)
	return dst
}

// Detect implements [Detector]. With a [BudgetError] it returns labels too.
func (d *SFBC) Detect(dst []int, h, y []complex128, n0 float64) ([]int, error) {
	in, err := d.input(h, y, n0)
	if err != nil {
		return nil, err
	}
	return applyRule(dst, in.blocks, d.size, func(i int) belief { return d.pass(d.block.at(0), &in, i) }, d.rule.decide)
}

// LLR implements [SoftDetector], as [Rule.LLR] describes.
func (d *SFBC) LLR(dst []float64, h, y []complex128, n0 float64) ([]float64, error) {
	in, err := d.input(h, y, n0)
	if err != nil {
		return nil, err
	}
	return applyRule(dst, in.blocks, d.size*d.alphabet.Bits, func(i int) belief { return d.pass(d.block.at(0), &in, i) }, d.rule.weigh)
}

// Posterior returns a message about the 2L symbols of each block, for a [Rule]
// to decide or for its [Message.Moments]. prior is nil, or holds one message
// for all blocks or one for each.
//
// A prior should bring news, from a decoder say. One that only states the
// constellation's power pulls QAM decisions inwards.
func (d *SFBC) Posterior(dst, prior *Message, h, y []complex128, n0 float64) (*Message, error) {
	in, err := d.input(h, y, n0)
	if err != nil {
		return nil, err
	}
	var given Message
	if prior != nil {
		if err := checkJoins("prior", prior, in.blocks, d.size); err != nil {
			return nil, err
		}
		given = *prior
	}
	if dst, err = dst.resized(in.blocks, d.size, h, y, given.Precision, given.WeightedMean); err != nil {
		return nil, err
	}
	for block := range in.blocks {
		d.pass(dst.at(block), &in, block)
	}
	if prior != nil {
		dst.join(prior)
	}
	return dst, nil
}
