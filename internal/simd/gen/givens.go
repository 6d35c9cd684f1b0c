package main

func init() {
	groups["givens"] = []kernel{{"givens", "(sums, steps *float64, y *complex128, n int)", givens}}
}

const givensLanes = 8 // as in package simd

// givens keeps the samples in flight in registers, one in each lane.
func givens(a *asm) {
	const row = 8 * givensLanes
	sums, step, y := a.param("sums"), a.param("steps"), a.param("y")
	var sum, v [2][]vec // real and imaginary parts
	for part := range sum {
		for offset := 0; offset < row; offset += a.bytes() {
			sum[part], v[part] = append(sum[part], a.load(at(sums, part*row+offset))), append(v[part], a.zero())
		}
	}
	givensEnter(a, v, y, false)
	a.repeat(a.param("n"), 1, func() {
		for i := range v[0] {
			field := func(n int) mem { return at(step, n*row+i*a.bytes()) }
			re, im, sineRe, sineIm := sum[0][i], sum[1][i], a.load(field(2)), a.load(field(3))
			echo := [2]vec{a.mul(sineRe, re), a.mul(sineRe, im)}
			a.subProduct(echo[0], sineIm, im)
			a.addProduct(echo[1], sineIm, re)
			bRe, bIm := a.load(field(0)), a.load(field(1))
			a.addProduct(re, bRe, v[0][i])
			a.addProduct(im, bRe, v[1][i])
			a.addProduct(re, bIm, v[1][i])
			a.subProduct(im, bIm, v[0][i])
			cosine := a.load(field(4))
			for part := range v {
				a.VFMSUB213PD(echo[part], cosine, v[part][i])
			}
		}
		a.ADDQ(imm(5*row), step)
		a.ADDQ(imm(16), y)
		givensEnter(a, v, y, true)
	})
	for part := range sum {
		for i, s := range sum[part] {
			a.store(at(sums, part*row+i*a.bytes()), s)
		}
	}
}

// givensEnter moves the samples on by a lane. A new one enters the first, and
// the one that leaves the last is stored if wanted.
func givensEnter(a *asm, v [2][]vec, y gpr, wanted bool) {
	for part, lanes := range v {
		entering, leaving := a.broadcast(at(y, 16*(givensLanes-1)+8*part)), a.vec()
		if a.wide() {
			a.VALIGNQ(u8(7), lanes[0], lanes[0], leaving)
			a.VALIGNQ(u8(7), entering, lanes[0], lanes[0])
		} else {
			const turn = 0b10010011
			low := a.binary(a.VPERMPD, lanes[0], u8(turn))
			a.VPERMPD(u8(turn), lanes[1], leaving)
			a.VBLENDPD(u8(1), entering, low, lanes[0])
			a.VBLENDPD(u8(1), low, leaving, lanes[1])
		}
		if wanted {
			a.VMOVSD(leaving.AsX(), at(y, 8*part-16))
		}
	}
}
