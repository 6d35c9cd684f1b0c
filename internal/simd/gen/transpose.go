package main

func init() {
	groups["transpose"] = []kernel{
		{"split", "(planes *float64, problems *complex128, size int)", func(a *asm) { transpose(a, splitMany, splitOne) }},
		{"join", "(problems *complex128, planes *float64, size int)", func(a *asm) { transpose(a, joinMany, joinOne) }},
		{"splitAlone", "(planes *float64, problem *complex128, size int)", splitAlone},
	}
}

// A mover moves elements between slots and a vector's worth of problems.
// problem(i) addresses the current element of the i-th of them.
type mover func(a *asm, slot gpr, problem func(i int) mem)

// transpose moves a vector's worth of elements at a time, and the rest singly.
func transpose(a *asm, many, one mover) {
	planes, problems, size := a.param("planes"), a.param("problems"), a.param("size")
	stride := a.clone(size)
	a.SHLQ(u8(4), stride)
	three, parts := a.GP64(), a.clone(imm(planeBytes/a.bytes()))
	a.LEAQ(mem{Base: stride, Index: stride, Scale: 2}, three)
	a.repeat(parts, 1, func() {
		slot, n, bases := a.clone(planes), a.clone(size), []gpr{}
		for range a.width / 4 {
			bases = append(bases, a.clone(problems))
			a.LEAQ(mem{Base: problems, Index: stride, Scale: 4}, problems)
		}
		walk := func(move mover, elements int) {
			a.repeat(n, elements, func() {
				move(a, slot, func(i int) mem {
					base := bases[i/4]
					return [...]mem{
						{Base: base}, {Base: base, Index: stride, Scale: 1},
						{Base: base, Index: stride, Scale: 2}, {Base: base, Index: three, Scale: 1},
					}[i%4]
				})
				a.ADDQ(imm(elements*slotBytes), slot)
				for _, base := range bases {
					a.ADDQ(imm(elements*16), base)
				}
			})
		}
		walk(many, a.width/2)
		walk(one, 1)
		a.ADDQ(imm(a.bytes()), planes)
	})
}

// gatherPairs loads the complex number at(i) into place i of a vector.
func (a *asm) gatherPairs(at func(i int) mem) vec {
	v := a.vec()
	a.VMOVUPD(at(0), v.AsX())
	a.VINSERTF128(u8(1), at(1), v.AsY(), v.AsY())
	for i := 2; i < a.width/2; i++ {
		a.VINSERTF64X2(u8(i), at(i), v, v)
	}
	return v
}

// scatterPairs is the reverse of gatherPairs.
func (a *asm) scatterPairs(at func(i int) mem, v vec) {
	a.VMOVUPD(v.AsX(), at(0))
	for i := 1; i < a.width/2; i++ {
		if a.wide() {
			a.VEXTRACTF64X2(u8(i), v, at(i))
		} else {
			a.VEXTRACTF128(u8(i), v, at(i))
		}
	}
}

func splitOne(a *asm, slot gpr, problem func(i int) mem) {
	even := a.gatherPairs(func(i int) mem { return problem(2 * i) })
	odd := a.gatherPairs(func(i int) mem { return problem(2*i + 1) })
	a.store(at(slot, 0), a.binary(a.VUNPCKLPD, even, odd))
	a.store(at(slot, planeBytes), a.binary(a.VUNPCKHPD, even, odd))
}

func joinOne(a *asm, slot gpr, problem func(i int) mem) {
	re, im := a.load(at(slot, 0)), a.load(at(slot, planeBytes))
	a.scatterPairs(func(i int) mem { return problem(2 * i) }, a.binary(a.VUNPCKLPD, re, im))
	a.scatterPairs(func(i int) mem { return problem(2*i + 1) }, a.binary(a.VUNPCKHPD, re, im))
}

// transposePairs transposes a square matrix of complex numbers, a row a vector.
func (a *asm) transposePairs(rows bundle) bundle {
	shuffle := func(pattern int, x, y vec) vec {
		v := a.vec()
		if a.wide() {
			a.VSHUFF64X2(u8(pattern), y, x, v)
		} else {
			a.VPERM2F128(u8(pattern), y, x, v)
		}
		return v
	}
	if !a.wide() {
		return bundle{shuffle(0x20, rows[0], rows[1]), shuffle(0x31, rows[0], rows[1])}
	}
	for range 2 {
		rows = bundle{
			shuffle(0x88, rows[0], rows[1]), shuffle(0x88, rows[2], rows[3]),
			shuffle(0xdd, rows[0], rows[1]), shuffle(0xdd, rows[2], rows[3]),
		}
	}
	return rows
}

func splitMany(a *asm, slot gpr, problem func(i int) mem) {
	half := func(first int) bundle {
		return a.transposePairs(make(bundle, a.width/2).each(func(i int, _ vec) vec { return a.load(problem(2*i + first)) }))
	}
	even, odd := half(0), half(1)
	for e := range even {
		a.store(at(slot, e*slotBytes), a.binary(a.VUNPCKLPD, even[e], odd[e]))
		a.store(at(slot, e*slotBytes+planeBytes), a.binary(a.VUNPCKHPD, even[e], odd[e]))
	}
}

func joinMany(a *asm, slot gpr, problem func(i int) mem) {
	plane := func(offset int) bundle {
		return make(bundle, a.width/2).each(func(e int, _ vec) vec { return a.load(at(slot, e*slotBytes+offset)) })
	}
	re, im := plane(0), plane(planeBytes)
	for first, unpack := range []func(...op){a.VUNPCKLPD, a.VUNPCKHPD} {
		for i, v := range a.transposePairs(re.each(func(e int, v vec) vec { return a.binary(unpack, v, im[e]) })) {
			a.store(problem(2*i+first), v)
		}
	}
}

// splitAlone gives one problem to the first vector of lanes.
func splitAlone(a *asm) {
	slot, problem := a.param("planes"), a.param("problem")
	a.repeat(a.param("size"), 1, func() {
		a.store(at(slot, 0), a.broadcast(at(problem, 0)))
		a.store(at(slot, planeBytes), a.broadcast(at(problem, 8)))
		a.ADDQ(imm(slotBytes), slot)
		a.ADDQ(imm(16), problem)
	})
}
