package main

import "math"

func init() {
	groups["demap"] = []kernel{{
		"demap", "(dst, x, precision, table *float64, n, bits, next int, step, slope, limit float64)", demap,
	}}
}

// demap follows simd.GrayAxis.demapGo, a vector of outputs at a time.
func demap(a *asm) {
	const planeBytesPerBit = 64
	dst, x, precision, bits, next := a.param("dst"), a.param("x"), a.param("precision"), a.param("bits"), a.param("next")
	step, slope, limit := a.spread("step"), a.spread("slope"), a.spread("limit")
	halfStep, twoSteps, one := a.mul(step, a.float(0.5)), a.add(step, step), a.load(a.float(1))
	magnitude, scales := a.load(a.words(math.MaxInt64)), a.mul(a.broadcast(at(precision, 0)), twoSteps)
	plane := a.GP64()
	a.IMUL3Q(u8(planeBytesPerBit), bits, plane)
	second := func(p gpr) mem { return mem{Base: p, Index: plane, Scale: 1} }

	a.repeat(a.param("n"), a.width, func() {
		a.unlessZero(next, func() {
			a.VMULPD(at(precision, 0), twoSteps, scales)
			a.ADDQ(imm(a.bytes()), precision)
		})
		inputs, table := a.load(at(x, 0)), a.param("table")
		a.repeat(a.clone(bits), 1, func() {
			from := a.load(at(table, 0))
			v, p, folds := a.binary(a.VPERMPS, from, inputs), a.clone(table), a.clone(bits)
			a.DECQ(folds)
			a.repeat(folds, 1, func() {
				a.LEAQ(mem{Base: p, Index: plane, Scale: 2}, p)
				a.VANDPD(at(p, 0), v, v)
				a.VSUBPD(second(p), v, v)
			})
			size := a.and(v, magnitude)
			sign, piece := a.xor(size, v), a.binary(a.VMINPD, a.mul(size, slope), second(table))
			const down = 9 // without a precision exception
			if a.wide() {
				a.VRNDSCALEPD(u8(down), piece, piece)
			} else {
				a.VROUNDPD(u8(down), piece, piece)
			}
			a.subProduct(size, piece, halfStep)
			value := a.mul(a.mul(size, a.add(piece, one)), a.binary(a.VPERMPS, from, scales))
			a.store(at(dst, 0), a.or(a.binary(a.VMINPD, value, limit), sign))
			a.ADDQ(imm(a.bytes()), dst)
			a.ADDQ(imm(a.bytes()), table)
		})
		a.ADDQ(imm(a.bytes()), x)
	})
}
