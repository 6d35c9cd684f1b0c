package main

func init() {
	groups["combine"] = []kernel{{"combine", "(dst, gains, x *complex128, terms *int, count, n int)", combine}}
}

// combine needs count ≥ 1, and n a multiple of 8. It keeps a tile of dst in
// registers as two sums, by the real and by the imaginary parts of the gains,
// so that the inner loop shuffles nothing.
func combine(a *asm) {
	dst, gains, x := a.param("dst"), a.param("gains"), a.param("x")
	terms, count, n := a.param("terms"), a.param("count"), a.param("n")
	tiles := []int{8, 4, 2} // in vectors
	if !a.wide() {
		tiles = []int{4}
	}
	for _, tile := range tiles {
		a.repeat(n, tile*a.width/2, func() {
			zero := func(int, vec) vec { return a.zero() }
			byRe, byIm := make(bundle, tile).each(zero), make(bundle, tile).each(zero)
			term, left := a.clone(terms), a.clone(count)
			a.repeat(left, 1, func() { combineNext(a, byRe, byIm, gains, x, term, left) })
			for i, sum := range byRe {
				a.addProduct(sum, a.swapParts(byIm[i]), a.float(-1, 1))
				a.store(at(dst, i*a.bytes()), sum)
			}
			a.ADDQ(imm(tile*a.bytes()), dst)
			a.ADDQ(imm(tile*a.bytes()), x)
		})
	}
}

// combineNext adds one term to the sums, or two if the second starts one wide
// vector after the first. Most wide loads straddle two cache lines, which makes
// them the bottleneck, and such a pair shares all but one.
func combineNext(a *asm, byRe, byIm bundle, gains, x, term, left gpr) {
	const termBytes, gainField, fromField = 16, 0, 8
	element := func(base gpr, field int) gpr {
		p := a.clone(at(term, field))
		a.SHLQ(u8(4), p)
		a.ADDQ(base, p)
		return p
	}
	add := func(terms int) {
		from := element(x, fromField)
		var re, im bundle
		for k := range terms {
			gain := element(gains, k*termBytes+gainField)
			re, im = append(re, a.broadcast(at(gain, 0))), append(im, a.broadcast(at(gain, 8)))
		}
		for i := range len(byRe) + terms - 1 {
			v := a.load(at(from, i*a.bytes()))
			for k := range terms {
				if sum := i - k; sum >= 0 && sum < len(byRe) {
					a.addProduct(byRe[sum], v, re[k])
					a.addProduct(byIm[sum], v, im[k])
				}
			}
		}
		a.ADDQ(imm(terms*termBytes), term)
	}
	if !a.wide() {
		add(1)
		return
	}
	single, toSingle := a.label("single")
	added, toAdded := a.label("added")
	a.CMPQ(left, imm(1))
	a.JE(toSingle)
	gap := a.clone(at(term, termBytes+fromField))
	a.SUBQ(at(term, fromField), gap)
	a.CMPQ(gap, imm(a.width/2))
	a.JNE(toSingle)
	add(2)
	a.DECQ(left)
	a.JMP(toAdded)
	a.Label(single)
	add(1)
	a.Label(added)
}
