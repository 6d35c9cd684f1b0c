package main

import "math"

func init() {
	groups["distance"] = []kernel{
		{"leastDistances", "(rowLeast, colLeast, rows, cols *float64, rowCount, colCount, rowStride, dims int)", leastDistances},
		{"residuals", "(dst *float64, y, h *complex128, x *float64, rows, cols, stride, width int)", residuals},
	}
}

func leastDistances(a *asm) {
	const block = 16
	rowLeast, row, rowCount, dims := a.param("rowLeast"), a.param("rows"), a.param("rowCount"), a.param("dims")
	stride, rowStride := a.param("colCount"), a.param("rowStride")
	a.SHLQ(u8(3), stride)
	a.SHLQ(u8(3), rowStride)
	a.repeat(rowCount, 1, func() {
		colLeast, cols, least := a.param("colLeast"), a.param("cols"), a.load(a.float(math.Inf(1)))
		a.repeat(a.param("colCount"), block, func() {
			sums := make(bundle, block/a.width).each(func(int, vec) vec { return a.zero() })
			p, q := a.clone(row), a.clone(cols)
			a.repeat(a.clone(dims), 1, func() {
				v := a.broadcast(at(p, 0))
				for i, sum := range sums {
					d := a.sub(v, at(q, i*a.bytes()))
					a.addProduct(sum, d, d)
				}
				a.ADDQ(rowStride, p)
				a.ADDQ(stride, q)
			})
			for i, sum := range sums {
				a.VMINPD(sum, least, least)
				a.store(at(colLeast, i*a.bytes()), a.binary(a.VMINPD, sum, at(colLeast, i*a.bytes())))
			}
			a.ADDQ(imm(8*block), colLeast)
			a.ADDQ(imm(8*block), cols)
		})
		upper := a.vec()
		if a.wide() {
			a.VEXTRACTF64X4(u8(1), least, upper.AsY())
			a.VMINPD(upper.AsY(), least.AsY(), least.AsY())
		}
		a.VEXTRACTF128(u8(1), least.AsY(), upper.AsX())
		a.VMINPD(upper.AsX(), least.AsX(), least.AsX())
		a.VPERMILPD(u8(1), least.AsX(), upper.AsX())
		a.VMINSD(upper.AsX(), least.AsX(), least.AsX())
		a.VMOVSD(least.AsX(), at(rowLeast, 0))
		a.ADDQ(imm(8), rowLeast)
		a.ADDQ(imm(8), row)
	})
}

func residuals(a *asm) {
	dst, y, h, plane, stride := a.param("dst"), a.param("y"), a.param("h"), a.param("width"), a.param("stride")
	a.SHLQ(u8(3), plane)
	a.SHLQ(u8(4), stride)
	imaginary := func(p gpr) mem { return mem{Base: p, Index: plane, Scale: 1} }
	a.repeat(a.param("rows"), 1, func() {
		x := a.param("x")
		a.repeat(a.param("width"), a.width, func() {
			re, im, gain, p := a.broadcast(at(y, 0)), a.broadcast(at(y, 8)), a.clone(h), a.clone(x)
			a.repeat(a.param("cols"), 1, func() {
				gainRe, gainIm, xRe, xIm := a.broadcast(at(gain, 0)), a.broadcast(at(gain, 8)), a.load(at(p, 0)), a.load(imaginary(p))
				a.subProduct(re, gainRe, xRe)
				a.subProduct(im, gainRe, xIm)
				a.addProduct(re, gainIm, xIm)
				a.subProduct(im, gainIm, xRe)
				a.ADDQ(imm(16), gain)
				a.LEAQ(mem{Base: p, Index: plane, Scale: 2}, p)
			})
			a.store(at(dst, 0), re)
			a.store(imaginary(dst), im)
			a.ADDQ(imm(a.bytes()), dst)
			a.ADDQ(imm(a.bytes()), x)
		})
		a.ADDQ(plane, dst)
		a.ADDQ(imm(16), y)
		a.ADDQ(stride, h)
	})
}
