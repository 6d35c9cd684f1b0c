package lanes

import (
	"github.com/baseband/baseband/internal/alphabet"
	"github.com/baseband/baseband/internal/simd"
)

// Detector goes from one channel and one vector in each lane to labels, by
// slicing linear estimates or by successive cancellation.
type Detector struct {
	recorder
	shape         Shape
	h, y          matrix
	order, labels run
}

// LargestAlone bounds Tx·Rx among the detectors whose compiled form is worth
// running for a single problem.
const LargestAlone = 16

// NewDetector records a Detector.
func NewDetector(s Shape, a *alphabet.Alphabet, biased bool) *Detector {
	p := &Detector{shape: s}
	p.begin()
	var t triangle
	p.h, t, p.order = p.reduce(s)

	// z = R⁻ᴴHᴴy stands below y, as R does below H.
	stack := p.matrix(s.Rx+s.Tx, 1)
	p.y, p.labels = stack.part(0, s.Rx), p.Slots(s.Tx)
	z, x := stack.col(0).From(s.Rx), p.Slots(s.Tx)
	for i := range s.Tx {
		p.DotConj(z.At(i), sum{A: t.stack.col(i), B: stack.col(0), Plus: s.Rx, Minus: i, Scale: t.w.at(i, i)})
	}
	gain := run{First: simd.One}
	if !biased {
		gain = p.gains(s, t)
	}

	constants := slicerConstants(a)
	slicer, scale := p.Slots(len(constants)), p.Slot()
	for i := s.Tx - 1; i >= 0; i-- {
		if s.Linear {
			p.estimate(x.At(i), t, i, z, gain.At(i))
		} else {
			p.Scale(scale, t.w.at(i, i), gain.At(i))
			p.Dot(x.At(i), sum{Start: z.At(i), A: t.r.row(i).From(i + 1), B: x.From(i + 1), Minus: s.Tx - 1 - i, Scale: scale})
		}
		if a.GrayGrid {
			p.SliceGray(x.At(i), p.labels.At(i), x.At(i), slicer)
		} else {
			p.Nearest(x.At(i), p.labels.At(i), x.At(i), slicer, len(constants))
		}
	}
	p.Finish()
	p.Set(p.tolerance, GramTolerance)
	for i, c := range constants {
		p.Set(slicer.At(i), c)
	}
	return p
}

func slicerConstants(a *alphabet.Alphabet) []complex128 {
	if !a.GrayGrid {
		return a.Points
	}
	re, im := a.Re, a.Im
	return []complex128{
		complex(re.Slope, im.Slope), complex(re.Offset, im.Offset),
		complex(float64(re.Levels-1), float64(im.Levels-1)), complex(re.Value(0), im.Value(0)),
		complex(re.Step, im.Step), complex(float64(im.Levels), 1),
	}
}

// Block detects vectors lo to hi-1 of y.
func (p *Detector) Block(labels []int, h, y []complex128, load float64, lo, hi int) (suspect uint) {
	n := p.shape.Tx
	p.setLoad(load)
	p.loadMatrix(p.h, h, lo, hi)
	p.loadMatrix(p.y, y, lo, hi)
	suspect = p.Run()
	if p.shape.Ordered {
		p.ScatterInts(labels[lo*n:hi*n], p.labels.First, p.order.First, n)
	} else {
		p.StoreInts(labels[lo*n:hi*n], p.labels.First, n)
	}
	return suspect
}
