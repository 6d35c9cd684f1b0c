package main

import "math"

func init() {
	groups["fold"] = []kernel{{"foldLeast",
		"(costs, least, sums, matrix, phases *float64, stride, first, rows int, turnRe, turnIm, share float64)", foldLeast}}
}

// foldLeast runs down the rows for one vector of columns at a time, so that the
// minimum needs no shuffle.
func foldLeast(a *asm) {
	costs, least, sums, matrix, phases := a.param("costs"), a.param("least"), a.param("sums"), a.param("matrix"), a.param("phases")
	stride, columns, rows := a.param("stride"), a.param("first"), a.param("rows")
	turnRe, turnIm, share := a.spread("turnRe"), a.spread("turnIm"), a.spread("share")
	imaginary := func(base gpr) mem { return mem{Base: base, Index: stride, Scale: 1} }
	rowCosts := a.GP64()
	a.LEAQ(mem{Base: costs, Index: columns, Scale: 8}, rowCosts)
	a.SHLQ(u8(3), stride)
	a.ADDQ(imm(a.width-1), columns)
	a.repeat(columns, a.width, func() {
		re, im := a.mul(turnRe, at(phases, 0)), a.mul(turnIm, at(phases, 0))
		a.subProduct(re, turnIm, imaginary(phases))
		a.addProduct(im, turnRe, imaginary(phases))
		smallest := a.load(a.float(math.MaxFloat64))
		cost, row, out := a.clone(rowCosts), a.clone(matrix), a.clone(sums)
		a.repeat(a.clone(rows), 1, func() {
			sum := a.mul(a.broadcast(at(cost, 0)), share)
			a.addProduct(sum, re, at(row, 0))
			a.subProduct(sum, im, imaginary(row))
			a.store(at(out, 0), sum)
			a.VMINPD(sum, smallest, smallest)
			a.ADDQ(imm(8), cost)
			a.ADDQ(stride, out)
			a.LEAQ(mem{Base: row, Index: stride, Scale: 2}, row)
		})
		a.store(at(least, 0), smallest)
		a.store(at(costs, 0), a.add(smallest, at(costs, 0)))
		for _, p := range []gpr{costs, least, sums, matrix, phases} {
			a.ADDQ(imm(a.bytes()), p)
		}
	})
}
