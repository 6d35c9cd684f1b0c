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
			term := a.clone(terms)
			a.repeat(a.clone(count), 1, func() {
				element := func(base gpr, field int) gpr {
					p := a.clone(at(term, 8*field))
					a.SHLQ(u8(4), p)
					a.ADDQ(base, p)
					return p
				}
				gain, from := element(gains, 0), element(x, 1)
				re, im := a.broadcast(at(gain, 0)), a.broadcast(at(gain, 8))
				for i := range tile {
					v := a.load(at(from, i*a.bytes()))
					a.addProduct(byRe[i], v, re)
					a.addProduct(byIm[i], v, im)
				}
				a.ADDQ(imm(16), term)
			})
			for i, sum := range byRe {
				a.addProduct(sum, a.swapParts(byIm[i]), a.float(-1, 1))
				a.store(at(dst, i*a.bytes()), sum)
			}
			a.ADDQ(imm(tile*a.bytes()), dst)
			a.ADDQ(imm(tile*a.bytes()), x)
		})
	}
}
