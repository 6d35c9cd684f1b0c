package main

func init() {
	groups["whiten"] = []kernel{{
		"whiten", "(stack *complex128, inverse *float64, rows, n, dense, inverseAt, stride int, load, tolerance float64) bool", whiten,
	}}
}

// whiten follows simd.whitenGo. Columns are counted in bytes.
func whiten(a *asm) {
	inBytes := func(name string) gpr {
		r := a.param(name)
		a.SHLQ(u8(4), r)
		return r
	}
	stride, bottom, i := inBytes("stride"), a.param("rows"), a.GP64()
	a.IMULQ(stride, bottom)
	a.ADDQ(a.param("stack"), bottom)
	row, inverse := a.clone(bottom), a.param("inverse")
	a.XORQ(i, i)

	// down runs body on each row from p to end.
	down := func(p, end gpr, body func()) {
		loop, toLoop := a.label("row")
		done, toDone := a.label("done")
		a.CMPQ(p, end)
		a.JAE(toDone)
		a.Label(loop)
		body()
		a.ADDQ(stride, p)
		a.CMPQ(p, end)
		a.JB(toLoop)
		a.Label(done)
	}
	entry := func(p, column gpr, offset int) mem { return mem{Base: p, Index: column, Scale: 1, Disp: offset} }
	fail, toFail := a.label("fail")
	ok := a.GP8()
	a.MOVB(u8(1), ok)

	a.repeat(a.param("n"), 1, func() {
		p := a.param("stack")
		squares := func(end gpr) vec {
			sum, v := a.XMM(), a.XMM()
			a.VXORPD(sum, sum, sum)
			down(p, end, func() {
				a.VMOVUPD(entry(p, i, 0), v)
				a.VFMADD231PD(v, v, sum)
			})
			a.VPERMILPD(u8(1), sum, v)
			a.VADDPD(v, sum, sum)
			return sum
		}
		whole, pivot, limit, one := squares(bottom), squares(row), a.XMM(), a.XMM()
		a.VADDSD(a.spread("load").AsX(), whole, whole)
		a.VSUBSD(pivot, whole, pivot)
		a.VMOVSD(a.float(smallestPivot), limit)
		a.VFMADD231SD(a.spread("tolerance").AsX(), whole, limit)
		a.VUCOMISD(limit, pivot)
		a.SETHI(ok)
		a.JLS(toFail)
		a.VMOVSD(a.float(1), one)
		a.VDIVSD(pivot, one, one)
		a.VSQRTSD(pivot, pivot, pivot)
		a.VMULSD(pivot, one, one)
		a.VMOVSD(one, at(inverse, 0))
		by := a.broadcast(one)

		// across fills the new row from column j to end, a vector at a time.
		across := func(j, end gpr, withTop bool) {
			loop, toLoop := a.label("column")
			a.Label(loop)
			byReal, byImag, p := a.zero(), a.zero(), a.clone(bottom)
			term := func(accumulate fused) func() {
				return func() {
					v := a.load(entry(p, j, 0))
					accumulate(byReal, a.broadcast(entry(p, i, 0)), v)
					accumulate(byImag, a.broadcast(entry(p, i, 8)), v)
				}
			}
			if withTop {
				p = a.param("stack")
				down(p, bottom, term(a.addProduct))
			}
			down(p, row, term(a.subProduct))
			a.addProduct(byReal, a.binary(a.VPERMILPD, byImag, u8(0x55)), a.float(1, -1))
			a.store(entry(row, j, 0), a.mul(byReal, by))
			a.ADDQ(imm(a.bytes()), j)
			a.CMPQ(j, end)
			a.JL(toLoop)
		}
		j := a.GP64()
		a.LEAQ(at(i, 16), j)
		a.ANDQ(imm(-a.bytes()), j)
		skip, toSkip := a.label("skip")
		dense := inBytes("dense")
		a.CMPQ(j, dense)
		a.JGE(toSkip)
		across(j, dense, true)
		a.Label(skip)
		j = inBytes("inverseAt")
		a.unlessZero(j, func() {
			diagonal := a.clone(j)
			a.ADDQ(i, diagonal)
			across(j, diagonal, false)
			a.VMOVUPD(one, entry(row, diagonal, 0)) // its upper half is zero
		})
		a.ADDQ(stride, row)
		a.ADDQ(imm(16), i)
		a.ADDQ(imm(8), inverse)
	})
	a.Label(fail)
	a.Store(ok, a.ReturnIndex(0))
}
