package main

import (
	"math"

	"github.com/baseband/baseband/internal/simd"
)

func init() {
	groups["interpret"] = []kernel{{"interpret", "(memory *float64, ops *int32, n int) uint64", interpret}}
}

// The layout of simd.Program's memory, and of simd.op.
const (
	programLanes = simd.Lanes
	planeBytes   = 8 * programLanes
	slotBytes    = 2 * planeBytes
)

const (
	fieldCode = 4 * iota
	fieldDst
	fieldStart
	fieldScale
	fieldA
	fieldStepA
	fieldB
	fieldStepB
	fieldPlus
	fieldMinus
	opBytes
)

const (
	smallestPivot = simd.SmallestPivot
	smallestBias  = simd.SmallestBias
	roundDown     = 9       // the mode of VROUNDPD
	integers      = 1 << 52 // adding it leaves an integer in the low bits
)

// A machine emits the operations of simd.interpretGo.
type machine struct {
	*asm
	memory, op, suspect gpr
}

func interpret(a *asm) {
	m := machine{a, a.param("memory"), a.param("ops"), a.GP64()}
	n := a.param("n")
	a.XORQ(m.suspect, m.suspect)
	next, toNext := a.label("next")
	done, toDone := a.label("done")
	a.Label(next)
	code := m.field(fieldCode)
	for i, emit := range []func(){
		func() { m.dot(true) }, func() { m.dot(false) }, m.norm, m.pivot,
		m.choose, m.unbias, m.sliceGray, m.least, m.nearest,
	} {
		other, toOther := a.label("other")
		a.CMPQ(code, imm(i))
		a.JNE(toOther)
		emit()
		a.ADDQ(imm(opBytes), m.op)
		a.DECQ(n)
		a.JNZ(toNext)
		a.JMP(toDone)
		a.Label(other)
	}
	a.Label(done)
	a.Store(m.suspect, a.ReturnIndex(0))
}

func (m machine) field(offset int) gpr {
	r := m.GP64()
	m.MOVLQSX(at(m.op, offset), r)
	return r
}

// slot returns the address of the slot that a field names.
func (m machine) slot(offset int) gpr {
	r := m.field(offset)
	m.ADDQ(m.memory, r)
	return r
}

// parts returns the offset of each vector in a plane.
func (m machine) parts() (offsets []int) {
	for offset := 0; offset < planeBytes; offset += m.bytes() {
		offsets = append(offsets, offset)
	}
	return offsets
}

func (m machine) zeroPlane() bundle {
	return make(bundle, len(m.parts())).each(func(int, vec) vec { return m.zero() })
}

// start loads the planes that a sum starts from, unless they are zero.
func (m machine) start(planes ...bundle) {
	start := m.field(fieldStart)
	m.unlessZero(start, func() {
		for plane, b := range planes {
			for i, part := range m.parts() {
				m.VMOVUPD(mem{Base: m.memory, Index: start, Scale: 1, Disp: plane*planeBytes + part}, b[i])
			}
		}
	})
}

func (m machine) storePlane(slot gpr, plane int, b bundle) {
	for i, part := range m.parts() {
		m.store(at(slot, plane+part), b[i])
	}
}

func (m machine) storeReal(slot gpr, part int, v vec) {
	m.store(at(slot, part), v)
	m.store(at(slot, planeBytes+part), m.zero())
}

// times runs body as often as a field says.
func (m machine) times(offset int, body func()) {
	n := m.field(offset)
	m.unlessZero(n, func() {
		loop, toLoop := m.label("term")
		m.Label(loop)
		body()
		m.DECQ(n)
		m.JNZ(toLoop)
	})
}

type fused func(sum, x vec, y op)

// terms runs term for the added and then for the subtracted terms.
func (m machine) terms(term func(with, against fused)) {
	m.times(fieldPlus, func() { term(m.addProduct, m.subProduct) })
	m.times(fieldMinus, func() { term(m.subProduct, m.addProduct) })
}

