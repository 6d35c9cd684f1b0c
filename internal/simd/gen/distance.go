package main

import "math"

func init() {
	groups["distance"] = []kernel{{
		"leastDistances", "(rowLeast, colLeast, rows, cols *float64, rowCount, colCount, dims int)", leastDistances,
	}}
}

func leastDistances(a *asm) {
	const block = 16
	rowLeast, row, rowCount, dims := a.param("rowLeast"), a.param("rows"), a.param("rowCount"), a.param("dims")
	stride := a.param("colCount")
	a.SHLQ(u8(3), stride)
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
				a.ADDQ(imm(8), p)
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
		a.LEAQ(mem{Base: row, Index: dims, Scale: 8}, row)
	})
}
