package detector

import (
	"cmp"
	"math"
	"math/cmplx"

	"github.com/baseband/baseband/internal/buf"
	"github.com/baseband/baseband/internal/dense"
)

// SFBCLoop receives a [modem.SFBC] with scalar Gaussian messages alone, and
// factors no matrix. Every row of the transform and every received sample is a
// factor of its own, so the graph has cycles. An iteration updates the rows of
// the transform, the samples, and the rows again, one factor after another.
//
// Each symbol has a CN(0, 1) prior. The means tend to the linear MMSE estimate,
// slowly at high SNR, and are sliced one by one. That is near ML only where the
// channel changes little within a block. The loop's variances are not to be
// trusted, so it has no soft output.
//
// Its arguments are those of [SFBC]. Goroutines may not share it.
type SFBCLoop struct {
	codedLink
	iterations int

	// Variables 0 to 2L-1 are the symbols, and the next 2L the pairs' u and v.
	// inbox[x] holds the latest message to variable x from each of its factors.
	inbox          [][]scalarBelief
	rows, samples  []sumFactor
	means          []complex128
	before, spread []float64 // scratch of update
}

type scalarBelief struct {
	w  float64
	xi complex128
}

// A sumFactor says that Σ gain·x = y + CN(0, noise), over its edges.
type sumFactor struct {
	edges []factorEdge
	y     complex128
	noise float64
}

type factorEdge struct {
	gain           complex128
	variable, slot int // the message goes to inbox[variable][slot]
}

// NewSFBCLoop returns the loopy scalar receiver. Its work for a block is about
// 4L³ + 16L·Rx² an iteration, and all iterations together may take 2³².
func NewSFBCLoop(cfg SFBCConfig) (*SFBCLoop, error) {
	l, err := newCodedLink(cfg)
	if err := cmp.Or(err, arg.Range("Iterations", cfg.Iterations, 0, 1000)); err != nil {
		return nil, err
	}
	d := &SFBCLoop{codedLink: l, iterations: cmp.Or(cfg.Iterations, 5), inbox: make([][]scalarBelief, 2*l.size)}
	pairs := float64(l.size / 2)
	if work := float64(d.iterations) * 4 * pairs * (pairs*pairs + 4*float64(l.rx*l.rx)); work > 1<<32 {
		return nil, arg.Errorf("%d Iterations take %.2g operations a block at this size, want at most 2³²", d.iterations, work)
	}
	degree := make([]int, 2*l.size)
	for x := range l.size {
		degree[x] = 1 // the prior
	}
	connect := func(variable int, gain complex128) factorEdge {
		degree[variable]++
		return factorEdge{gain, variable, degree[variable] - 1}
	}
	t := cfg.Code.Matrix()
	for q := range l.size {
		edges := []factorEdge{connect(l.size+q, -1)}
		for s := q % 2; s < l.size; s += 2 {
			if gain := t.At(q/2, s/2); gain != 0 {
				edges = append(edges, connect(s, gain))
			}
		}
		d.rows = append(d.rows, sumFactor{edges: edges})
	}
	for i := range l.size * l.rx {
		u := l.size + i/(2*l.rx)*2
		d.samples = append(d.samples, sumFactor{edges: []factorEdge{connect(u, 0), connect(u+1, 0)}})
	}
	for x, n := range degree {
		d.inbox[x] = make([]scalarBelief, n)
	}
	d.means, d.before, d.spread = make([]complex128, l.size), make([]float64, l.size), make([]float64, l.size)
	return d, nil
}

func (d *SFBCLoop) input(h, y []complex128, n0 float64) (codedInput, error) {
	if err := arg.Made(d != nil && d.inbox != nil, "SFBCLoop"); err != nil {
		return codedInput{}, err
	}
	return d.codedLink.input(h, y, n0)
}

// Detect implements [Detector].
func (d *SFBCLoop) Detect(dst []int, h, y []complex128, n0 float64) ([]int, error) {
	in, err := d.input(h, y, n0)
	if err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, in.blocks*d.size)
	for block := range in.blocks {
		d.iterate(&in, block)
		for s := range d.size {
			mean, _ := d.moments(s, -1)
			dst[block*d.size+s] = d.alphabet.Nearest(mean)
		}
	}
	return dst, nil
}

// Means returns the estimates that Detect slices. If the loop runs away, which
// no bound rules out, it returns an error.
func (d *SFBCLoop) Means(dst, h, y []complex128, n0 float64) ([]complex128, error) {
	in, err := d.input(h, y, n0)
	if err != nil {
		return nil, err
	}
	dst = buf.Resize(dst, in.blocks*d.size)
	if err := cmp.Or(arg.Apart(dst, "h", h), arg.Apart(dst, "y", y)); err != nil {
		return nil, err
	}
	for block := range in.blocks {
		d.iterate(&in, block)
		for s := range d.size {
			dst[block*d.size+s], _ = d.moments(s, -1)
		}
	}
	return orNil(dst, arg.Samples("the loop's means", dst))
}

func (d *SFBCLoop) iterate(in *codedInput, block int) {
	d.load(in, block)
	for range d.iterations {
		for _, factors := range [...][]sumFactor{d.rows, d.samples, d.rows} {
			for i := range factors {
				d.update(&factors[i])
			}
		}
	}
}

// load forgets all messages but the priors, and takes in a block's samples.
func (d *SFBCLoop) load(in *codedInput, block int) {
	for x, messages := range d.inbox {
		if clear(messages); x < d.size {
			messages[0].w = 1
		}
	}
	for k := range d.size {
		h, y := in.subcarrier(block*d.size + k)
		for r, sample := range y {
			u, v := dense.Scale(h[2*r], 1/math.Sqrt2), dense.Scale(h[2*r+1], 1/math.Sqrt2)
			if k%2 == 1 {
				u, v, sample = cmplx.Conj(v), -cmplx.Conj(u), cmplx.Conj(sample)
			}
			f := &d.samples[k*d.rx+r]
			f.edges[0].gain, f.edges[1].gain, f.y, f.noise = u, v, sample, in.n0
		}
	}
}

// moments joins the messages to a variable, but for one slot. Leaving it out of
// the sum, and not subtracting it, keeps the digits at any SNR.
func (d *SFBCLoop) moments(variable, but int) (mean complex128, variance float64) {
	w := 1e-100 // for a variable of which nothing is known yet
	for slot, m := range d.inbox[variable] {
		if slot != but {
			w, mean = w+m.w, mean+m.xi
		}
	}
	variance = 1 / w
	return dense.Scale(mean, variance), variance
}

// update sends a factor's message to each of its variables.
func (d *SFBCLoop) update(f *sumFactor) {
	miss, sum := f.y, f.noise+1e-100
	for i, e := range f.edges {
		mean, variance := d.moments(e.variable, e.slot)
		d.means[i], d.spread[i], d.before[i] = e.gain*mean, dense.Abs2(e.gain)*variance, sum
		miss, sum = miss-d.means[i], sum+d.spread[i]
	}
	var after float64
	for i := len(f.edges) - 1; i >= 0; i-- {
		e, precision := &f.edges[i], 1/(d.before[i]+after)
		d.inbox[e.variable][e.slot] = scalarBelief{dense.Abs2(e.gain) * precision, dense.Scale(dense.MulConj(e.gain, miss+d.means[i]), precision)}
		after += d.spread[i]
	}
}