func (m machine) scale(planes ...bundle) {
	scale := m.field(fieldScale)
	m.unlessZero(scale, func() {
		for i, part := range m.parts() {
			by := m.load(mem{Base: m.memory, Index: scale, Scale: 1, Disp: part})
			for _, b := range planes {
				m.VMULPD(by, b[i], b[i])
			}
		}
	})
}

func (m machine) dot(conj bool) {
	re, im := m.zeroPlane(), m.zeroPlane()
	m.start(re, im)
	// With registers to spare, second sums halve the chain of dependent results.
	re2, im2 := re, im
	if m.wide() {
		re2, im2 = m.zeroPlane(), m.zeroPlane()
	}
	x, y, stepX, stepY := m.slot(fieldA), m.slot(fieldB), m.field(fieldStepA), m.field(fieldStepB)
	m.terms(func(with, against fused) {
		cross, square := with, against
		if conj {
			cross, square = against, with
		}
		for i, part := range m.parts() {
			xr, xi := m.load(at(x, part)), m.load(at(x, planeBytes+part))
			yr, yi := m.load(at(y, part)), m.load(at(y, planeBytes+part))
			with(re[i], xr, yr)
			with(im[i], xr, yi)
			square(re2[i], xi, yi)
			cross(im2[i], xi, yr)
		}
		m.ADDQ(stepX, x)
		m.ADDQ(stepY, y)
	})
	if m.wide() {
		for i := range re {
			re[i], im[i] = m.add(re[i], re2[i]), m.add(im[i], im2[i])
		}
	}
	m.scale(re, im)
	dst := m.slot(fieldDst)
	m.storePlane(dst, 0, re)
	m.storePlane(dst, planeBytes, im)
}

func (m machine) norm() {
	re, im := m.zeroPlane(), m.zeroPlane()
	m.start(re)
	x, step := m.slot(fieldA), m.field(fieldStepA)
	m.terms(func(with, _ fused) {
		for i, part := range m.parts() {
			xr, xi := m.load(at(x, part)), m.load(at(x, planeBytes+part))
			with(re[i], xr, xr)
			with(im[i], xi, xi)
		}
		m.ADDQ(step, x)
	})
	sum := re.each(func(i int, v vec) vec { return m.add(v, im[i]) })
	m.scale(sum)
	dst := m.slot(fieldDst)
	for i, part := range m.parts() {
		m.storeReal(dst, part, sum[i])
	}
}

func (m machine) pivot() {
	x, whole, tolerance := m.slot(fieldA), m.slot(fieldB), m.slot(fieldScale)
	dst, inverse := m.slot(fieldDst), m.slot(fieldStart)
	for _, part := range m.parts() {
		d, limit := m.load(at(x, part)), m.load(m.float(smallestPivot))
		m.addProduct(limit, m.load(at(whole, part)), at(tolerance, part))
		bad := m.maskBits(m.compare(d, notGreater, limit))
		m.SHLQ(u8(part/8), bad)
		m.ORQ(bad, m.suspect)
		// The division runs beside the root and not after it.
		reciprocal, root := m.div(m.load(m.float(1)), d), m.sqrt(d)
		m.storeReal(inverse, part, m.mul(root, reciprocal))
		m.storeReal(dst, part, root)
	}
}

func (m machine) unbias() {
	mse, dst, one := m.slot(fieldStart), m.slot(fieldDst), m.load(m.float(1))
	for _, part := range m.parts() {
		m.storeReal(dst, part, m.div(one, m.binary(m.VMAXPD, m.sub(one, at(mse, part)), m.float(smallestBias))))
	}
}

func (m machine) choose() {
	x, step, index := m.slot(fieldA), m.field(fieldStepA), m.slot(fieldStart)
	re, im, k := m.zeroPlane(), m.zeroPlane(), m.zero()
	m.times(fieldPlus, func() {
		for i, part := range m.parts() {
			chosen := m.equalInt(k, at(index, part))
			m.replace(re[i], chosen, at(x, part))
			m.replace(im[i], chosen, at(x, planeBytes+part))
		}
		m.VPADDQ(m.words(1), k, k)
		m.ADDQ(step, x)
	})
	dst := m.slot(fieldDst)
	m.storePlane(dst, 0, re)
	m.storePlane(dst, planeBytes, im)
}

