package main

func init() {
	groups["matvec"] = []kernel{{"matVec", "(dst, a, x *complex128, rows, cols, each, matrices int)", matVec}}
}

// matVec takes a vector's worth of rows at a time, and needs at least that
// many: the last group overlaps the one before.
func matVec(a *asm) {
	group := a.width / 2
	dst, matrix, x, matrices := a.param("dst"), a.param("a"), a.param("x"), a.param("matrices")
	stride, three := a.param("cols"), a.GP64()
	a.SHLQ(u8(4), stride)
	a.LEAQ(mem{Base: stride, Index: stride, Scale: 2}, three)

	product := func(row gpr) {
		element, column := a.clone(row), a.GP64()
		a.IMULQ(stride, element)
		a.ADDQ(matrix, element)
		a.XORQ(column, column)
		byReal, byImag := a.zero(), a.zero()
		loop, toLoop := a.label("column")
		a.Label(loop)
		v := a.gatherPairs(func(i int) mem {
			return [...]mem{
				{Base: element}, {Base: element, Index: stride, Scale: 1},
				{Base: element, Index: stride, Scale: 2}, {Base: element, Index: three, Scale: 1},
			}[i]
		})
		a.addProduct(byReal, v, a.broadcast(mem{Base: x, Index: column, Scale: 1}))
		a.addProduct(byImag, v, a.broadcast(mem{Base: x, Index: column, Scale: 1, Disp: 8}))
		a.ADDQ(imm(16), element)
		a.ADDQ(imm(16), column)
		a.CMPQ(column, stride)
		a.JL(toLoop)
		a.addProduct(byReal, a.binary(a.VPERMILPD, byImag, u8(0x55)), a.float(-1, 1))
		a.LEAQ(mem{Base: row, Index: row, Scale: 1}, column)
		a.store(mem{Base: dst, Index: column, Scale: 8}, byReal)
	}

	a.repeat(matrices, 1, func() {
		a.repeat(a.param("each"), 1, func() {
			row, last := a.GP64(), a.param("rows")
			a.XORQ(row, row)
			a.SUBQ(imm(group), last)
			loop, toLoop := a.label("rows")
			done, toDone := a.label("done")
			a.Label(loop)
			product(row)
			a.CMPQ(row, last)
			a.JE(toDone)
			a.ADDQ(imm(group), row)
			a.CMPQ(row, last)
			a.CMOVQGT(last, row)
			a.JMP(toLoop)
			a.Label(done)
			a.SHLQ(u8(4), last)
			a.LEAQ(mem{Base: dst, Index: last, Scale: 1, Disp: a.bytes()}, dst)
			a.ADDQ(stride, x)
		})
		size := a.param("rows")
		a.IMULQ(stride, size)
		a.ADDQ(size, matrix)
	})
}
