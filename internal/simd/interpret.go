package simd

import (
	"math"
	"math/cmplx"
)

// A lane is a program's memory, seen from one problem.
type lane []float64

func (l lane) get(offset int32) complex128 { return complex(l[offset/8], l[offset/8+Lanes]) }

func (l lane) set(offset int32, v complex128) { l[offset/8], l[offset/8+Lanes] = real(v), imag(v) }

func (l lane) setInt(offset, v int32) { l[offset/8] = math.Float64frombits(uint64(v)) }

// interpretGo runs ops on one lane, and reports whether every pivot was sound.
func interpretGo(l lane, ops []op) (sound bool) {
	sound = true
	for _, o := range ops {
		switch o.code {
		case opDot, opDotConj, opNorm:
			l.set(o.dst, l.sum(o))
		case opPivot:
			d := real(l.get(o.a))
			sound = sound && d > real(l.get(o.b))*real(l.get(o.scale))+SmallestPivot
			l.set(o.dst, complex(math.Sqrt(d), 0))
			l.set(o.start, complex(1/math.Sqrt(d), 0))
		case opUnbias:
			l.set(o.dst, complex(1/max(1-real(l.get(o.start)), SmallestBias), 0))
		case opSelect:
			l.set(o.dst, l.get(o.a+int32(math.Float64bits(l[o.start/8]))*o.stepA))
		case opLeast:
			l.least(o)
		case opSliceGray:
			re, high := l.sliceAxis(o.a, o.b)
			im, low := l[Lanes:].sliceAxis(o.a, o.b)
			l.set(o.dst, complex(re, im))
			l.setInt(o.start, high+low)
		case opNearest:
			l.nearest(o)
		}
	}
	return sound
}

func (l lane) sum(o op) complex128 {
	sum := l.get(o.start)
	for k := range o.plus + o.minus {
		a, b := l.get(o.a+k*o.stepA), l.get(o.b+k*o.stepB)
		if o.code == opNorm {
			b = a
		}
		if o.code != opDot {
			a = cmplx.Conj(a)
		}
		if k >= o.plus {
			a = -a
		}
		sum += a * b
	}
	if o.code == opNorm {
		sum = complex(real(sum), 0)
	}
	if o.scale != 0 {
		sum *= complex(real(l.get(o.scale)), 0)
	}
	return sum
}

func (l lane) least(o op) {
	best, least := int32(0), math.Inf(1)
	for k := range o.plus {
		if v := real(l.get(o.a + k*o.stepA)); v < least {
			best, least = k, v
		}
	}
	l[(o.a+best*o.stepA)/8] = math.Inf(1)
	if o.stepA < 0 {
		best = o.plus - 1 - best
	}
	l.setInt(o.dst, best)
	l.set(o.start, complex(least, 0))
}

func (l lane) sliceAxis(x, grid int32) (coordinate float64, label int32) {
	constant := func(i int32) float64 { return l[grid/8+i*slotFloats] }
	level := math.Floor(l[x/8]*constant(0) + constant(1))
	if !(level > 0) {
		level = 0
	}
	level = min(level, constant(2))
	i := int32(level)
	return constant(3) - level*constant(4), (i ^ i>>1) * int32(constant(5))
}

func (l lane) nearest(o op) {
	x, best, least := l.get(o.a), int32(0), math.Inf(1)
	for k := range o.plus {
		p := l.get(o.b + k*o.stepB)
		if d := real(p)*(real(p)-2*real(x)) + imag(p)*(imag(p)-2*imag(x)); d < least {
			best, least = k, d
		}
	}
	l.set(o.dst, l.get(o.b+best*o.stepB))
	l.setInt(o.start, best)
}
