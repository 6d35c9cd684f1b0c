package main

func init() {
	groups["transpose"] = []kernel{
		{"split", "(planes *float64, problems *complex128, size int)", func(a *asm) { transpose(a, splitOne) }},
		{"join", "(problems *complex128, planes *float64, size int)", func(a *asm) { transpose(a, joinOne) }},
	}
}

// transpose walks over the elements of a vector's worth of problems at a time.
// problem(i) addresses the current element of the i-th of them.
func transpose(a *asm, move func(a *asm, slot gpr, problem func(i int) mem)) {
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
		a.repeat(n, 1, func() {
			move(a, slot, func(i int) mem {
				base := bases[i/4]
				return [...]mem{
					{Base: base}, {Base: base, Index: stride, Scale: 1},
					{Base: base, Index: stride, Scale: 2}, {Base: base, Index: three, Scale: 1},
				}[i%4]
			})
			a.ADDQ(imm(slotBytes), slot)
			for _, base := range bases {
				a.ADDQ(imm(16), base)
			}
		})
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