func (m machine) least() {
	step, infinity := m.field(fieldStepA), m.float(math.Inf(1))
	walk := func(body func(x gpr, k vec)) {
		x, k := m.slot(fieldA), m.zero()
		m.times(fieldPlus, func() {
			body(x, k)
			m.VPADDQ(m.words(1), k, k)
			m.ADDQ(step, x)
		})
	}
	for _, part := range m.parts() {
		least, best, last := m.load(infinity), m.zero(), m.zero()
		walk(func(x gpr, k vec) {
			v := m.load(at(x, part))
			better := m.compare(v, lessThan, least)
			m.replace(least, better, v)
			m.replace(best, better, k)
			m.VMOVAPD(k, last)
		})
		walk(func(x gpr, k vec) {
			v := m.load(at(x, part))
			m.replace(v, m.equalInt(k, best), infinity)
			m.store(at(x, part), v)
		})
		backwards := m.clone(step)
		m.SHRQ(u8(63), backwards)
		m.unlessZero(backwards, func() { m.VPSUBQ(best, last, best) })
		m.store(at(m.slot(fieldDst), part), best)
		m.storeReal(m.slot(fieldStart), part, least)
	}
}

func (m machine) sliceGray() {
	x, grid, point, label := m.slot(fieldA), m.slot(fieldB), m.slot(fieldDst), m.slot(fieldStart)
	var codes [2]bundle
	for axis, plane := range []int{0, planeBytes} {
		constant := func(i int) mem { return at(grid, i*slotBytes+plane) }
		weight := m.add(m.load(constant(5)), m.float(integers))
		for _, part := range m.parts() {
			level := m.load(constant(1))
			m.addProduct(level, m.load(at(x, plane+part)), constant(0))
			if m.wide() {
				m.VRNDSCALEPD(u8(roundDown), level, level)
			} else {
				m.VROUNDPD(u8(roundDown), level, level)
			}
			level = m.binary(m.VMINPD, m.binary(m.VMAXPD, level, m.zero()), constant(2))
			coordinate := m.load(constant(3))
			m.subProduct(coordinate, level, constant(4))
			m.store(at(point, plane+part), coordinate)
			i := m.add(level, m.float(integers))
			codes[axis] = append(codes[axis], m.binary(m.VPMULUDQ, m.xor(i, m.shiftRight(i, 1)), weight))
		}
	}
	m.storePlane(label, 0, codes[0].each(func(i int, v vec) vec { return m.addInt(v, codes[1][i]) }))
}

func (m machine) nearest() {
	x, step := m.slot(fieldA), m.field(fieldStepB)
	for _, part := range m.parts() {
		twice := func(plane int) vec { return m.mul(m.load(at(x, plane+part)), m.float(2)) }
		xr, xi, points := twice(0), twice(planeBytes), m.slot(fieldB)
		re, im := m.load(at(points, 0)), m.load(at(points, planeBytes))
		least, best, k := m.load(m.float(math.Inf(1))), m.zero(), m.zero()
		m.times(fieldPlus, func() {
			pr, pi := m.load(at(points, 0)), m.load(at(points, planeBytes))
			d := m.mul(pr, m.sub(pr, xr))
			m.addProduct(d, pi, m.sub(pi, xi))
			better := m.compare(d, lessThan, least)
			m.VMINPD(least, d, least)
			m.replace(best, better, k)
			m.replace(re, better, pr)
			m.replace(im, better, pi)
			m.VPADDQ(m.words(1), k, k)
			m.ADDQ(step, points)
		})
		dst := m.slot(fieldDst)
		m.store(at(dst, part), re)
		m.store(at(dst, planeBytes+part), im)
		m.store(at(m.slot(fieldStart), part), best)
	}
}
